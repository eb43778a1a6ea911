// Package keyringtest runs a real Secret Service on a private D-Bus,
// so that tests never reach the keychain of whoever runs them.
//
// Give Keyring.Env to child processes, or call Keyring.Use for the test's own.
// Only Linux can redirect the keychain; elsewhere the test is skipped.
package keyringtest

import (
	"bytes"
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
	serviceMethod   = "org.freedesktop.Secret.Service."
	collections     = dbus.ObjectPath("/org/freedesktop/secrets/collection/")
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
	t       testing.TB
	dir     string
	bus     *dbus.Conn
	daemon  *process
	service service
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

func startBus(t testing.TB, s service) *Keyring {
	t.Helper()
	k := None(t)
	k.service = s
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

// Lock locks the keychain. GNOME's login keyring then acts as if the user dismissed
// every prompt; the other services' prompts stay unanswered.
func (k *Keyring) Lock() {
	k.t.Helper()
	if err := k.service.lock(k); err != nil {
		k.t.Fatalf("locking the keyring: %v", err)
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

// Restart undoes Lock, Hang and Stop. The secrets are kept, but KWallet and
// KeePassXC may save them late: Lock those first.
func (k *Keyring) Restart() {
	k.t.Helper()
	k.Stop()
	k.service.launch(k)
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
	p.cmd.Env = append(k.Env(), "PATH="+os.Getenv("PATH"), "HOME="+k.dir, "XDG_RUNTIME_DIR="+k.dir, "QT_QPA_PLATFORM=offscreen")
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
