// Package hartest writes recordings for tests, as Chromium's developer tools save them.
package hartest

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
)

type object = map[string]any

// A text keeps half a surrogate pair, as JSON.stringify does.
type text string

func (t text) MarshalJSON() ([]byte, error) { return rawjson.AppendQuoted(nil, string(t)), nil }

// An exchange is an entry that may still get a response or messages.
type exchange struct {
	entry object
	start time.Time
}

// File returns the HAR file that har.Read reads as these events. An event needs only its Traffic and Page:
// without a Time it follows the one before, without an Exchange it belongs to the oldest unanswered request
// or the newest socket of its address, and without a Type it is a socket's or an XMLHttpRequest.
func File(events []har.Event) []byte {
	pages, entries := []object{}, []object{}
	isListed, open := map[int]bool{}, map[string][]exchange{}
	now := time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)
	for _, e := range events {
		now = cmp.Or(e.Time, now.Add(10*time.Millisecond))
		id := fmt.Sprint("page_", e.Load+1)
		if !isListed[e.Load] {
			isListed[e.Load] = true
			pages = append(pages, object{"id": id, "title": e.Page, "startedDateTime": stamp(now), "pageTimings": object{}})
		}
		key := fmt.Sprint(e.Load, e.Exchange, e.URL)
		isSocket := strings.HasPrefix(e.URL, "ws")
		if !isSocket {
			key += e.Method
		}
		waiting := open[key]
		if e.Kind == editor.Request && e.Method != editor.Socket || len(waiting) == 0 {
			entry := newEntry(e, isSocket)
			entry["pageref"], entry["startedDateTime"] = id, stamp(now)
			entries, waiting = append(entries, entry), append(waiting, exchange{entry, now})
		}
		if e.Method == editor.Socket {
			waiting[len(waiting)-1].addFrame(e, now)
		} else if e.Kind == editor.Response {
			waiting[0].answer(e, now)
			waiting = waiting[1:]
		}
		open[key] = waiting
	}
	log := object{"version": "1.2", "creator": object{"name": "WebInspector", "version": "537.36"}, "pages": pages, "entries": entries}
	file, err := json.MarshalIndent(object{"log": log}, "", "  ")
	if err != nil {
		panic(err)
	}
	return file
}

func stamp(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

func newEntry(e har.Event, isSocket bool) object {
	headers, mimeType := []object{{"name": "User-Agent", "value": "Mozilla/5.0"}}, ""
	for _, h := range e.Headers {
		headers = append(headers, object{"name": h[0], "value": h[1]})
		if strings.EqualFold(h[0], "Content-Type") {
			mimeType = h[1]
		}
	}
	request := object{"method": e.Method, "url": e.URL, "headers": headers, "bodySize": 0}
	response := object{"status": 0, "content": object{"size": 0, "mimeType": "x-unknown"}}
	entry := object{"_resourceType": cmp.Or(e.Type, har.XHR), "request": request, "response": response, "time": 0, "timings": object{}}
	switch {
	case isSocket:
		request["method"], response["status"] = http.MethodGet, http.StatusSwitchingProtocols
		entry["_resourceType"], entry["_webSocketMessages"] = har.WebSocket, []object{}
	case e.Type == har.Frame:
		entry["_resourceType"] = har.Document
	case e.Kind == editor.Request && e.Missing:
		request["bodySize"] = 1
	case e.Kind == editor.Request && e.Body != "":
		request["bodySize"], request["postData"] = len(e.Body), object{"mimeType": mimeType, "text": text(e.Body)}
	}
	return entry
}

const someBinary = "/wAB"

func (x exchange) addFrame(e har.Event, now time.Time) {
	frame := object{"type": "receive", "time": float64(now.UnixMicro()) / 1e6, "opcode": 1, "data": text(e.Body)}
	if e.Kind == editor.Request {
		frame["type"] = "send"
	}
	if e.Binary {
		frame["opcode"], frame["data"] = 2, someBinary
	}
	x.entry["_webSocketMessages"] = append(x.entry["_webSocketMessages"].([]object), frame)
}

func (x exchange) answer(e har.Event, now time.Time) {
	content := object{"size": len(e.Body), "mimeType": "text/plain", "text": text(e.Body)}
	switch {
	case e.Missing:
		content = object{"size": 1, "mimeType": "text/plain"}
	case e.Binary:
		content["text"], content["encoding"] = someBinary, "base64"
	// Chromium takes the halves of a surrogate pair for characters that JSON cannot hold.
	case strings.ContainsFunc(e.Body, func(r rune) bool { return r > 0xffff }):
		content["text"], content["encoding"] = base64.StdEncoding.EncodeToString([]byte(e.Body)), "base64"
	}
	since := func(t time.Time) float64 { return float64(now.Sub(t)) / float64(time.Millisecond) }
	x.entry["response"] = object{"status": cmp.Or(e.Status, http.StatusOK), "content": content}
	x.entry["time"], x.entry["timings"] = since(x.start), object{"receive": since(cmp.Or(e.Began, now))}
}
