// Package recipes tests recipes against real editors, which `make test-deps` installs. Their pages and servers are in apps.
package recipes

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path"
	"testing"

	"inkveil/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// A server is one of the editors in apps, running.
type server struct {
	name string
	url  *url.URL
}

func startServer(t *testing.T, name string) *server {
	t.Helper()
	rig.Slow(t)
	if _, err := os.Stat("node_modules"); err != nil {
		t.Fatal("the editors are not installed; run: make test-deps")
	}
	var log bytes.Buffer
	node := exec.Command("node", "apps/server.js", name)
	node.Stderr = &log
	// The server ends when its input does.
	input, err := node.StdinPipe()
	rig.Check(t, err)
	output, err := node.StdoutPipe()
	rig.Check(t, err)
	rig.Check(t, node.Start())
	t.Cleanup(func() {
		input.Close()
		if err := node.Wait(); t.Failed() {
			t.Logf("%s (%v):\n%.6000s", name, err, log.Bytes())
		}
	})
	var port int
	_, err = fmt.Fscanln(output, &port)
	rig.Check(t, err)
	return &server{name, &url.URL{Scheme: "http", Host: fmt.Sprint("127.0.0.1:", port)}}
}

// A note is what a server keeps of a document.
type note struct {
	Text     string
	Revision int
	// All is JSON, and includes the history.
	All string
}

func (s *server) stored(t *testing.T, address string) (n note) {
	t.Helper()
	page, err := url.Parse(address)
	rig.Check(t, err)
	response, err := http.Get(s.url.String() + "/stored/" + path.Base(page.Path))
	rig.Check(t, err)
	defer response.Body.Close()
	rig.Check(t, json.NewDecoder(response.Body).Decode(&n))
	return n
}
