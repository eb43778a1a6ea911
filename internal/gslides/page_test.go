package gslides

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

const (
	testID   = "1AbCdEfGhIjKlMnOpQrStUvWxYz0123456789_-abcde"
	testDeck = "https://docs.google.com/presentation/d/" + testID
	guard    = ")]}'\n"
	// table is an id of the editor's form.
	table = "g1a2b3c4d5e_0_1"
)

// A ledger writes narrow cells for a number of units, and wide ones from then on.
type ledger struct {
	*cipher.Writer
	narrow *int
}

const (
	alwaysNarrow = 1 << 30
	alwaysWide   = 0
)

func (l ledger) Encrypt(dst, plain []uint16) []uint16 {
	for i, unit := range plain {
		if *l.narrow--; *l.narrow >= 0 || cipher.IsStructure(unit) {
			dst = l.Writer.Encrypt(dst, plain[i:i+1])
		} else {
			dst = l.EncryptWide(dst, unit)
		}
	}
	return dst
}

func (ledger) LearnSnapshot(int64, []uint16) {}
func (ledger) LearnEdit(int64, []uint16)     {}

func newEnv(t testing.TB, narrowUnits int) editor.Env {
	t.Helper()
	key, err := cipher.New([32]byte{7}, cipher.Params{Scheme: cipher.Weighted, Lang: "en"})
	if err != nil {
		t.Fatal(err)
	}
	return editor.Env{Key: key, Ledger: ledger{key.NewWriter(cipher.NewCounts()), &narrowUnits}, Allowed: func(string) bool { return false }}
}

// A page does for a session what the extension does: it keeps the journal.
type page struct {
	t       testing.TB
	env     editor.Env
	session editor.Session
	journal []editor.Traffic
	// last is the result of the last traffic, and head the last revision that commit made.
	last editor.Result
	head int
}

// openPage loads stored commands as revision 1, and returns them as the editor gets them.
func openPage(t testing.TB, env editor.Env, commands string) (*page, *rawjson.Value) {
	t.Helper()
	p := &page{t: t, env: env, session: App.Open(testID, env), head: 1}
	return p, parse(t, p.must(loadTraffic("["+commands+"]")).Body).At(0)
}

// openSlide opens a slide with the empty shape i0.
func openSlide(t testing.TB, narrowUnits int) *page {
	t.Helper()
	p, _ := openPage(t, newEnv(t, narrowUnits), `[12,"p",0,0,[]],`+addShape("i0", "p"))
	return p
}

func addShape(id, page string) string {
	return fmt.Sprintf(`[3,%q,108,[1,0,0,1,0,0],[],%q]`, id, page)
}

func insertion(id, cell string, at int, text string) string {
	return fmt.Sprintf(`[15,%q,%s,%d,%s]`, id, cell, at, rawjson.NewText(text))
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
	p.last = result
	return result, err
}

func (p *page) must(t editor.Traffic) editor.Result {
	p.t.Helper()
	result, err := p.handle(t)
	if err != nil {
		p.t.Fatalf("%s %s: %v", t.Kind, t.Body, err)
	}
	return result
}

func (p *page) refusal(t editor.Traffic) editor.Refusal {
	p.t.Helper()
	result, err := p.handle(t)
	refusal, ok := errors.AsType[*editor.Refusal](err)
	if !ok {
		p.t.Fatalf("%s was not refused: %+v, %v", t.Body, result, err)
	}
	return *refusal
}

type engineSession interface {
	Checkpoint() (string, bool)
	Latest() *engine.Revision
	IsLost() bool
}

func (p *page) engine() engineSession { return p.session.(engineSession) }

// killHost replaces the session by one that has only the journal, or only a checkpoint.
func (p *page) killHost(byCheckpoint bool) {
	p.t.Helper()
	if memo, ok := p.engine().Checkpoint(); ok && byCheckpoint {
		p.journal = []editor.Traffic{{Kind: editor.Memo, Body: memo}}
	}
	p.session = App.Open(testID, p.env)
	for _, entry := range p.journal {
		entry.Replay = true
		if _, err := p.session.Handle(entry); err != nil {
			p.t.Fatalf("replaying %s: %v", entry.Kind, err)
		}
	}
}

// texts returns the plaintext of every text that the session holds.
func (p *page) texts() map[string]string {
	texts := map[string]string{}
	for name, layout := range p.engine().Latest().Texts.All() {
		if plain, _ := p.env.Key.ReservingPrivateUse().Decrypt(nil, layout.Units(0, layout.Len())); len(plain) > 0 {
			texts[name] = rawjson.FromUnits(plain)
		}
	}
	return texts
}

func loadTraffic(chunks string) editor.Traffic {
	return editor.Traffic{Kind: editor.Load, URL: testDeck + "/edit", Body: `{"revision":1,"ended":true,"chunks":[` + chunks + `]}`}
}

func post(path, body string) editor.Traffic {
	return editor.Traffic{Kind: editor.Request, Method: "POST", URL: testDeck + path, Body: body}
}

func saveTraffic(base int, sid string, reqID int, commands string) editor.Traffic {
	bundles := fmt.Sprintf(`[{"commands":[%s],"sid":%q,"reqId":%d}]`, commands, sid, reqID)
	return post("/save?id="+testID, fmt.Sprintf("rev=%d&bundles=%s", base, url.QueryEscape(bundles)))
}

// sent returns a field of the last request, as the server gets it.
func (p *page) sent(field string) *rawjson.Value {
	p.t.Helper()
	body, err := url.ParseQuery(p.last.Body)
	if err != nil {
		p.t.Fatal(err)
	}
	return parse(p.t, body.Get(field))
}

// save returns the list of commands that the server gets.
func (p *page) save(base int, sid string, reqID int, commands string) *rawjson.Value {
	p.t.Helper()
	p.must(saveTraffic(base, sid, reqID, commands))
	return p.sent("bundles").At(0).Get("commands")
}

func rowOf(commands *rawjson.Value, revision int, sid string, reqID int) string {
	return fmt.Sprintf(`[[4,%s],1700000000000,"user",%d,%q,%d,null,null,false]`, commands, revision, sid, reqID)
}

// stream returns a message on the channel, as the editor gets it.
func (p *page) stream(message string) *rawjson.Value {
	p.t.Helper()
	payload := "[" + message + "]"
	frame := fmt.Sprintf("%d\n%s", rawjson.CountUnits(payload), payload)
	_, payload, _ = strings.Cut(p.must(editor.Traffic{Kind: editor.Response, URL: testDeck + "/bind", Stream: true, Body: frame}).Body, "\n")
	return parse(p.t, payload).At(0)
}

// receive returns a row's list of commands, as the editor gets it. The message's number is that of a command.
func (p *page) receive(commands *rawjson.Value, revision int, sid string, reqID int) *rawjson.Value {
	p.t.Helper()
	message := p.stream(fmt.Sprintf(`[%d,[0,1,{"c":[%s]}]]`, revision%61, rowOf(commands, revision, sid, reqID)))
	return message.At(1).At(2).Get("c").At(0).At(0).At(1)
}

// others has someone else make the next revision of stored commands.
func (p *page) others(commands string) *rawjson.Value {
	p.t.Helper()
	p.head++
	return p.receive(parse(p.t, "["+commands+"]"), p.head, "b", p.head)
}

// commit saves commands as the next revision, and returns them as the server got them and as they came back.
func (p *page) commit(commands string) (stored, back *rawjson.Value) {
	p.t.Helper()
	stored = p.save(p.head, "a", p.head, commands)
	saved := p.last
	p.head++
	back = p.receive(stored, p.head, "a", p.head-1)
	p.last = saved
	return stored, back
}

// roundTrip commits commands that must come back as they were, with nothing left out.
func (p *page) roundTrip(commands ...string) (stored *rawjson.Value) {
	p.t.Helper()
	stored, back := p.commit(strings.Join(commands, ","))
	if want := parse(p.t, "["+strings.Join(commands, ",")+"]"); !same(back, want) || p.last.LeftOut != nil {
		p.t.Fatalf("got  %s\nwant %s\nleft out: %v", back, want, p.last.LeftOut)
	}
	return stored
}

// same ignores how strings are escaped.
func same(a, b *rawjson.Value) bool {
	if a.Kind() == rawjson.String || a.Kind() != b.Kind() {
		return a.Kind() == b.Kind() && a.Text() == b.Text()
	}
	if a.Kind() != rawjson.Array {
		return a.String() == b.String()
	}
	for i, item := range a.Items {
		if !same(item, b.At(i)) {
			return false
		}
	}
	return len(a.Items) == len(b.Items)
}

func parse(t testing.TB, source string) *rawjson.Value {
	t.Helper()
	v, err := rawjson.Parse(source)
	if err != nil {
		t.Fatalf("%v: %s", err, source)
	}
	return v
}

func expect(t testing.TB, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got  %v\nwant %s", got, want)
	}
}
