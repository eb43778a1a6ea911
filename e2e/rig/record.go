package rig

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"inkveil/e2e/browser"
	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/har/hartest"
)

// A Recorder makes a HAR file of Chromium's network events, as the developer tools do with "Preserve log".
// It asks for each response as it ends, so it also has those that the tools would lose at a reload.
type Recorder struct {
	t    testing.TB
	tabs []*recordedTab

	mu     sync.Mutex
	events []har.Event
	// loads and exchanges count those of all tabs.
	loads, exchanges int
}

// NewRecorder returns a Recorder that watches no tab yet.
func NewRecorder(t testing.TB) *Recorder { return &Recorder{t: t} }

// Open is Person.Open for a tab that is recorded. Each load of each tab is a page of the file.
func (r *Recorder) Open(p *Person, url string) *Page {
	r.t.Helper()
	page := p.Open("about:blank")
	var info struct{ TargetInfo struct{ TargetID string } }
	Check(r.t, page.Tab.DevTools("Target.getTargetInfo", nil, &info))
	port, err := os.ReadFile(filepath.Join(browser.Profile(p.Dir), "DevToolsActivePort"))
	Check(r.t, err)
	// The driver's own connection does not keep events in order.
	address := "ws://127.0.0.1:" + strings.Fields(string(port))[0] + "/devtools/page/" + info.TargetInfo.TargetID
	socket, _, err := websocket.Dial(r.t.Context(), address, nil) //nolint:bodyclose // Dial does.
	Check(r.t, err)
	socket.SetReadLimit(har.MaxSize)
	r.t.Cleanup(func() { _ = socket.CloseNow() })

	tab := &recordedTab{
		Recorder: r, socket: socket, frame: info.TargetInfo.TargetID,
		open: map[string]*har.Event{}, answers: map[string]*har.Event{}, waiting: map[int]func(json.RawMessage){},
	}
	r.tabs = append(r.tabs, tab)
	go tab.listen()
	tab.await("Network.enable")
	page.Navigate(url)
	return page
}

// Save writes what has been recorded so far, and returns the file's path. Requests that have not ended are left out.
func (r *Recorder) Save() string {
	r.t.Helper()
	for _, tab := range r.tabs {
		tab.await("Page.getFrameTree")
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	slices.SortStableFunc(r.events, func(a, b har.Event) int { return a.Time.Compare(b.Time) })
	path := filepath.Join(r.t.TempDir(), "recording.har")
	Check(r.t, os.WriteFile(path, hartest.File(r.events), 0o600))
	return path
}

// A recordedTab is guarded by its Recorder's lock.
type recordedTab struct {
	*Recorder
	socket *websocket.Conn
	frame  string
	// load and page are those of the newest load, and next is the one that is on its way.
	load, next int
	page       string
	// open holds the requests and sockets that have not ended, and answers their responses so far.
	open, answers map[string]*har.Event
	// epoch is when the browser's clock was 0.
	epoch   time.Time
	lastID  int
	waiting map[int]func(result json.RawMessage)
	isGone  bool
}

func (t *recordedTab) call(method string, params map[string]any, done func(json.RawMessage)) {
	t.lastID++
	t.waiting[t.lastID] = done
	_ = wsjson.Write(context.Background(), t.socket, map[string]any{"id": t.lastID, "method": method, "params": params}) // listen sees a failure.
}

// await sends a command, and waits until it and all that the events before it led to have been answered.
func (t *recordedTab) await(method string) {
	t.t.Helper()
	t.mu.Lock()
	t.call(method, map[string]any{}, func(json.RawMessage) {})
	t.mu.Unlock()
	Eventually(t.t, "the recorder has caught up", func() bool {
		t.mu.Lock()
		defer t.mu.Unlock()
		return len(t.waiting) == 0 || t.isGone
	})
}

// networkEvent has the members of all the events that matter.
type networkEvent struct {
	RequestID, FrameID, Type, URL string
	Timestamp, WallTime           float64
	Request                       struct {
		Method, URL, PostData string
		HasPostData           bool
		Headers               map[string]string
	}
	Response struct {
		Status, Opcode int
		PayloadData    string
	}
}

func (t *recordedTab) listen() {
	for !t.isGone {
		var m struct {
			ID     int
			Method string
			Params networkEvent
			Result json.RawMessage
		}
		err := wsjson.Read(context.Background(), t.socket, &m)
		t.mu.Lock()
		if done := t.waiting[m.ID]; done != nil {
			done(m.Result)
			delete(t.waiting, m.ID)
		} else {
			t.note(strings.TrimPrefix(m.Method, "Network."), m.Params)
		}
		t.isGone = err != nil
		t.mu.Unlock()
	}
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

func (t *recordedTab) note(kind string, n networkEvent) {
	if n.WallTime > 0 && t.epoch.IsZero() {
		t.epoch = time.Unix(0, 0).Add(seconds(n.WallTime - n.Timestamp))
	}
	now, request := t.epoch.Add(seconds(n.Timestamp)), t.open[n.RequestID]
	switch {
	case kind == "requestWillBeSent":
		t.start(n, now)
	case kind == "webSocketCreated":
		n.Type, n.Request.Method, n.Request.URL = har.WebSocket, http.MethodGet, n.URL
		t.start(n, now)
	case request == nil:
	case kind == "webSocketWillSendHandshakeRequest":
		request.Time, request.Headers = now, headerList(n.Request.Headers)
		t.events = append(t.events, *request)
	case kind == "webSocketFrameSent", kind == "webSocketFrameReceived":
		frame := *request
		frame.Method, frame.Time, frame.Body, frame.Binary = editor.Socket, now, n.Response.PayloadData, n.Response.Opcode != 1
		if kind == "webSocketFrameReceived" {
			frame.Kind = editor.Response
		}
		t.events = append(t.events, frame)
	case kind == "responseReceived":
		response := *request
		response.Kind, response.Status, response.Began, response.Body, response.Missing = editor.Response, n.Response.Status, now, "", true
		if t.answers[n.RequestID] = &response; request.Type == har.Document {
			t.load, t.page = request.Load, request.Page
		}
	case kind == "loadingFinished", kind == "loadingFailed":
		t.end(n.RequestID, now)
	}
}

func headerList(headers map[string]string) (list [][2]string) {
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		list = append(list, [2]string{name, headers[name]})
	}
	return list
}

func (t *recordedTab) start(n networkEvent, now time.Time) {
	t.exchanges++
	e := &har.Event{Load: t.load, Page: t.page, Type: strings.ToLower(n.Type), Exchange: t.exchanges, Time: now}
	e.Traffic = editor.Traffic{Kind: editor.Request, Method: n.Request.Method, URL: n.Request.URL, Headers: headerList(n.Request.Headers), Body: n.Request.PostData}
	switch {
	case e.Type != har.Document:
	case n.FrameID != t.frame:
		e.Type = har.Frame
	default:
		// A redirect is the same request again.
		if t.open[n.RequestID] == nil {
			t.next, t.loads = t.loads, t.loads+1
		}
		e.Load, e.Page = t.next, e.URL
	}
	if t.open[n.RequestID] = e; n.Request.HasPostData && e.Body == "" {
		t.call("Network.getRequestPostData", map[string]any{"requestId": n.RequestID}, func(result json.RawMessage) {
			var reply struct{ PostData string }
			e.Missing = json.Unmarshal(result, &reply) != nil
			e.Body = reply.PostData
		})
	}
}

func (t *recordedTab) end(id string, now time.Time) {
	request, response := t.open[id], t.answers[id]
	delete(t.open, id)
	t.call("Network.getResponseBody", map[string]any{"requestId": id}, func(result json.RawMessage) {
		if t.events = append(t.events, *request); response == nil {
			return
		}
		var reply struct {
			Body          string
			Base64Encoded bool
		}
		response.Missing = json.Unmarshal(result, &reply) != nil
		if response.Time, response.Body = now, reply.Body; reply.Base64Encoded {
			body, _ := base64.StdEncoding.DecodeString(reply.Body)
			response.Body, response.Binary = string(body), !utf8.Valid(body)
		}
		if now.Before(request.Time) {
			response.Time = request.Time
		}
		t.events = append(t.events, *response)
	})
}
