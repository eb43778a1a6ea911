package recipe

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const (
	testPage   = "https://notes.example/n/one"
	testSocket = "wss://notes.example/socket.io/?EIO=3&transport=websocket"
)

type ledger struct{ *cipher.Writer }

func (ledger) LearnSnapshot(int64, []uint16) {}
func (ledger) LearnEdit(int64, []uint16)     {}

// A page does for a session what the extension does. Its host dies before every message.
type page struct {
	t       testing.TB
	recipe  *Recipe
	env     editor.Env
	session *session
	journal []editor.Traffic
	result  editor.Result
	notices []string
	// method and url are where the next message travels.
	method, url string
}

func newPage(t testing.TB, r *Recipe, params cipher.Params) *page {
	key, err := cipher.New([32]byte{3}, params)
	if err != nil {
		t.Fatal(err)
	}
	env := editor.Env{Key: key, Ledger: ledger{key.NewWriter(nil)}, Allowed: func(string) bool { return false }}
	return &page{t: t, recipe: r, env: env, method: editor.Socket, url: testSocket}
}

func sealedPage(t testing.TB, name string) *page {
	r, found := Builtin(name)
	if !found {
		var err error
		if r, err = Parse([]byte(name)); err != nil {
			t.Fatal(err)
		}
	}
	return newPage(t, r, cipher.Params{Scheme: cipher.Sealed})
}

func (p *page) handle(kind editor.Kind, body string) (string, error) {
	p.session = p.recipe.Open(testPage, p.env).(*session)
	for _, entry := range p.journal {
		if _, err := p.session.Handle(entry); err != nil {
			p.t.Fatalf("replaying %s: %v", entry.Body, err)
		}
	}
	traffic := editor.Traffic{Kind: kind, Method: p.method, URL: p.url, Body: body}
	result, err := p.session.Handle(traffic)
	if p.result = result; result.Rewritten {
		body = result.Body
	}
	for _, notice := range result.Notices {
		p.notices = append(p.notices, notice.Code)
	}
	if result.Restart {
		p.journal = nil
	}
	if traffic.Replay = true; result.Keep == editor.KeepRewritten {
		traffic.Body = body
	}
	if result.Keep != "" {
		p.journal = append(p.journal, traffic)
	}
	if result.Memo != "" {
		p.journal = append(p.journal, editor.Traffic{Kind: editor.Memo, Body: result.Memo, Replay: true})
	}
	return body, err
}

func (p *page) must(kind editor.Kind, body string) string {
	p.t.Helper()
	passed, err := p.handle(kind, body)
	if err != nil {
		p.t.Fatalf("%s of %s: %v", kind, body, err)
	}
	return passed
}

// stored encrypts what stands between « and ».
func (p *page) stored(message string) string {
	for {
		before, rest, found := strings.Cut(message, "«")
		if !found {
			return message
		}
		plain, after, _ := strings.Cut(rest, "»")
		message = before + rawjson.FromUnits(p.env.Ledger.Encrypt(nil, rawjson.ToUnits(plain))) + after
	}
}

// marked reverses stored, and puts what is sealed between ‹ and ›.
func (p *page) marked(message string) string {
	var out strings.Builder
	for units := rawjson.ToUnits(message); len(units) > 0; {
		n := 1
		for n < len(units) && cipher.IsSymbol(units[n]) == cipher.IsSymbol(units[0]) {
			n++
		}
		if plain, _ := p.env.Key.Decrypt(nil, units[:n]); cipher.IsSymbol(units[0]) {
			fmt.Fprintf(&out, "«%s»", rawjson.FromUnits(plain))
		} else {
			out.WriteString(rawjson.FromUnits(plain))
		}
		units = units[n:]
	}
	message = out.String()
	for from, to, _ := cipher.FindSealed(message); from < to; from, to, _ = cipher.FindSealed(message) {
		plain, _ := p.env.Key.Unseal(message[from:to])
		message = message[:from] + "‹" + plain + "›" + message[to:]
	}
	return message
}

func (p *page) sends(message, want string) string {
	p.t.Helper()
	sent := p.must(editor.Request, message)
	if got := p.marked(sent); got != want {
		p.t.Errorf("sent %s\nwant %s", got, want)
	}
	return sent
}

func (p *page) receives(message, want string) {
	p.t.Helper()
	if got := p.must(editor.Response, p.stored(message)); got != want {
		p.t.Errorf("shown %s\nwant  %s", got, want)
	}
}

func (p *page) refusal(message string) *editor.Refusal {
	p.t.Helper()
	sent, err := p.handle(editor.Request, message)
	refusal, isRefused := errors.AsType[*editor.Refusal](err)
	if !isRefused {
		p.t.Fatalf("%s went as %s: %v", message, sent, err)
	}
	return refusal
}

func (p *page) holds(want string) {
	p.t.Helper()
	if plain, _ := p.env.Key.Decrypt(nil, p.session.Stored()); rawjson.FromUnits(plain) != want || p.session.IsLost() {
		p.t.Errorf("the server's text is taken for %q, want %q; told %v", rawjson.FromUnits(plain), want, p.notices)
	}
}
