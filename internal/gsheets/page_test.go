package gsheets

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const (
	testID    = "1AbCdEfGhIjKlMnOpQrStUvWxYz0123456789_-abcde"
	testSheet = "https://docs.google.com/spreadsheets/u/0/d/" + testID
	guard     = ")]}'\n"
	testHMAC  = "LshI46C4lLXukw"
)

type noLedger struct{ *cipher.Writer }

func (noLedger) LearnSnapshot(int64, []uint16) {}
func (noLedger) LearnEdit(int64, []uint16)     {}

// A page does for a session what the extension does.
type page struct {
	t       testing.TB
	env     editor.Env
	session editor.Session
	journal []editor.Traffic
	// last is the latest result.
	last            editor.Result
	revision, saves int
}

func newPage(t testing.TB, seed byte) *page {
	key, err := cipher.New([32]byte{seed}, cipher.Default)
	if err != nil {
		t.Fatal(err)
	}
	env := editor.Env{Key: key, Ledger: noLedger{key.NewWriter(nil)}, Allowed: func(string) bool { return false }}
	return &page{t: t, env: env, session: App.Open(testID, env), revision: 1}
}

func openPage(t testing.TB) *page {
	p := newPage(t, 1)
	p.load("[]")
	return p
}

func (p *page) handle(t editor.Traffic) (result editor.Result, err error) {
	if p.last, err = p.session.Handle(t); p.last.Restart {
		p.journal = nil
	}
	if p.last.Keep == editor.KeepRewritten {
		t.Body = p.last.Body
	}
	if p.last.Keep != "" {
		p.journal = append(p.journal, t)
	}
	if p.last.Memo != "" {
		p.journal = append(p.journal, editor.Traffic{Kind: editor.Memo, Body: p.last.Memo})
	}
	return p.last, err
}

func (p *page) must(t editor.Traffic) editor.Result {
	p.t.Helper()
	result, err := p.handle(t)
	if err != nil {
		p.t.Fatalf("%s %.200s: %v", t.Kind, t.Body, err)
	}
	return result
}

func (p *page) refusal(t editor.Traffic) editor.Refusal {
	p.t.Helper()
	_, err := p.handle(t)
	refusal, ok := errors.AsType[*editor.Refusal](err)
	if !ok {
		p.t.Fatalf("%s %.200s was not refused: %v", t.URL, t.Body, err)
	}
	return *refusal
}

// killHost replaces the session by one that has only the journal.
func (p *page) killHost() {
	p.t.Helper()
	p.session = App.Open(testID, p.env)
	for _, entry := range p.journal {
		entry.Replay = true
		if _, err := p.session.Handle(entry); err != nil {
			p.t.Fatalf("replaying %s: %v", entry.Kind, err)
		}
	}
}

func loadTraffic(bootstrap string) editor.Traffic {
	return editor.Traffic{Kind: editor.Load, URL: testSheet + "/edit?gid=0", Body: `{"ended":true,"chunks":[` + bootstrap + `]}`}
}

// load returns the first chunk as the editor gets it.
func (p *page) load(commands string) *rawjson.Value {
	p.t.Helper()
	bootstrap := fmt.Sprintf(`{"changes":{"revision":1,"revisionhmac":%q,"topsnapshot":[],"firstchunk":%s}}`, testHMAC, commands)
	return parse(p.t, p.must(loadTraffic(bootstrap)).Body).At(0).Get("changes").Get("firstchunk")
}

func post(path, body string) editor.Traffic {
	return editor.Traffic{Kind: editor.Request, Method: "POST", URL: testSheet + path, Body: body}
}

func saveTraffic(number int, commands string) editor.Traffic {
	bundles := fmt.Sprintf(`[{"commands":%s,"sid":"a1","reqId":%d}]`, commands, number)
	return post("/save?id="+testID, "rev=1&bundles="+url.QueryEscape(bundles))
}

// save returns the list of commands that the server gets.
func (p *page) save(commands ...string) string {
	p.t.Helper()
	p.saves++
	body, err := url.ParseQuery(p.must(saveTraffic(p.saves, list(commands...))).Body)
	if err != nil || !p.last.Saved {
		p.t.Fatalf("the save did not go: %v", err)
	}
	return parse(p.t, body.Get("bundles")).At(0).Get("commands").String()
}

// receive returns a list of commands as the editor gets it from a collaborator.
func (p *page) receive(commands string) string {
	p.t.Helper()
	p.revision++
	message := fmt.Sprintf(`[[%d,[0,1,{"c":[[[4444216,%s],1700000000000,"user",%[1]d,"b2",0]]}]]]`, p.revision, commands)
	body := fmt.Sprintf("%d\n%s", rawjson.CountUnits(message), message)
	_, payload, _ := strings.Cut(p.must(editor.Traffic{Kind: editor.Response, URL: testSheet + "/bind", Stream: true, Body: body}).Body, "\n")
	return parse(p.t, payload).At(0).At(1).At(2).Get("c").At(0).At(0).At(1).String()
}

func (p *page) noticeCodes() string {
	var codes []string
	for _, notice := range p.last.Notices {
		codes = append(codes, notice.Code)
	}
	return strings.Join(codes, " ")
}

func parse(t testing.TB, source string) *rawjson.Value {
	t.Helper()
	v, err := rawjson.Parse(source)
	if err != nil {
		t.Fatalf("%.200s: %v", source, err)
	}
	return v
}

func list(items ...string) string { return "[" + strings.Join(items, ",") + "]" }

// inString spells a command as the editor does.
func inString(kind int, body string) string {
	return fmt.Sprintf("[%d,%s]", kind, rawjson.NewText(body))
}

func setCell(cell, tables string) string {
	return inString(setRange, `[["0",1,2,2,3],`+cell+`,`+tables+`]`)
}

func setValue(value string) string { return setCell(`[132274236,1,`+value+`]`, `[]`) }

func expect(t testing.TB, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %.1500s\nwant %.1500s", got, want)
	}
}

// expectHidden looks for secrets in what the server gets.
func expectHidden(t testing.TB, stored string, secrets ...string) {
	t.Helper()
	if i := slices.IndexFunc(secrets, func(secret string) bool { return strings.Contains(stored, secret) }); i >= 0 {
		t.Errorf("%q is in %.1500s", secrets[i], stored)
	}
}
