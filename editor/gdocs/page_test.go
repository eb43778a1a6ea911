package gdocs

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const (
	testID  = "1AbCdEfGhIjKlMnOpQrStUvWxYz0123456789_-abcde"
	site    = "https://docs.google.com"
	testDoc = site + "/document/d/" + testID
	guard   = ")]}'\n"
)

var (
	contented = editor.Answer{Status: 200, Body: guard + "{}"}

	sealed = cipher.Params{Scheme: cipher.Sealed}
	// narrow has fresh's alphabet, and never runs out of symbols.
	narrow = cipher.Params{Scheme: cipher.Weighted, Lang: "en"}
)

// writerLedger is a Ledger that learns nothing.
type writerLedger struct{ *cipher.Writer }

func (writerLedger) LearnSnapshot(int64, []uint16) {}
func (writerLedger) LearnEdit(int64, []uint16)     {}

func newEnv(t testing.TB, params cipher.Params) editor.Env {
	t.Helper()
	key, err := cipher.New([32]byte{7}, params)
	if err != nil {
		t.Fatal(err)
	}
	return editor.Env{Key: key, Ledger: writerLedger{key.NewWriter(cipher.NewCounts())}, Allowed: func(string) bool { return false }}
}

// A page does for a session what the extension does: it keeps the journal.
type page struct {
	t       testing.TB
	env     editor.Env
	session editor.Session
	journal []editor.Traffic
	notices []editor.Notice
	inClear int
}

func newPage(t testing.TB, env editor.Env) *page {
	return &page{t: t, env: env, session: Editor{}.Open(testID, env)}
}

// openPage loads a text, encrypted, as revision 1.
func openPage(t testing.TB, env editor.Env, text string) *page {
	p := newPage(t, env)
	p.load(1, "["+insertion(1, p.encrypt(text))+"]")
	return p
}

func (p *page) encrypt(text string) string {
	return rawjson.FromUnits(p.env.Ledger.Encrypt(nil, rawjson.ToUnits(text)))
}

func insertion(at int, text string) string {
	return fmt.Sprintf(`{"ty":"is","ibi":%d,"s":%s}`, at, rawjson.NewText(text))
}

func deletion(first, last int) string { return fmt.Sprintf(`{"ty":"ds","si":%d,"ei":%d}`, first, last) }

func rowOf(command string, revision int, sid string, reqID int) string {
	return fmt.Sprintf(`[%s,1700000000000,"user",%d,%q,%d,null,null,false]`, command, revision, sid, reqID)
}

func (p *page) handle(t editor.Traffic) (editor.Result, error) {
	result, err := p.session.Handle(t)
	if result.Restart {
		p.journal = nil
	}
	if result.Keep == editor.KeepRewritten {
		t.Body = result.Body
	}
	if result.Keep != "" {
		p.journal = append(p.journal, t)
	}
	if result.Memo != "" {
		p.journal = append(p.journal, editor.Traffic{Kind: editor.Memo, Body: result.Memo})
	}
	p.notices, p.inClear = append(p.notices, result.Notices...), p.inClear+result.Clear
	return result, err
}

func (p *page) must(t editor.Traffic) editor.Result {
	p.t.Helper()
	result, err := p.handle(t)
	if err != nil {
		p.t.Fatalf("%s: %v", t.Kind, err)
	}
	return result
}

func (p *page) checkpoint() string {
	memo, _ := p.session.(interface{ Checkpoint() (string, bool) }).Checkpoint()
	return memo
}

// killHost replaces the session by one that has only the journal.
func (p *page) killHost() {
	p.t.Helper()
	p.session = Editor{}.Open(testID, p.env)
	for _, entry := range p.journal {
		entry.Replay, entry.Headers = true, nil
		if _, err := p.session.Handle(entry); err != nil {
			p.t.Fatalf("replaying %s: %v", entry.Kind, err)
		}
	}
}

func loadTraffic(revision int, chunks ...string) editor.Traffic {
	body := fmt.Sprintf(`{"revision":%d,"ended":true,"chunks":[%s]}`, revision, strings.Join(chunks, ","))
	return editor.Traffic{Kind: editor.Load, URL: testDoc + "/edit", Body: body}
}

func (p *page) load(revision int, chunks ...string) *rawjson.Value {
	p.t.Helper()
	return parse(p.t, p.must(loadTraffic(revision, chunks...)).Body)
}

func post(path, body string) editor.Traffic {
	return editor.Traffic{Kind: editor.Request, Method: "POST", URL: testDoc + path, Body: body}
}

func saveTraffic(base int, sid string, reqID int, commands string) editor.Traffic {
	bundles := fmt.Sprintf(`[{"commands":%s,"sid":%q,"reqId":%d}]`, commands, sid, reqID)
	return post("/save?id="+testID, fmt.Sprintf("rev=%d&bundles=%s", base, url.QueryEscape(bundles)))
}

// save returns the list of commands that the server gets.
func (p *page) save(base int, sid string, reqID int, commands string) *rawjson.Value {
	p.t.Helper()
	return savedCommands(p.t, p.must(saveTraffic(base, sid, reqID, commands)))
}

func savedCommands(t testing.TB, result editor.Result) *rawjson.Value {
	t.Helper()
	body, err := url.ParseQuery(result.Body)
	if err != nil || !result.Rewritten {
		t.Fatalf("the save was not rewritten: %v", err)
	}
	return parse(t, body.Get("bundles")).At(0).Get("commands")
}

func rowsTraffic(rows ...string) editor.Traffic {
	return editor.Traffic{Kind: editor.Response, URL: testDoc + "/delta", Body: guard + `{"c":[` + strings.Join(rows, ",") + `]}`}
}

// catchUp returns the rows that the editor gets in the answer to its own request.
func (p *page) catchUp(from int, rows ...string) *rawjson.Value {
	p.t.Helper()
	p.must(post("/delta?catchupMode=3", fmt.Sprintf("reqId=0&startRev=%d", from)))
	answer := editor.Traffic{Kind: editor.Response, URL: testDoc + "/delta", Body: guard + `{"mu":[` + strings.Join(rows, ",") + `],"a":"old"}`}
	return parse(p.t, strings.TrimPrefix(p.must(answer).Body, guard))
}

// stream returns the data of a message on the channel, as the editor gets it.
func (p *page) stream(kind int, data string) *rawjson.Value {
	p.t.Helper()
	_, payload, _ := strings.Cut(p.must(streamTraffic(frame(fmt.Sprintf(`[[1,[%d,1,%s]]]`, kind, data)))).Body, "\n")
	return parse(p.t, payload).At(0).At(1).At(2)
}

func leftOut(result editor.Result) string {
	var names []string
	for _, part := range result.LeftOut {
		names = append(names, part.Name)
	}
	return strings.Join(names, " ")
}

// sent returns all that a result lets out of a request, unescaped.
func sent(t editor.Traffic, result editor.Result) string {
	if result.Rewritten {
		t.Body = result.Body
	}
	if result.Headers != nil {
		t.Headers = result.Headers
	}
	all := fmt.Sprint(cmp.Or(result.URL, t.URL), " ", t.Headers, " ", t.Body)
	if unescaped, err := url.QueryUnescape(all); err == nil {
		return unescaped
	}
	return all
}

// receive returns the rows as the editor gets them.
func (p *page) receive(rows ...string) *rawjson.Value {
	p.t.Helper()
	return parse(p.t, strings.TrimPrefix(p.must(rowsTraffic(rows...)).Body, guard)).Get("c")
}

func (p *page) refusal(t editor.Traffic) editor.Refusal {
	p.t.Helper()
	result, err := p.handle(t)
	refusal, ok := errors.AsType[*editor.Refusal](err)
	if !ok {
		p.t.Fatalf("%s %s was not refused: %+v, %v", t.URL, t.Body, result, err)
	}
	return *refusal
}

func parse(t testing.TB, source string) *rawjson.Value {
	t.Helper()
	v, err := rawjson.Parse(source)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func expect(t testing.TB, got fmt.Stringer, want string) {
	t.Helper()
	if got.String() != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
