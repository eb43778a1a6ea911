package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"inkveil/keystore/keyringtest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"inkveil": main}) }

// TestScripts runs testdata/*.txtar. A script starts with an empty home folder
// and no keychain, and has these commands besides testscript's own:
//
//	exits N ARGS...   run inkveil and expect exit code N
//	keyring ACTION    start, lock, stop or restart this machine's keychain
//	machine NAME      go to another machine, with its own home folder and keychain
//	replace FILE REGEXP TEXT
func TestScripts(t *testing.T) {
	keyringtest.None(t) // skips where the real keychain cannot be avoided
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			m := &machines{t: env.T().(testing.TB), work: env.WorkDir, keyrings: map[string]*keyringtest.Keyring{}}
			env.Values[machinesKey{}] = m
			m.enter("home", env.Setenv)
			env.Setenv("DOC", "https://docs.google.com/document/d/1ExampleExampleExampleExampleExampleExample0/edit")
			env.Setenv("OTHER", "https://docs.google.com/document/d/1OtherOtherOtherOtherOtherOtherOtherOther000/edit")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": scriptExits, "keyring": scriptKeyring, "machine": scriptMachine, "replace": scriptReplace,
		},
	})
}

type machinesKey struct{}

type machines struct {
	t        testing.TB
	work     string
	current  string
	keyrings map[string]*keyringtest.Keyring
}

func (m *machines) enter(name string, setenv func(name, value string)) {
	if m.current = name; m.keyrings[name] == nil {
		m.keyrings[name] = keyringtest.None(m.t)
	}
	setenv("HOME", filepath.Join(m.work, name))
	setenv("INKVEIL_HOME", filepath.Join(m.work, name, "inkveil"))
	for _, variable := range m.keyrings[name].Env() {
		key, value, _ := strings.Cut(variable, "=")
		setenv(key, value)
	}
}

func scriptMachine(ts *testscript.TestScript, _ bool, args []string) {
	ts.Value(machinesKey{}).(*machines).enter(args[0], ts.Setenv)
}

func scriptKeyring(ts *testscript.TestScript, _ bool, args []string) {
	m := ts.Value(machinesKey{}).(*machines)
	switch keyring := m.keyrings[m.current]; args[0] {
	case "start":
		m.keyrings[m.current] = keyringtest.Start(m.t)
		m.enter(m.current, ts.Setenv)
	case "lock":
		keyring.Lock()
	case "stop":
		keyring.Stop()
	case "restart":
		keyring.Restart()
	default:
		ts.Fatalf("unknown action %q", args[0])
	}
}

func scriptExits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("inkveil", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit code %s", err, args[0])
	}
}

func scriptReplace(ts *testscript.TestScript, _ bool, args []string) {
	text := regexp.MustCompile(args[1]).ReplaceAllLiteralString(ts.ReadFile(args[0]), args[2])
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}
