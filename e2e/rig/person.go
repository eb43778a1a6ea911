package rig

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/installer"
	"inkveil/keystore/keyringtest"
)

// Options describes a person. The zero value has Inkveil in Chromium.
type Options struct {
	Kind browser.Kind
	// Server is browser.Options.Server.
	Server string
	// OneRenderer is browser.Options.OneRenderer.
	OneRenderer bool
	// Toolbar is browser.Options.Toolbar.
	Toolbar bool
	// NoExtension gives a person who has never heard of Inkveil.
	NoExtension bool
	// Program is the inkveil that the person starts out with. By default it is Binary.
	Program string
}

// A Person is one user account on one computer.
type Person struct {
	*account
	t testing.TB
}

type account struct {
	// Dir is the account's home folder. It holds the browser's profile and log, and Home.
	Dir string
	// Home is Inkveil's data folder.
	Home    string
	Keyring *keyringtest.Keyring
	Browser *browser.Browser
	// Program is the inkveil that commands run, if it is not Binary.
	Program string

	options Options
	packed  string
}

// NewPerson installs Inkveil in a new account and starts its browser.
func NewPerson(t testing.TB, o Options) *Person {
	t.Helper()
	p := NewAccount(t, o)
	p.Start("")
	return p
}

// NewAccount is NewPerson with the browser not yet started. Both skip the test under -short.
func NewAccount(t testing.TB, o Options) *Person {
	t.Helper()
	Slow(t)
	dir := t.TempDir()
	p := &Person{&account{Dir: dir, Home: filepath.Join(dir, "inkveil"), Program: o.Program, options: o}, t}
	if o.NoExtension {
		p.Keyring = keyringtest.None(t)
	} else {
		p.Keyring = keyringtest.Start(t)
		p.Install()
	}
	t.Cleanup(func() {
		if p.Browser != nil {
			// Nobody needs the profile saved. A host must not outlive its folder.
			p.Browser.Kill()
			p.KillHost()
		}
		if t.Failed() {
			p.logConsole()
		}
	})
	return p
}

// In returns the same person for use in a subtest, whose pages close when it ends.
func (p *Person) In(t testing.TB) *Person { return &Person{p.account, t} }

// Install runs `inkveil install`.
func (p *Person) Install() {
	p.t.Helper()
	if p.options.Kind == browser.Firefox {
		p.Run("install")
	} else {
		p.Run("install", "--user-data-dir", browser.Profile(p.Dir))
	}
}

// ExtensionDir returns the folder that the browser loads the extension from.
func (p *Person) ExtensionDir() string {
	if p.packed != "" {
		return p.packed
	}
	if p.options.Kind == browser.Firefox {
		return installer.ExtensionDir(p.Home, installer.Firefox)
	}
	return installer.ExtensionDir(p.Home, installer.Chrome)
}

// Pack makes the browser's next start load a copy of the extension that, like
// one from a store, has no list of documents and is out of the command line's reach.
func (p *Person) Pack() {
	p.t.Helper()
	packed := filepath.Join(p.Dir, "packed")
	Check(p.t, os.CopyFS(packed, os.DirFS(p.ExtensionDir())))
	Check(p.t, os.Remove(filepath.Join(packed, "protected.json")))
	p.packed = packed
}

// Start starts the browser, after quitting any that runs, at startURL if that is not empty.
func (p *Person) Start(startURL string) {
	p.t.Helper()
	if p.Browser != nil {
		p.Browser.Close()
	}
	o := browser.Options{
		Kind: p.options.Kind, Server: p.options.Server, OneRenderer: p.options.OneRenderer, Toolbar: p.options.Toolbar,
		Dir: p.Dir, Env: p.Keyring.Env(), StartURL: startURL,
	}
	if !p.options.NoExtension {
		o.Extension = p.ExtensionDir()
	}
	var err error
	p.Browser, err = browser.Launch(o)
	Check(p.t, err)
}

// Command prepares to run inkveil as this person.
func (p *Person) Command(args ...string) *exec.Cmd {
	p.t.Helper()
	cmd := exec.Command(cmp.Or(p.Program, Binary(p.t)), args...)
	cmd.Dir = p.Dir
	cmd.Env = append(p.Keyring.Env(), "PATH="+os.Getenv("PATH"), "HOME="+p.Dir, "INKVEIL_HOME="+p.Home)
	return cmd
}

// Run runs inkveil and returns its output.
func (p *Person) Run(args ...string) string {
	p.t.Helper()
	return p.Pipe("", args...)
}

// Pipe is Run with input.
func (p *Person) Pipe(input string, args ...string) string {
	p.t.Helper()
	var messages bytes.Buffer
	cmd := p.Command(args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &messages
	output, err := cmd.Output()
	if err != nil {
		p.t.Fatalf("inkveil %s: %v\n%s", strings.Join(args, " "), err, &messages)
	}
	return string(output)
}

// Protect makes a key for a document, with the flags of `key new`, and returns the invite.
func (p *Person) Protect(address string, flags ...string) string {
	p.t.Helper()
	return strings.TrimSpace(p.Run(append([]string{"key", "new", address}, flags...)...))
}

// Join takes an invite.
func (p *Person) Join(invite string) {
	p.t.Helper()
	p.Pipe(invite+"\n", "key", "join")
}

// Hosts returns the processes that run this person's own copy of the host.
func (p *Person) Hosts() []int {
	var ids []int
	entries, _ := os.ReadDir("/proc") // Without it there is no keychain either, and the test was skipped.
	for _, entry := range entries {
		id, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		program, _ := os.Readlink(fmt.Sprintf("/proc/%d/exe", id)) // Others' processes cannot be read.
		if strings.TrimSuffix(program, " (deleted)") == installer.HostPath(p.Home) {
			ids = append(ids, id)
		}
	}
	return ids
}

// KillHost kills the person's host without warning, and reports whether one was running.
func (p *Person) KillHost() bool {
	p.t.Helper()
	ids := p.Hosts()
	for _, id := range ids {
		if process, err := os.FindProcess(id); err == nil {
			_ = process.Kill() // It may just have ended.
		}
		Eventually(p.t, "the host has ended", func() bool { return !slices.Contains(p.Hosts(), id) })
	}
	return len(ids) > 0
}

// KillWorker ends the extension's service worker, and reports whether it was running.
func (p *Person) KillWorker() bool {
	p.t.Helper()
	running, err := p.Browser.KillWorker()
	Check(p.t, err)
	return running
}

var worthShowing = regexp.MustCompile(`CONSOLE|JavaScript error|FATAL|Received signal|^inkveil`)

// logConsole shows the end of what pages and the extension printed.
func (p *Person) logConsole() {
	log, _ := os.ReadFile(browser.Log(p.Dir)) // A browser that never started has none.
	lines := slices.DeleteFunc(strings.Split(string(log), "\n"), func(line string) bool {
		return !worthShowing.MatchString(line)
	})
	for _, line := range lines[max(0, len(lines)-15):] {
		p.t.Logf("%.400s", line)
	}
}
