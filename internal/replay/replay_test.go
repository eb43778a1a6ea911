package replay_test

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
	"inkveil/internal/har/hartest"
	"inkveil/internal/recipe"
	"inkveil/internal/replay"
)

const (
	address = "https://notes.example/n/one"
	notes   = `
name: notes
title: Notes
ties: later
channels:
  - {via: websocket, path: /live}
  - {via: POST, path: /find, query: {q: $id}, headers: {x-hint: $id}}
edits: {keep: $count, insert: $text, delete: $negative, covers: all}
sends:
  - edit: {type: change, rev: $base, ops: $edit, caret: $position, key: $id}
  - pass: {type: chat, text: $sealed}
  - pass: {type: link, to: $sealed-url}
  - pass: {type: note, text: {$form: ".*"}}
receives:
  - load: {type: hello, rev: $revision, text: $document}
  - ack: {type: saved, rev: $revision}
  - edit: {type: change, rev: $base, ops: $edit}
`
)

// record reads a line for each message: ">" is sent, "<" is received, "POST" has an address and a header, and "reload" starts a load.
func record(t testing.TB, script string) *har.Recording {
	var events []har.Event
	load := 0
	for line := range strings.Lines(script) {
		word, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		traffic := editor.Traffic{Kind: editor.Request, Method: editor.Socket, URL: "wss://notes.example/live", Body: rest}
		switch word {
		case "":
			continue
		case "reload":
			load++
			continue
		case "<":
			traffic.Kind = editor.Response
		case "POST":
			path, hint, _ := strings.Cut(rest, " ")
			traffic = editor.Traffic{Kind: editor.Request, Method: word, URL: "https://notes.example" + path, Headers: [][2]string{{"X-Hint", hint}}}
		}
		events = append(events, har.Event{Traffic: traffic, Load: load, Page: address})
	}
	rec, err := har.Read(bytes.NewReader(hartest.File(events)), nil)
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func run(t testing.TB, source, script string) *replay.Report {
	r, err := recipe.Parse([]byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return replay.Run(record(t, script), r.Open, address)
}

// typing loads an empty document, and types a text a character at a time. In extra, KEY stands for that character.
func typing(text, extra string) string {
	var script strings.Builder
	script.WriteString(`< {"type":"hello","rev":0,"text":""}` + "\n")
	at := 0
	for i, r := range []rune(text) {
		keep := strings.TrimPrefix(fmt.Sprint(at, ","), "0,")
		at += rawjson.CountUnits(string(r))
		fmt.Fprintf(&script, `> {"type":"change","rev":%d,"ops":[%s"%c"],"caret":%d%s}`+"\n", i, keep, r, at, strings.ReplaceAll(extra, "KEY", string(r)))
		fmt.Fprintf(&script, `< {"type":"saved","rev":%d}`+"\n", i+1)
	}
	return script.String()
}

func names(list replay.Findings) string {
	var all []string
	for _, f := range list {
		all = append(all, f.Name)
	}
	return strings.Join(all, " ")
}

func TestEditsThatCrossAreFollowedAndProved(t *testing.T) {
	r := run(t, notes, typing("hi😀 中한국어", "")+`
		> {"type":"change","rev":8,"ops":[1,-1,"ey",7]}
		< {"type":"change","rev":8,"ops":["so ",9]}
		< {"type":"saved","rev":10}
		> {"type":"chat","text":"see above"}
		reload
		< {"type":"hello","rev":10,"text":"so hey😀 中한국어"}`)
	if !r.Works() || r.Text != "so hey😀 中한국어" || r.Loads != 2 || r.Sent != 9 || r.Proved != 9 || r.Received != 10 || r.Confirmed != 1 {
		t.Errorf("%+v", r)
	}
}

func TestWrongPositionsAreFound(t *testing.T) {
	for want, script := range map[string]string{
		replay.Diverged:       `reload` + "\n" + `< {"type":"hello","rev":2,"text":"ba"}`,
		replay.Unacknowledged: `> {"type":"change","rev":2,"ops":[2,"c"]}`,
		replay.Lost:           `< {"type":"change","rev":2,"ops":[3,"c"]}`,
		replay.Gap:            `< {"type":"change","rev":3,"ops":[3,"c"]}`,
	} {
		if r := run(t, notes, typing("ab", "")+script); r.Works() || names(r.Positions) != want {
			t.Errorf("want %s: %+v", want, r)
		}
	}
}

func TestTypedTextIsFoundInEverySpelling(t *testing.T) {
	for _, c := range []struct{ want, script string }{
		{"field:text", `> {"type":"note","text":"my heron"}`},
		{"field:text", `> {"type":"note","text":"xxmarmaladexx"}`},
		{"field:text", `> {"type":"note","text":"\u0068\u0065ron"}`},
		{"field:text", `> {"type":"note","text":"%68%65ron"}`},
		{"field:text", `> {"type":"note","text":"aGVyb24="}`},
		{"field:text", `> {"type":"note","text":"6865726f6e"}`},
		{"field:t", `> {"type":"note","text":"{\"t\":\"\\u0068eron\"}"}`},
		{"field:text", `> {"type":"chat","text":"whisper"}` + "\n" + `> {"type":"note","text":"whisper"}`},
		{"parameter:q", `POST /find?q=heron`},
		{"header:x-hint", `POST /find heron`},
		{"", `> {"type":"note","text":"stork"}`},
		{"", `> {"type":"link","to":"https://birds.example/heron"}`},
		{"", `> {"type":"chat","text":"heron"}`},
	} {
		// The editor's own words are typed too.
		if r := run(t, notes, typing("heron marmalade type change caret", "")+c.script); names(r.Leaks) != c.want || r.Works() != (c.want == "") {
			t.Errorf("%s: %+v", c.script, r)
		}
	}
	if r := run(t, notes, typing("ab", `,"key":"KEY"`)); names(r.Leaks) != "field:key" {
		t.Errorf("keystrokes: %+v", r)
	}
}

func TestTextThatTheServerEchoedIsNotTakenForItsOwn(t *testing.T) {
	r := run(t, notes, typing("heron", "")+`
		< {"type":"title","text":"heron"}
		reload
		< {"type":"hello","rev":5,"text":"heron"}
		> {"type":"change","rev":5,"ops":[5,"s"],"preview":"heron"}
		< {"type":"saved","rev":6}`)
	if !r.Works() || names(r.LeftOut) != "field:preview" {
		t.Errorf("%+v", r)
	}
}

func TestWhatDoesNotGoIsListed(t *testing.T) {
	r := run(t, notes, typing("ab", `,"mood":"good"`)+`
		> {"type":"wave"}
		POST /stats
		> {"type":"change","rev":2,"ops":{"at":2}}`)
	if r.Works() || names(r.LeftOut) != "field:mood message:wave" || r.LeftOut[0].Count != 2 || names(r.Blocked) != "route:/stats" || names(r.Stopped) != "message:change" {
		t.Errorf("%+v", r)
	}
}

func TestAPageThatStartsEmptyAndGetsEveryEdit(t *testing.T) {
	script := typing("ab", "") + `reload
		< {"type":"hello","rev":0,"text":""}
		< {"type":"change","rev":0,"ops":["a"]}
		`
	if r := run(t, notes, script+`< {"type":"change","rev":1,"ops":[1,"b"]}`); !r.Works() || r.Confirmed != 1 {
		t.Errorf("%+v", r)
	}
	if r := run(t, notes, script+`< {"type":"change","rev":1,"ops":["b",1]}`); names(r.Positions) != replay.Diverged {
		t.Errorf("%+v", r)
	}
}

// A faultyLedger does to its text what a broken adapter might.
type faultyLedger struct {
	editor.Ledger
	encrypt func(l editor.Ledger, dst, plain []uint16) []uint16
}

func (l faultyLedger) Encrypt(dst, plain []uint16) []uint16 { return l.encrypt(l.Ledger, dst, plain) }

func TestAnEditThatIsNotEncryptedRightlyIsFound(t *testing.T) {
	r, _ := recipe.Parse([]byte(notes))
	for want, encrypt := range map[string]func(editor.Ledger, []uint16, []uint16) []uint16{
		"field:edit":   func(_ editor.Ledger, dst, plain []uint16) []uint16 { return append(dst, plain...) },
		replay.Garbled: func(l editor.Ledger, dst, _ []uint16) []uint16 { return l.Encrypt(dst, []uint16{'x'}) },
	} {
		report := replay.Run(record(t, typing("a", "")), func(id string, env editor.Env) editor.Session {
			env.Ledger = faultyLedger{env.Ledger, encrypt}
			return r.Open(id, env)
		}, address)
		if report.Works() || names(report.Leaks)+names(report.Positions) != want {
			t.Errorf("want %s: %+v", want, report)
		}
	}
}

func TestAnEditorWithHashesAndQuotesAndNoRevisions(t *testing.T) {
	const source = `
name: hashed
title: Hashed
channels: [{via: websocket, path: /live}]
edits: {keep: $count, insert: [add, $text], delete: [cut, $quote]}
sends:
  - edit: {from: $md5-before, ops: $edit}
receives:
  - load: {text: $document}
  - ack: {ok: true}
  - edit: {from: $md5-before, ops: $edit}
`
	script := fmt.Sprintf(`< {"text":"一 two"}
		> {"from":"%x","ops":[["cut","一"],["add","one"]]}
		< {"ok":true}
		> {"from":"%x","ops":[3,["cut"," two"]]}
		< {"ok":true}
		reload
		`, md5.Sum([]byte("一 two")), md5.Sum([]byte("one two")))
	if r := run(t, source, script+`< {"text":"one"}`); !r.Works() || r.Proved != 2 || r.Confirmed != 1 {
		t.Errorf("%+v", r)
	}
	if r := run(t, source, script+`< {"text":"two"}`); names(r.Positions) != replay.Diverged {
		t.Errorf("%+v", r)
	}
}

func BenchmarkTyping(b *testing.B) {
	r, _ := recipe.Parse([]byte(notes))
	for _, edits := range []int{1000, 16000} {
		rec := record(b, typing(strings.Repeat("a heron flew by ", edits/16), ""))
		b.Run(fmt.Sprint(edits), func(b *testing.B) {
			for b.Loop() {
				if report := replay.Run(rec, r.Open, address); !report.Works() {
					b.Fatalf("%+v", report)
				}
			}
		})
	}
}
