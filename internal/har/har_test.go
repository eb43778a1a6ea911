package har_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/har/hartest"
)

const site = "https://notes.example"

func event(load int, kind editor.Kind, method, address, body string) har.Event {
	e := har.Event{Traffic: editor.Traffic{Kind: kind, Method: method, URL: address, Body: body}, Load: load, Page: site + "/n/1"}
	if kind == editor.Response && method != editor.Socket {
		e.Status = 200
	}
	return e
}

func sample() []har.Event {
	const socket = "wss://notes.example/live"
	binary := event(1, editor.Response, editor.Socket, socket, "")
	binary.Binary = true
	save := event(0, editor.Request, "POST", site+"/save", "half=\xed\xa0\xbd")
	save.Headers = [][2]string{{"Content-Type", "text/plain"}}
	return []har.Event{
		event(0, editor.Request, "GET", socket, ""),
		event(0, editor.Request, "GET", site+"/poll", ""),
		event(0, editor.Request, editor.Socket, socket, "hello"),
		save,
		event(0, editor.Response, "POST", site+"/save", "ok"),
		event(0, editor.Response, editor.Socket, socket, "é"),
		event(0, editor.Response, "GET", site+"/poll", "😀"),
		event(1, editor.Request, "GET", socket, ""),
		binary,
	}
}

func TestEventsComeAsThePageMetThem(t *testing.T) {
	want := sample()
	file := hartest.File(want)
	var read int64
	got, err := har.Read(bytes.NewReader(file), func(n int64) { read = n })
	if err != nil || len(got.Events) != len(want) || len(got.Notes) > 0 || read != int64(len(file)) {
		t.Fatalf("%+v, %v, after %d bytes", got, err, read)
	}
	for i, e := range got.Events {
		if !reflect.DeepEqual(e.Traffic, want[i].Traffic) || e.Load != want[i].Load || e.Page != want[i].Page || !e.IsHooked() {
			t.Errorf("event %d is %+v, want %+v", i, e, want[i])
		}
	}
}

// file wraps entries, each of which starts so many milliseconds into the recording.
func file(browser, pages string, entries ...string) string {
	for i, e := range entries {
		ms, rest, _ := strings.Cut(e, " ")
		entries[i] = fmt.Sprintf(`{"startedDateTime":"2026-01-01T01:00:00.%03s+01:00",%s}`, ms, rest)
	}
	return fmt.Sprintf(`{"log":{"entries":[%s],"pages":[%s],"creator":{"name":%q}}}`, strings.Join(entries, ","), pages, browser)
}

func read(t *testing.T, source string) *har.Recording {
	t.Helper()
	rec, err := har.Read(strings.NewReader(source), nil)
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func headers(pairs ...string) string {
	var list []string
	for i := 0; i < len(pairs); i += 2 {
		list = append(list, fmt.Sprintf(`{"name":%q,"value":%q}`, pairs[i], pairs[i+1]))
	}
	return `"headers":[` + strings.Join(list, ",") + "]"
}

func get(path string, status int, pairs ...string) string {
	return fmt.Sprintf(`"pageref":"p","time":5,"request":{"method":"GET","url":"%s%s",%s},"response":{"status":%d}`, site, path, headers(pairs...), status)
}

var ofFirefox = file("Firefox", `{"id":"p","title":"`+site+`/n/1#top"}`,
	"0 "+get("/new", 302, "Sec-Fetch-Dest", "document"),
	"10 "+get("/n/1", 200, "Sec-Fetch-Dest", "document", "Cookie", "sid=crumb"),
	"20 "+get("/a.js", 200, "Sec-Fetch-Dest", "script"),
	"21 "+get("/b", 200, "Accept", "image/avif,*/*"),
	"22 "+get("/inner", 200, "Upgrade-Insecure-Requests", "1"),
	"30 "+get("/live", 101, "Upgrade", "websocket", "Sec-WebSocket-Protocol", "v1, json"),
	"50 "+get("/n/1", 200, "Upgrade-Insecure-Requests", "1"),
	"52 "+get("/last", 0, "Sec-Fetch-Dest", "empty", "Accept", "*/*", "Accept-Language", "en", "Priority", "u=0", "X-Token", "t"),
	"60 "+get("/first", 200, "Sec-Fetch-Dest", "empty"),
)

func TestFirefoxSavesNoTypesLoadsOrFrames(t *testing.T) {
	rec := read(t, ofFirefox)
	var got []string
	for _, e := range rec.Events {
		if e.Kind == editor.Request {
			got = append(got, fmt.Sprint(e.Load, " ", e.Type, " ", strings.TrimPrefix(e.URL, site), " ", e.Headers))
		}
	}
	want := []string{
		"0 document /n/1 []", "0 script /a.js []", "0 image /b []", "0 frame /inner []",
		"0 websocket wss://notes.example/live [[Sec-WebSocket-Protocol v1] [Sec-WebSocket-Protocol json]]",
		"1 document /n/1 []", "0 xhr /last [[X-Token t]]", "1 xhr /first []",
	}
	if !slices.Equal(got, want) || rec.Events[0].Page != site+"/n/1#top" || !slices.Equal(rec.Secrets, []string{"sid=crumb"}) {
		t.Errorf("got %q of %s, with %q", got, rec.Events[0].Page, rec.Secrets)
	}
	if !rec.LacksFrames || len(rec.Notes) != 1 || !strings.HasPrefix(rec.Notes[0], "Firefox leaves WebSocket messages out") {
		t.Errorf("notes: %q", rec.Notes)
	}
}

func TestAResponseThatWasStillGrowingComesLast(t *testing.T) {
	rec := read(t, file("Firefox", "", "0 "+strings.Replace(get("/stream", 200), `"time":5`, `"time":0,"timings":{}`, 1), "10 "+get("/save", 200)))
	if last := rec.Events[3]; last.Kind != editor.Response || last.URL != site+"/stream" {
		t.Errorf("the last is %+v", last)
	}
}

func TestOtherSpellingsOfTimesAndNumbers(t *testing.T) {
	respelt := strings.NewReplacer("-01T", "-01 ", "+01:00", "+0100", `"status":200`, `"status":200.0`).Replace(ofFirefox)
	if !reflect.DeepEqual(read(t, respelt), read(t, ofFirefox)) {
		t.Error("it is read otherwise")
	}
}

func TestBodies(t *testing.T) {
	const (
		form      = `"mimeType":"application/x-www-form-urlencoded",`
		multipart = `"postData":{"mimeType":"multipart/form-data; boundary=B","text":"--B\r\nContent-Disposition: form-data; name=\"a\"%s\r\n\r\nb c%%41\r\n%s"}`
	)
	for _, c := range []struct{ request, content, want string }{
		{request: `"postData":{` + form + `"text":"a=b+c","params":[{"name":"a","value":"other"}]}`, want: "a=b+c"},
		{request: `"postData":{` + form + `"params":[{"name":"a","value":"b+c%26"},{"name":"d","value":"{\"e\":1}"}]}`, want: "a=b+c%26&d=%7B%22e%22%3A1%7D"},
		{request: fmt.Sprintf(multipart, "", `--B--\r\n`), want: "a=b+c%2541"},
		{request: fmt.Sprintf(multipart, `; filename=\"f\"`, `--B--\r\n`), want: "binary"},
		{request: fmt.Sprintf(multipart, "", ""), want: "missing"},
		{request: `"bodySize":9`, want: "missing"},
		{request: headers("Content-Length", "9"), want: "missing"},
		{request: `"postData":{"text":"\ud83d"}`, want: "\xed\xa0\xbd"},
		{content: `"text":"77u/8J+YgA==","encoding":"base64"`, want: "😀"},
		{content: `"text":"/wE=","encoding":"base64"`, want: "binary"},
		{content: `"text":"*","encoding":"base64"`, want: "missing"},
		{content: `"size":9`, want: "missing"},
		{content: `"size":0,"text":null`, want: ""},
		{content: `"size":2000000,"text":"` + strings.Repeat("a", 1<<20) + `"`, want: "missing"},
	} {
		rec := read(t, file("WebInspector", "", fmt.Sprintf(`0 "request":{"method":"POST","url":"%s",%s},"response":{"status":200,"content":{%s}}`,
			site, cmp.Or(c.request, `"bodySize":0`), c.content)))
		e := rec.Events[min(1, len(c.content))]
		if got := cmp.Or(map[bool]string{true: "missing"}[e.Missing], map[bool]string{true: "binary"}[e.Binary], e.Body); got != c.want {
			t.Errorf("%.200s: got %.40q, want %q", c.request+c.content, got, c.want)
		}
	}
}

func TestByteOrderMarks(t *testing.T) {
	want := read(t, ofFirefox)
	for _, e := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM)} {
		if source, _ := e.NewEncoder().String(ofFirefox + "\r\n"); !reflect.DeepEqual(read(t, source), want) {
			t.Errorf("%v is read otherwise", e)
		}
	}
}

func TestBadFilesAreExplainedAndNotQuoted(t *testing.T) {
	for source, want := range map[string]string{
		"":                                       "empty",
		"heron":                                  "Network panel",
		`["heron"]`:                              "Network panel",
		`{"heron":1}`:                            "no list of requests",
		"PK\x03\x04heron":                        "unpack",
		"{\x00\"\x00":                            "UTF-8",
		"{\"heron\":\"\xe9\"}":                   "UTF-8",
		"\x1f\x8b\x08heron":                      "unpack",
		ofFirefox[:300]:                          "cut short",
		ofFirefox + ofFirefox:                    "one recording at a time",
		`{"log":{"entries":[{"time":heron}]}}`:   "breaks at request 1",
		`{"log":{"entries":[{"time":"heron"}]}}`: `"time" of request 1`,
		`{"log":{"entries":[{"startedDateTime":"heron"}]}}`: "lacks its time",
		`{"a":` + strings.Repeat("[", 1e5):                  "Network panel",
	} {
		_, err := har.Read(strings.NewReader(source), nil)
		if !errors.Is(err, har.ErrFormat) || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "heron") {
			t.Errorf("%.60q: got %v, want %q", source, err, want)
		}
	}
}

func TestLargeFilesAreRefused(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "large.har"))
	if err != nil || f.Truncate(har.MaxSize+1) != nil {
		t.Fatal("cannot make a sparse file")
	}
	defer f.Close()
	if _, err := har.Read(f, func(int64) { t.Fatal("it was read") }); !errors.Is(err, har.ErrTooLarge) {
		t.Errorf("a large file: %v", err)
	}
	many := `{"log":{"entries":[` + strings.Repeat("{},", har.MaxEvents)
	if _, err := har.Read(strings.NewReader(many), nil); !errors.Is(err, har.ErrTooLarge) {
		t.Errorf("many entries: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(hartest.File(sample()))
	f.Add([]byte(ofFirefox))
	f.Fuzz(func(t *testing.T, source []byte) {
		rec, err := har.Read(bytes.NewReader(source), nil)
		if err != nil {
			if !errors.Is(err, har.ErrFormat) {
				t.Fatal(err)
			}
			return
		}
		isAsked := map[int]bool{}
		for i, e := range rec.Events {
			if isAsked[e.Exchange] = isAsked[e.Exchange] || e.Kind == editor.Request; !isAsked[e.Exchange] || i > 0 && e.Time.Before(rec.Events[i-1].Time) {
				t.Fatalf("event %d is out of order", i)
			}
		}
	})
}
