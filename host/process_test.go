package host

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/keystore/keyringtest"
	"inkveil/state"
)

const (
	firstDoc  = "https://docs.google.com/document/d/1FirstDocumentFirstDocumentFirstDocument0001"
	secondDoc = "https://docs.google.com/document/d/1SecondDocumentSecondDocumentSecondDocumen02"
)

var binaryFolder string

var buildBinary = sync.OnceValues(func() (string, error) {
	binary := filepath.Join(binaryFolder, "inkveil")
	if out, err := exec.Command("go", "build", "-ldflags=-s", "-o", binary, "inkveil/cmd/inkveil").CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return binary, nil
})

func TestMain(m *testing.M) {
	var err error
	if binaryFolder, err = os.MkdirTemp("", "inkveil-host"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binaryFolder)
	m.Run()
}

// A machine has the built binary, a data folder and a real keychain of its own.
type machine struct {
	t        *testing.T
	home     string
	keychain *keyringtest.Keyring
}

func newMachine(t *testing.T) *machine {
	t.Parallel()
	return &machine{t: t, home: filepath.Join(t.TempDir(), "data"), keychain: keyringtest.Start(t)}
}

func (m *machine) command(args ...string) *exec.Cmd {
	binary, err := buildBinary()
	if err != nil {
		m.t.Fatal(err)
	}
	cmd := exec.Command(binary, args...)
	cmd.Env = append(m.keychain.Env(), "INKVEIL_HOME="+m.home, "HOME="+filepath.Dir(m.home))
	return cmd
}

func (m *machine) run(stdin string, args ...string) string {
	m.t.Helper()
	out, _ := m.runSaying(stdin, args...)
	return out
}

// runSaying is run that also returns the messages.
func (m *machine) runSaying(stdin string, args ...string) (output, messages string) {
	m.t.Helper()
	var stderr bytes.Buffer
	cmd := m.command(args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		m.t.Fatalf("%v: %v: %s", args, err, &stderr)
	}
	return string(out), stderr.String()
}

// waitUntilCounted waits for a host to write the symbols of firstDoc to the database.
func (m *machine) waitUntilCounted(symbols string) {
	m.t.Helper()
	name := "gdocs:" + path.Base(firstDoc)
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(100 * time.Millisecond) {
		counts, err := state.Open(m.home).Counts(name)
		if err == nil && !strings.ContainsFunc(symbols, func(r rune) bool {
			i, _ := cipher.SymbolIndex(uint16(r))
			return counts[i] == 0
		}) {
			return
		}
	}
	m.t.Fatal("the host never wrote its counts")
}

// A process is a running host, seen from the browser's side.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	in     io.WriteCloser
	out    io.Reader
	stderr bytes.Buffer
	lastID int
}

func (m *machine) startHost(args ...string) *process {
	if args == nil {
		args = []string{"chrome-extension://abcdefghijklmnopabcdefghijklmnop/"}
	}
	p := &process{t: m.t, cmd: m.command(args...)}
	p.in, _ = p.cmd.StdinPipe()
	p.out, _ = p.cmd.StdoutPipe()
	p.cmd.Stderr = &p.stderr
	if err := p.cmd.Start(); err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(func() {
		_ = p.cmd.Process.Kill()
		_ = p.cmd.Wait()
	})
	return p
}

type members = map[string]any

func (p *process) send(op string, m members) {
	p.t.Helper()
	p.lastID++
	message := members{"v": Protocol, "id": p.lastID, "op": op, "session": 1, "deadline": 60_000}
	maps.Copy(message, m)
	encoded, _ := json.Marshal(message)
	if _, err := p.in.Write(framed(string(encoded))); err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) call(op string, m members) *rawjson.Value {
	p.t.Helper()
	p.send(op, m)
	answer, err := readReply(p.out)
	if id, _ := answer.Get("id").Int(); err != nil || id != p.lastID {
		p.t.Fatalf("%s: %s, %v", op, answer, err)
	}
	return answer
}

// stop closes the host's input, as a browser does, and checks that it wrote nothing more.
func (p *process) stop() {
	p.t.Helper()
	p.in.Close()
	rest, _ := io.ReadAll(p.out)
	if err := p.cmd.Wait(); err != nil || len(rest) > 0 || p.stderr.Len() > 0 {
		p.t.Errorf("the host ended with %v, output %q and log %q", err, rest, &p.stderr)
	}
}

func loadOf(address, stored string) members {
	chunk := fmt.Sprintf(`[{"ty":"is","ibi":1,"s":%s}]`, rawjson.NewText(stored))
	return members{"kind": "load", "url": address, "body": `{"revision":1,"ended":true,"chunks":[` + chunk + `]}`}
}

func saveOf(address, typed string) members {
	bundles := fmt.Sprintf(`[{"commands":[{"ty":"is","ibi":1,"s":%s}],"sid":"s","reqId":0}]`, rawjson.NewText(typed))
	return members{"kind": "request", "method": "POST", "url": address + "/save", "body": "rev=1&bundles=" + url.QueryEscape(bundles)}
}

// open starts session 1 on a protected document and returns the verdict on its load.
func (p *process) open(address, stored string) *rawjson.Value {
	p.t.Helper()
	if opened := p.call("open", members{"address": address + "/edit"}); opened.Get("protected").String() != "true" {
		p.t.Fatalf("not protected: %s", opened)
	}
	return p.call("traffic", loadOf(address, stored))
}

// save returns the text that the server would get.
func (p *process) save(address, typed string) string {
	p.t.Helper()
	verdict := p.call("traffic", saveOf(address, typed))
	body, _ := url.ParseQuery(verdict.Get("body").Text())
	bundles, err := rawjson.Parse(body.Get("bundles"))
	if err != nil {
		p.t.Fatalf("not rewritten: %s", verdict)
	}
	return bundles.At(0).Get("commands").At(0).Get("s").Text()
}

func errorCode(answer *rawjson.Value) string { return answer.Get("error").Get("code").Text() }

func noticeCodes(answer *rawjson.Value) (codes []string) {
	for _, notice := range answer.Get("notices").List() {
		codes = append(codes, notice.Get("code").Text())
	}
	return codes
}
