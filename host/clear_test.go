package host

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"inkveil/editor/rawjson"
)

// clearNotice returns a verdict's in-clear notice, or nil.
func clearNotice(verdict *rawjson.Value) *rawjson.Value {
	for _, notice := range verdict.Get("notices").List() {
		if notice.Get("code").Text() == clearCode {
			return notice
		}
	}
	return nil
}

func quotes(t *testing.T, what string, verdict *rawjson.Value, want string) {
	t.Helper()
	if !strings.Contains(clearNotice(verdict).Get("text").Text(), "added "+want+" without the key") {
		t.Errorf("%s should quote %s: %s", what, want, verdict.Get("notices"))
	}
}

func TestTextPutIntoADocIsQuoted(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	figure := m.run("500", "encrypt", firstDoc)
	host := m.startHost()
	for added, want := range map[string]string{
		"-":                     "“-”",
		"#1\n*":                 "“#1”, “*”",
		"\u202e\u200b":          "“[U+202E][U+200B]”",
		"\u3164\ufe0f\u00a0":    "“[U+3164][U+FE0F][U+00A0]”",
		"”<b>":                  "“[U+201D]<b>”",
		strings.Repeat("x", 99): "“" + strings.Repeat("x", maxQuotedRunes) + "…”",
	} {
		quotes(t, "a load", host.open(firstDoc, added+figure), want)
		if notice := clearNotice(host.open(firstDoc, figure)); notice != nil {
			t.Fatalf("untouched text has the notice %s", notice)
		}
		row := fmt.Sprintf(`[{"ty":"is","ibi":1,"s":%s},1,"user",2,"theirs",0]`, rawjson.NewText(added))
		quotes(t, "a revision", host.call("traffic", members{"kind": "response", "url": firstDoc + "/delta", "body": `{"mu":[` + row + `]}`}), want)
	}
	host.stop()
}

func TestASignPutIntoAPadIsQuoted(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", plansPad)
	figure := m.run("500", "encrypt", plansPad)
	host := m.startHost()
	receive := func(message string) *rawjson.Value {
		return host.call("traffic", members{"kind": "response", "url": "https://pads.example/socket.io/?EIO=4", "body": `42["message",` + message + `]`})
	}
	load := func(stored, author string) *rawjson.Value {
		host.call("open", members{"address": plansPad})
		return receive(fmt.Sprintf(`{"type":"CLIENT_VARS","data":{"collab_client_vars":{"rev":3,"apool":{"numToAttrib":{"0":["author","a.1"]}},`+
			`"initialAttributedText":{"text":%s,"attribs":"%s|1+%s"}}}}`, rawjson.NewText(stored+"\n"), author, strconv.Itoa(rawjson.CountUnits(stored)+1)))
	}
	quotes(t, "a load", load("-"+figure, "*0"), "“-”")
	quotes(t, "a load with no authors", load("-"+figure, ""), "“-”")
	if notice := clearNotice(load(figure, "*0")); notice != nil {
		t.Errorf("untouched text has the notice %s", notice)
	}
	quotes(t, "a revision", receive(`{"type":"COLLABROOM","data":{"type":"NEW_CHANGES","newRev":4,"changeset":"Z:4>1+1$-"}}`), "“-”")
	host.stop()
}

func TestADismissalHidesOnlyTheTextThatWasQuoted(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	figure := m.run("500", "encrypt", firstDoc)
	many := strings.Repeat("x\n", 40)
	for _, c := range [][2]string{{"+", "-"}, {many + "+", many + "-"}, {"+\n" + many, "-\n" + many}} {
		host := m.startHost()
		title := clearNotice(host.open(firstDoc, c[0]+figure)).Get("title").Text()
		host.call("mark", members{"mark": dismissMark + clearCode + " " + title, "on": true})
		host.stop()

		host = m.startHost()
		if notice := clearNotice(host.open(firstDoc, c[0]+figure)); notice != nil {
			t.Errorf("%q was dismissed, and has the notice %s", c[0], notice)
		}
		if got := clearNotice(host.open(firstDoc, c[1]+figure)).Get("title").Text(); got != title || got == "" {
			t.Errorf("%q has the notice %q, want %q", c[1], got, title)
		}
		host.stop()
	}
}
