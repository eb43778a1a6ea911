// Package line stands between a browser and an editor's real server in tests.
package line

import (
	"bytes"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"github.com/coder/websocket"
)

// A Line is one person's way to the server. It records what they send, can lose packets, and can be cut.
type Line struct {
	*httptest.Server

	mu          sync.Mutex
	down        bool
	connections []net.Conn
	requests    []string
	loses       func(Packet) bool
	forbidden   string
}

// A Packet is a WebSocket message, or one of engine.io's by polling.
type Packet struct {
	Text     string
	FromPage bool
	Carrier  *http.Request
}

// New gives a server another port. People who share a document by its address share a line.
func New(t testing.TB, server *url.URL) *Line {
	l := &Line{}
	proxy := httputil.NewSingleHostReverseProxy(server)
	proxy.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	proxy.ModifyResponse = l.filterReply
	l.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if isUp := l.record(r.Method + " " + r.URL.String() + " " + string(body)); !isUp {
			panic(http.ErrAbortHandler)
		}
		switch {
		case l.forbids(r.URL.Path):
			w.WriteHeader(http.StatusForbidden)
			return
		case strings.EqualFold(r.Header.Get("Upgrade"), "websocket"):
			l.relay(w, r, "ws://"+server.Host+r.URL.RequestURI())
			return
		case r.URL.Query().Get("transport") == "polling":
			r.Header.Del("Accept-Encoding")
			body = l.filter(body, true, r)
		}
		r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
		proxy.ServeHTTP(w, r)
	}))
	l.Config.ConnState = func(c net.Conn, state http.ConnState) {
		l.mu.Lock()
		defer l.mu.Unlock()
		if state == http.StateNew {
			l.connections = append(l.connections, c)
		}
	}
	l.Start()
	t.Cleanup(func() {
		l.SetDown(true)
		l.Close()
	})
	return l
}

func (l *Line) record(request string) (isUp bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.requests = append(l.requests, request)
	return !l.down
}

// relay carries a WebSocket until either end closes it.
func (l *Line) relay(w http.ResponseWriter, r *http.Request, address string) {
	options := &websocket.DialOptions{HTTPHeader: http.Header{"Cookie": r.Header["Cookie"]}}
	upstream, _, err := websocket.Dial(r.Context(), address, options) //nolint:bodyclose // Dial closes it.
	if err != nil {
		w.WriteHeader(http.StatusBadGateway)
		return
	}
	defer upstream.CloseNow() //nolint:errcheck // It may be closed already.
	page, err := websocket.Accept(w, r, nil)
	if err != nil {
		return
	}
	carry := func(from, to *websocket.Conn) {
		defer to.CloseNow() //nolint:errcheck // It may be closed already.
		from.SetReadLimit(-1)
		for {
			kind, text, err := from.Read(r.Context())
			if err != nil || from == page && !l.record(string(text)) {
				return
			}
			if !l.isLost(Packet{string(text), from == page, r}) && to.Write(r.Context(), kind, text) != nil {
				return
			}
		}
	}
	go carry(upstream, page)
	carry(page, upstream)
}

func (l *Line) filterReply(reply *http.Response) error {
	r := reply.Request
	if r.Method != http.MethodGet || r.URL.Query().Get("transport") != "polling" || reply.StatusCode != http.StatusOK {
		return nil
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	body = l.filter(body, false, r)
	reply.Body, reply.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
	reply.Header.Del("Content-Length")
	return err
}

// filter puts a packet that means nothing in place of each that a polling body loses.
func (l *Line) filter(body []byte, fromPage bool, r *http.Request) (kept []byte) {
	for rest := string(body); rest != ""; {
		count, after, _ := strings.Cut(rest, ":")
		units := utf16.Encode([]rune(after))
		length, err := strconv.Atoi(count)
		if err != nil || length > len(units) {
			return body
		}
		text := string(utf16.Decode(units[:length]))
		rest = after[len(text):]
		if l.isLost(Packet{text, fromPage, r}) {
			count, text = "1", "6"
		}
		kept = append(kept, count+":"+text...)
	}
	return kept
}

func (l *Line) isLost(p Packet) bool {
	l.mu.Lock()
	loses := l.loses
	l.mu.Unlock()
	return loses != nil && loses(p)
}

// Lose makes the line drop, without a word to either end, the packets that a function picks.
func (l *Line) Lose(picks func(Packet) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.loses = picks
}

// Forbid has the line answer 403 for the paths that end so.
func (l *Line) Forbid(end string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.forbidden = end
}

func (l *Line) forbids(path string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.forbidden != "" && strings.HasSuffix(path, l.forbidden)
}

// SetDown also ends the open WebSockets, which a browser's offline switch leaves alone.
func (l *Line) SetDown(down bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.down = down; down {
		for _, c := range l.connections {
			c.Close()
		}
		l.connections = nil
	}
}

// Sent returns the requests and WebSocket packets so far that hold a text.
func (l *Line) Sent(text string) (found []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, request := range l.requests {
		if strings.Contains(request, text) {
			found = append(found, request)
		}
	}
	return found
}
