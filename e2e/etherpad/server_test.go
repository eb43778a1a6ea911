// Package etherpad tests Inkveil against a real Etherpad, which `make test-deps` installs.
package etherpad

import (
	"bytes"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"inkveil/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// welcome is set in settings.json.
const welcome = "The server wrote this welcome."

// A server is a running Etherpad.
type server struct {
	url *url.URL
	dir string
}

func startServer(t *testing.T) *server {
	t.Helper()
	if _, err := os.Stat("node_modules"); err != nil {
		t.Fatal("Etherpad is not installed; run: make test-deps")
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	rig.Check(t, err)
	s := &server{url: &url.URL{Scheme: "http", Host: free.Addr().String()}, dir: t.TempDir()}
	rig.Check(t, free.Close())

	var log bytes.Buffer
	node := exec.Command("node", "start.js", s.dir)
	node.Env = append(os.Environ(), "PORT="+s.url.Port(), "NODE_ENV=development")
	node.Stdout, node.Stderr = &log, &log
	// The server ends when its input does.
	input, err := node.StdinPipe()
	rig.Check(t, err)
	rig.Check(t, node.Start())
	exited := make(chan error, 1)
	go func() { exited <- node.Wait() }()
	t.Cleanup(func() {
		input.Close()
		if err := <-exited; t.Failed() {
			t.Logf("Etherpad (%v):\n%.6000s", err, log.Bytes())
		}
	})
	rig.Eventually(t, "Etherpad to start", func() bool {
		if len(exited) > 0 {
			t.Fatal("Etherpad ended")
		}
		response, err := http.Get(s.url.String() + "/api")
		return err == nil && response.Body.Close() == nil
	})
	return s
}

// call decodes the data that Etherpad's HTTP API returns.
func (s *server) call(t *testing.T, function string, query url.Values, data any) {
	t.Helper()
	key, err := os.ReadFile(filepath.Join(s.dir, "APIKEY.txt"))
	rig.Check(t, err)
	query.Set("apikey", string(key))
	response, err := http.Get(s.url.String() + "/api/1/" + function + "?" + query.Encode())
	rig.Check(t, err)
	defer response.Body.Close()
	rig.Check(t, json.NewDecoder(response.Body).Decode(&struct{ Data any }{data}))
}

func (s *server) revision(t *testing.T, pad string) int {
	t.Helper()
	var data struct{ Revisions int }
	s.call(t, "getRevisionsCount", url.Values{"padID": {pad}}, &data)
	return data.Revisions
}

// stored returns a pad's text as the server has it. Without a revision, lists would come formatted.
func (s *server) stored(t *testing.T, pad string) string {
	t.Helper()
	var data struct{ Text struct{ Text string } }
	s.call(t, "getText", url.Values{"padID": {pad}, "rev": {strconv.Itoa(s.revision(t, pad))}}, &data)
	return data.Text.Text
}

// database returns the database file, once it holds a pad's newest revision.
func (s *server) database(t *testing.T, pad string) (file string) {
	t.Helper()
	revision := s.revision(t, pad)
	rig.Eventually(t, "the database to be written", func() bool {
		content, err := os.ReadFile(filepath.Join(s.dir, "var", "dirty.db"))
		file = string(content)
		return err == nil && strings.Contains(file, `"pad:`+pad+":revs:"+strconv.Itoa(revision)+`"`)
	})
	return file
}

// A line is one person's way to the server. It records their requests, and can be cut.
type line struct {
	*httptest.Server

	mu          sync.Mutex
	down        bool
	connections []net.Conn
	requests    []string
}

// newLine gives the server another port. People who share a pad by its address share a line.
func (s *server) newLine(t *testing.T) *line {
	l := &line{}
	proxy := httputil.NewSingleHostReverseProxy(s.url)
	proxy.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	l.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		l.mu.Lock()
		l.requests = append(l.requests, r.Method+" "+r.URL.String()+" "+string(body))
		down := l.down
		l.mu.Unlock()
		if down {
			panic(http.ErrAbortHandler)
		}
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

// sent returns the requests so far that hold a text.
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
