package etherpad

import (
	"bytes"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strconv"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"github.com/coder/websocket"
)

// A line is one person's way to the server. It records what they send, can lose packets, and can be cut.
type line struct {
	*httptest.Server

	mu          sync.Mutex
	down        bool
	connections []net.Conn
	requests    []string
	loses       func(packet) bool
}

// A packet is one of engine.io's, on either transport.
type packet struct {
	text     string
	fromPage bool
	carrier  *http.Request
}

// newLine gives the server another port. People who share a pad by its address share a line.
func (s *server) newLine(t *testing.T) *line {
	l := &line{}
	proxy := httputil.NewSingleHostReverseProxy(s.url)
	proxy.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	proxy.ModifyResponse = l.filterReply
	l.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if isUp := l.record(r.Method + " " + r.URL.String() + " " + string(body)); !isUp {
			panic(http.ErrAbortHandler)
		}
		switch r.URL.Query().Get("transport") {
		case "websocket":
			l.relay(w, r, "ws://"+s.url.Host+r.URL.RequestURI())
			return
		case "polling":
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
		l.setDown(true)
		l.Close()
	})
	return l
}

func (l *line) record(request string) (isUp bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.requests = append(l.requests, request)
	return !l.down
}

// relay carries a WebSocket until either end closes it.
func (l *line) relay(w http.ResponseWriter, r *http.Request, address string) {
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
			if !l.isLost(packet{string(text), from == page, r}) && to.Write(r.Context(), kind, text) != nil {
				return
			}
		}
	}
	go carry(upstream, page)
	carry(page, upstream)
}

func (l *line) filterReply(reply *http.Response) error {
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
func (l *line) filter(body []byte, fromPage bool, r *http.Request) (kept []byte) {
	for rest := string(body); rest != ""; {
		count, after, _ := strings.Cut(rest, ":")
		units := utf16.Encode([]rune(after))
		length, err := strconv.Atoi(count)
		if err != nil || length > len(units) {
			return body
		}
		text := string(utf16.Decode(units[:length]))
		rest = after[len(text):]
		if l.isLost(packet{text, fromPage, r}) {
			count, text = "1", "6"
		}
		kept = append(kept, count+":"+text...)
	}
	return kept
}

func (l *line) isLost(p packet) bool {
	l.mu.Lock()
	loses := l.loses
	l.mu.Unlock()
	return loses != nil && loses(p)
}

// lose makes the line drop, without a word to either end, the packets that a function picks.
func (l *line) lose(picks func(packet) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.loses = picks
}

// setDown also ends the open WebSockets, which a browser's offline switch leaves alone.
func (l *line) setDown(down bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.down = down; down {
		for _, c := range l.connections {
			c.Close()
		}
		l.connections = nil
	}
}

// sent returns the requests and WebSocket packets so far that hold a text.
func (l *line) sent(text string) (found []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, request := range l.requests {
		if strings.Contains(request, text) {
			found = append(found, request)
		}
	}
	return found
}
