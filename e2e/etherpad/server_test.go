// Package etherpad tests Inkveil against a real Etherpad, which `make test-deps` installs.
package etherpad

import (
	"bytes"
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"inkveil/e2e/internal/line"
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
	rig.Slow(t)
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

func (s *server) newLine(t *testing.T) *line.Line { return line.New(t, s.url) }

// call decodes the data that Etherpad's HTTP API returns.
func (s *server) call(t *testing.T, function string, query url.Values, data any) {
	t.Helper()
	key, err := os.ReadFile(filepath.Join(s.dir, "APIKEY.txt"))
	rig.Check(t, err)
	query.Set("apikey", string(key))
	response, err := http.Get(s.url.String() + "/api/1.2.13/" + function + "?" + query.Encode())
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
