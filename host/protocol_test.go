package host

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
)

func framed(message string) []byte {
	return append(binary.NativeEndian.AppendUint32(nil, uint32(len(message))), message...)
}

// readReply joins a reply's parts, as the extension does.
func readReply(r io.Reader) (*rawjson.Value, error) {
	parts := map[string]string{}
	for {
		frame, err := readFrame(r)
		if err != nil {
			return nil, err
		}
		message, err := rawjson.Parse(string(frame))
		if err != nil || len(frame) > maxReplyBytes || !utf8.Valid(frame) {
			return nil, errors.Join(errors.New("a browser would not take this frame"), err)
		}
		if name := message.Get("part").Text(); name != "" {
			parts[name] += message.Get("text").Text()
			continue
		}
		for name, value := range parts {
			message.Set(name, rawjson.NewText(value))
		}
		return message, nil
	}
}

func TestRepliesOfAnySizeArriveWhole(t *testing.T) {
	effort.Slow(t)
	lone := rawjson.FromUnits([]uint16{0xD83D, 'x'})
	for _, unit := range []string{"a", "Příliš žluťoučký kůň", "😀", "\x01", lone} {
		for _, size := range []int{0, partBytes - 1, maxReplyBytes - 20, 2*maxReplyBytes + 1} {
			body := strings.Repeat(unit, size/len(unit))
			frames, err := reply{fields: verdict{Action: "rewritten"}, texts: []text{{"body", body}, {"memo", body}}}.frames(9)
			var wire bytes.Buffer
			for _, frame := range frames {
				err = errors.Join(err, writeFrame(&wire, frame))
			}
			got, readErr := readReply(&wire)
			if err != nil || readErr != nil || got.Get("body").Text() != body || got.Get("memo").Text() != body || wire.Len() > 0 {
				t.Fatalf("%d bytes of %q: %v, %v", size, unit, err, readErr)
			}
		}
	}
}

func TestAnOversizedFrameIsRefusedUnread(t *testing.T) {
	var out bytes.Buffer
	err := Serve(bytes.NewReader(binary.NativeEndian.AppendUint32(nil, maxRequestBytes+1)), &out, Config{})
	answer, _ := readReply(&out)
	if !errors.Is(err, errFrameTooLarge) || answer.Get("error").Get("code").Text() != codeTooLarge {
		t.Errorf("%v, %s", err, answer)
	}
	if _, err := editors.Locate("1AbCdEfGhIjKlMnOpQrStUvWxYz"); err != nil {
		t.Errorf("after a host without keys: %v", err)
	}
}

func TestABriefListLeavesOutOnlyWhatASitesDocumentsShare(t *testing.T) {
	m := newMachine(t)
	for _, address := range []string{firstDoc, secondDoc, "https://a.example/p/one", "https://a.example/pads/p/two", "https://b.example/p/one"} {
		m.run("", "key", "new", address)
	}
	host := m.startHost()
	var whole, brief []guardedDocument
	err := errors.Join(
		json.Unmarshal([]byte(host.call("documents", nil).Get("body").Text()), &whole),
		json.Unmarshal([]byte(host.call("documents", members{"brief": true}).Get("body").Text()), &brief),
	)
	if err != nil || len(whole) != 5 {
		t.Fatalf("%d documents, %v", len(whole), err)
	}
	firsts := map[string]editor.Guard{}
	for i, doc := range brief {
		shared, described := firsts[doc.Guard.Site]
		if !described {
			firsts[doc.Guard.Site] = doc.Guard.Guard
			continue
		}
		if doc.Guard.Open != nil {
			t.Errorf("%s repeats its site's routes", doc.ID)
		}
		shared.Names, shared.Pages = doc.Guard.Names, doc.Guard.Pages
		brief[i].Guard.Guard = shared
	}
	if !reflect.DeepEqual(brief, whole) {
		t.Errorf("filled in, the brief list is\n%+v\nand not\n%+v", brief, whole)
	}
}

func FuzzFraming(f *testing.F) {
	f.Add(framed(`{"v":1,"id":1,"op":"traffic","kind":"request","headers":[["a","b"]],"body":"\ud83d","deadline":5}`))
	f.Add(append(framed(`{"v":2}`), framed(`[`)[:3]...))
	f.Add([]byte("Usage: inkveil"))
	f.Fuzz(func(t *testing.T, input []byte) {
		for in := bytes.NewReader(input); ; {
			frame, err := readFrame(in)
			if err != nil {
				return
			}
			r, err := parseRequest(frame)
			answer := reply{texts: []text{{"body", r.Body}}}
			if err != nil {
				answer = errorReply(err)
			}
			var wire bytes.Buffer
			frames, _ := answer.frames(r.ID)
			for _, frame := range frames {
				_ = writeFrame(&wire, frame)
			}
			if _, err := readReply(&wire); err != nil {
				t.Fatal(err)
			}
		}
	})
}
