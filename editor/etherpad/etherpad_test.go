package etherpad

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

const (
	testPad = "https://pads.example/p/plans"
	// testPool has entries *0 to *3.
	testPool = `{"numToAttrib":{"0":["author","a.1"],"1":["bold","true"],"2":["insertorder","first"],"3":["lmkr","1"]},"nextNum":4}`
)

var testEntries = pool{"*2": {"insertorder", "first"}, "*3": {"lmkr", "1"}}

// follow returns what the server makes of ours once earlier has been applied.
func follow(earlier, ours changeset) changeset {
	_, after := dialect.Transform(engine.Change{earlier}, engine.Change{ours})
	return after[0]
}

func (p *page) encode(text editor.Layout, typed changeset) changeset {
	return p.session.Encrypt(&engine.Revision{Link: engine.Link{View: text}}, engine.Change{typed})[0]
}

// A transport is one way for packets to travel.
type transport struct {
	name, method, url string
	framing           framing
}

var (
	socket     = transport{"socket", editor.Socket, "wss://pads.example/socket.io/?padId=plans&EIO=3&transport=websocket", single}
	polling3   = transport{"polling 3", "POST", "https://pads.example/socket.io/?padId=plans&EIO=3&transport=polling&t=N-1.0", counted}
	polling4   = transport{"polling 4", "POST", "https://pads.example/socket.io/?padId=plans&EIO=4&transport=polling&t=k3", separated}
	transports = []transport{socket, polling3, polling4}
)

// ledger counts in memory.
type ledger struct {
	*cipher.Writer
	encrypted int
}

func (l *ledger) Encrypt(dst, plain []uint16) []uint16 {
	l.encrypted += len(plain)
	return l.Writer.Encrypt(dst, plain)
}
func (*ledger) LearnSnapshot(int64, []uint16) {}
func (*ledger) LearnEdit(int64, []uint16)     {}

var keys = map[cipher.Scheme]*cipher.Key{}

func newEnv(t testing.TB, scheme cipher.Scheme) editor.Env {
	if keys[scheme] == nil {
		params := cipher.Params{Scheme: scheme}
		if scheme.NeedsLanguage() {
			params.Lang = "en"
		}
		key, err := cipher.New([32]byte{1}, params)
		if err != nil {
			t.Fatal(err)
		}
		keys[scheme] = key
	}
	key := keys[scheme]
	return editor.Env{Key: key, Ledger: &ledger{Writer: key.NewWriter(cipher.NewCounts())}, Allowed: func(string) bool { return false }}
}

// A page drives a session, and keeps its journal as the extension does.
type page struct {
	transport
	t       testing.TB
	env     editor.Env
	session *session
	journal []editor.Traffic
	result  editor.Result
}

func newPage(t testing.TB, scheme cipher.Scheme, way transport) *page {
	p := &page{transport: way, t: t, env: newEnv(t, scheme)}
	p.restartHost()
	return p
}

func (p *page) restartHost() {
	p.session = Editor{}.Open(testPad, p.env).(*session)
	for _, entry := range p.journal {
		if _, err := p.session.Handle(entry); err != nil {
			p.t.Fatalf("replaying: %v", err)
		}
	}
}

// handle returns the body that passes.
func (p *page) handle(kind editor.Kind, body string) (string, error) {
	traffic := editor.Traffic{Kind: kind, Method: p.method, URL: p.url, Body: body}
	result, err := p.session.Handle(traffic)
	if p.result = result; err != nil {
		return "", err
	}
	if result.Restart {
		p.journal = nil
	}
	if result.Keep == editor.KeepRewritten {
		traffic.Body = result.Body
	}
	if traffic.Replay = true; result.Keep != "" {
		p.journal = append(p.journal, traffic)
	}
	if result.Memo != "" {
		p.journal = append(p.journal, editor.Traffic{Kind: editor.Memo, Body: result.Memo, Replay: true})
	}
	if result.Rewritten {
		return result.Body, nil
	}
	return body, nil
}

// exchange returns the packets that pass in place of one.
func (p *page) exchange(kind editor.Kind, packet string) []string {
	p.t.Helper()
	body, err := p.handle(kind, p.framing.join([]string{packet}))
	if err != nil {
		p.t.Fatalf("%s of %.200s: %v", kind, packet, err)
	}
	if p.framing == single {
		return strings.Split(body, editor.MessageSeparator)
	}
	packets, ok := p.framing.split(body)
	if !ok {
		p.t.Fatalf("badly framed: %q", body)
	}
	return packets
}

// send and receive return the data of the message that passes, or nil.
func (p *page) send(packet string) *rawjson.Value {
	p.t.Helper()
	return parseMessage(p.exchange(editor.Request, packet)[0]).Get("data")
}

func (p *page) receive(packet string) *rawjson.Value {
	p.t.Helper()
	return parseMessage(p.exchange(editor.Response, packet)[0]).Get("data")
}

func (p *page) refusal(packet string) *editor.Refusal {
	p.t.Helper()
	body, err := p.handle(editor.Request, p.framing.join([]string{packet}))
	refusal, ok := errors.AsType[*editor.Refusal](err)
	if !ok {
		p.t.Fatalf("%.200s passed as %.200s (%v)", packet, body, err)
	}
	return refusal
}

// load opens a pad at revision 0, and returns the text that the editor is given.
func (p *page) load(stored []uint16, author string) []uint16 {
	p.t.Helper()
	attribs := newAssembler()
	addRun(attribs, insert, "", stored)
	data := p.receive(fmt.Sprintf(`42["message",{"type":"CLIENT_VARS","data":{"userId":%q,"collab_client_vars":`+
		`{"initialAttributedText":{"text":%s,"attribs":%q},"apool":%s,"rev":0}}}]`,
		author, rawjson.NewUnits(stored), formatOps(attribs.Finish()), testPool))
	return data.Get("collab_client_vars").Get("initialAttributedText").Get("text").Units()
}

func (p *page) encrypt(text string) []uint16 { return p.env.Ledger.Encrypt(nil, units(text)) }

func (p *page) decrypt(stored []uint16) []uint16 {
	plain, _ := p.env.Key.Decrypt(nil, stored)
	return plain
}

func units(text string) []uint16 { return rawjson.ToUnits(text) }

func room(format string, args ...any) string {
	return `42["message",{"type":"COLLABROOM","component":"pad","data":{` + fmt.Sprintf(format, args...) + `}}]`
}

func userChanges(base int, change string) string {
	return room(`"type":"USER_CHANGES","baseRev":%d,"changeset":%s,"apool":%s`, base, rawjson.NewText(change), testPool)
}

func newChanges(kind string, number int, author, change string) string {
	return room(`"type":%q,"newRev":%d,"author":%q,"changeset":%s,"apool":%s`, kind, number, author, rawjson.NewText(change), testPool)
}

func acceptCommit(number int) string { return room(`"type":"ACCEPT_COMMIT","newRev":%d`, number) }

func changeIn(t testing.TB, data *rawjson.Value) changeset {
	t.Helper()
	c, err := parseChange(data)
	if err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return c
}

func addRun(a *engine.Assembler, code byte, attribs string, text []uint16) {
	for _, unit := range text {
		o := op{Kind: code, Units: 1, Attribs: attribs}
		if unit == '\n' {
			o.Lines = 1
		}
		a.Add(o)
	}
}

// randomChange makes a few edits, and leaves the last newline alone.
func randomChange(random *rand.Rand, text []uint16, withPastes bool) changeset {
	c := changeset{OldLen: len(text)}
	out := newAssembler()
	text = text[:len(text)-1]
	for range 1 + random.IntN(4) {
		run := text[:random.IntN(len(text)+1)]
		switch kind := random.IntN(7); kind {
		case 0, 1, 2:
			addRun(out, keep, []string{"", "", "*1"}[kind], run)
		case 3:
			run = run[:min(len(run), 6)]
			addRun(out, remove, "", run)
		default:
			typed, attribs := []string{"a", "word ", "\n", "\nx", "x\ny", "*", "雪", "😀"}[random.IntN(8)], "*0"
			if random.IntN(5) == 0 {
				typed, attribs = "*", "*0*2*3"
			} else if withPastes && random.IntN(6) == 0 {
				typed = strings.Repeat(typed+"pasted", 30)
			}
			addRun(out, insert, attribs, units(typed))
			c.Bank, run = append(c.Bank, units(typed)...), nil
		}
		text = text[len(run):]
	}
	c.Ops = out.Finish()
	testEntries.mark(c.Ops)
	return c
}

func sameText(t testing.TB, what string, got, want []uint16) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s is %q, want %q", what, rawjson.FromUnits(got), rawjson.FromUnits(want))
	}
}
