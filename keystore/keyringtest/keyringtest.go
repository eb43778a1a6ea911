// Package keyringtest runs a real Secret Service, gnome-keyring on a private
// D-Bus, so that tests never reach the keychain of whoever runs them.
//
// Give Keyring.Env to child processes, or call Keyring.Use for the test's own.
// Only Linux can redirect the keychain; elsewhere the test is skipped.
package keyringtest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"
)

const (
	addressVariable = "DBUS_SESSION_BUS_ADDRESS"
	secretService   = "org.freedesktop.secrets"
	loginCollection = dbus.ObjectPath("/org/freedesktop/secrets/collection/login")
	startTimeout    = 30 * time.Second
)

// The bus can activate no services, so a stopped keyring stays stopped and a
// locked one has no prompter: its prompts end at once, dismissed.
const busConfig = `<busconfig>
  <type>session</type>
  <listen>%s</listen>
  <policy context="default">
    <allow send_destination="*"/>
    <allow receive_sender="*"/>
    <allow own="*"/>
  </policy>
</busconfig>`

// A Keyring is one login session's keychain. It ends with the test. Call its
// methods from the test's goroutine.
type Keyring struct {
	t      testing.TB
	dir    string
	bus    *dbus.Conn
	daemon *process

	passwordless bool
}

// None returns a session with no bus, and so no keychain. Only Env and Use apply to it.
func None(t testing.TB) *Keyring {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("only Linux can keep a test away from the real keychain")
	}
	// t.TempDir can be too long for a socket's name.
	dir, err := os.MkdirTemp("", "keyring")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return &Keyring{t: t, dir: dir}
}

// Start returns an empty, unlocked keychain.
func Start(t testing.TB) *Keyring {
	t.Helper()
	k := startBus(t)
	k.Restart()
	return k
}

// StartPasswordless returns a keychain as automatic login leaves it: a default
// keyring with no password, which is a text file, and none named login. The file
// starts with the given content, or else empty.
func StartPasswordless(t testing.TB, content ...byte) *Keyring {
	t.Helper()
	k := startBus(t)
	k.passwordless = true
	if len(content) == 0 {
		content = []byte(emptyKeyring)
	}
	err := errors.Join(os.MkdirAll(filepath.Dir(k.File()), 0o700), os.WriteFile(k.File(), content, 0o600),
		os.WriteFile(filepath.Join(filepath.Dir(k.File()), "default"), []byte("plain"), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	k.Restart()
	return k
}

const emptyKeyring = "[keyring]\ndisplay-name=plain\nctime=0\nmtime=0\nlock-on-idle=false\nlock-after=false\n"

// DataHome returns the XDG_DATA_HOME under which the keychain keeps its files.
func (k *Keyring) DataHome() string { return filepath.Join(k.dir, ".local", "share") }

// File returns the path of StartPasswordless's keyring.
func (k *Keyring) File() string { return filepath.Join(k.DataHome(), "keyrings", "plain.keyring") }

func startBus(t testing.TB) *Keyring {
	t.Helper()
	k := None(t)
	config := filepath.Join(k.dir, "bus.conf")
	if err := os.WriteFile(config, fmt.Appendf(nil, busConfig, k.address()), 0o600); err != nil {
		t.Fatal(err)
	}
	bus := k.start("", "dbus-daemon", "--nofork", "--config-file="+config)
	t.Cleanup(bus.stop)
	k.await(bus, func() (ready bool) {
		var err error
		k.bus, err = dbus.Connect(k.address())
		return err == nil
	})
	t.Cleanup(func() {
		k.daemon.stop()
		_ = k.bus.Close()
	})
	return k
}

// Env returns the variables that point a child process at this keychain.
func (k *Keyring) Env() []string { return []string{addressVariable + "=" + k.address()} }

// Use points this process at the keychain until the test ends. Like
// testing.T.Setenv, it cannot be used in parallel tests.
func (k *Keyring) Use() *Keyring {
	k.t.Setenv(addressVariable, k.address())
	// go-keyring would otherwise stay on the bus that it last used.
	if shared, err := dbus.SessionBus(); err == nil {
		_ = shared.Close()
	}
	return k
}

// Lock locks the keychain, as if the user then dismissed every prompt.
func (k *Keyring) Lock() {
	k.t.Helper()
	call := k.bus.Object(secretService, "/org/freedesktop/secrets").
		Call("org.freedesktop.Secret.Service.Lock", 0, []dbus.ObjectPath{loginCollection})
	if call.Err != nil {
		k.t.Fatalf("locking the keyring: %v", call.Err)
	}
}

// Hang makes every call wait, as an unanswered prompt does, until Resume.
func (k *Keyring) Hang() { k.t.Helper(); k.pause(true) }

// Resume undoes Hang.
func (k *Keyring) Resume() { k.t.Helper(); k.pause(false) }

func (k *Keyring) pause(paused bool) {
	k.t.Helper()
	if err := setPaused(k.daemon.cmd.Process, paused); err != nil {
		k.t.Fatal(err)
	}
}

// Stop ends the Secret Service and leaves the bus running.
func (k *Keyring) Stop() {
	k.t.Helper()
	k.daemon.stop()
	k.await(nil, func() bool {
		var owned bool
		return k.bus.BusObject().Call("org.freedesktop.DBus.NameHasOwner", 0, secretService).Store(&owned) == nil && !owned
	})
}

// Restart undoes Lock, Hang and Stop. The secrets are kept.
func (k *Keyring) Restart() {
	k.t.Helper()
	k.Stop()
	if k.passwordless {
		k.daemon = k.start("", "gnome-keyring-daemon", "--foreground", "--components=secrets")
		k.await(k.daemon, func() bool {
			return k.bus.Object(secretService, "/org/freedesktop/secrets").Call("org.freedesktop.Secret.Service.ReadAlias", 0, "default").Err == nil
		})
		return
	}
	k.daemon = k.start("test", "gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets")
	k.await(k.daemon, func() bool {
		locked, err := k.bus.Object(secretService, loginCollection).GetProperty("org.freedesktop.Secret.Collection.Locked")
		return err == nil && locked.Value() == false
	})
}

func (k *Keyring) address() string {
	return "unix:path=" + dbus.EscapeBusAddressValue(filepath.Join(k.dir, "bus"))
}

type process struct {
	cmd    *exec.Cmd
	output bytes.Buffer
}

func (k *Keyring) start(stdin, name string, args ...string) *process {
	k.t.Helper()
	p := &process{cmd: exec.Command(name, args...)}
	p.cmd.Env = append(k.Env(), "PATH="+os.Getenv("PATH"), "HOME="+k.dir, "XDG_RUNTIME_DIR="+k.dir)
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = strings.NewReader(stdin), &p.output, &p.output
	p.cmd.SysProcAttr = dieWithParent()
	if err := p.cmd.Start(); err != nil {
		k.t.Fatalf("%v; install the packages dbus and gnome-keyring", err)
	}
	return p
}

func (p *process) stop() {
	if p != nil && p.cmd.ProcessState == nil {
		_ = p.cmd.Process.Kill()
		_ = p.cmd.Wait()
	}
}

// await polls until ready, and otherwise fails with what p printed.
func (k *Keyring) await(p *process, ready func() bool) {
	k.t.Helper()
	for deadline := time.Now().Add(startTimeout); !ready(); time.Sleep(5 * time.Millisecond) {
		if time.Now().Before(deadline) {
			continue
		}
		if p == nil {
			k.t.Fatal("the Secret Service did not leave the bus")
		}
		p.stop()
		k.t.Fatalf("%s did not become ready: %s", p.cmd.Path, &p.output)
	}
}
