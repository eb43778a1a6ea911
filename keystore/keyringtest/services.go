package keyringtest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/godbus/dbus/v5"
)

// A service is one program that provides the Secret Service.
type service interface {
	// launch sets k.daemon, and returns once the keychain can be used.
	launch(k *Keyring)
	lock(k *Keyring) error
}

// Start returns an empty, unlocked GNOME keychain, with one keyring named login.
func Start(t testing.TB) *Keyring {
	t.Helper()
	k := startBus(t, gnome{})
	k.Restart()
	return k
}

// StartPasswordless returns a GNOME keychain as automatic login leaves it: a
// default keyring with no password, which is a text file, and none named login.
// The file starts with the given content, or else empty.
func StartPasswordless(t testing.TB, content ...byte) *Keyring {
	t.Helper()
	k := startBus(t, gnome{noLogin: true})
	if len(content) == 0 {
		content = []byte("[keyring]\ndisplay-name=plain\nctime=0\nmtime=0\nlock-on-idle=false\nlock-after=false\n")
	}
	k.write(k.File(), string(content))
	k.write(filepath.Join(filepath.Dir(k.File()), "default"), "plain")
	k.Restart()
	return k
}

// AddLogin restarts StartPasswordless's keychain with a keyring named login beside the default one.
func (k *Keyring) AddLogin() {
	k.t.Helper()
	k.service = gnome{}
	k.Restart()
}

// DataHome returns the XDG_DATA_HOME under which the keychain keeps its files.
func (k *Keyring) DataHome() string { return filepath.Join(k.dir, ".local", "share") }

// File returns the path of StartPasswordless's keyring.
func (k *Keyring) File() string { return filepath.Join(k.DataHome(), "keyrings", "plain.keyring") }

type gnome struct{ noLogin bool }

func (g gnome) launch(k *Keyring) {
	if g.noLogin {
		k.daemon = k.start("", "gnome-keyring-daemon", "--foreground", "--components=secrets")
		k.await(k.daemon, func() bool { return k.secrets().Call(serviceMethod+"ReadAlias", 0, "default").Err == nil })
		return
	}
	k.daemon = k.start("test", "gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets")
	k.await(k.daemon, func() bool { return k.isLocked("login", false) })
}

func (gnome) lock(k *Keyring) error {
	return k.secrets().Call(serviceMethod+"Lock", 0, []dbus.ObjectPath{collections + "login"}).Err
}

// StartKWallet returns an empty wallet, opened as at login. It skips the test without kwalletd5.
func StartKWallet(t testing.TB) *Keyring {
	t.Helper()
	need(t, "kwalletd5")
	k := startBus(t, kwallet{})
	k.write(filepath.Join(k.dir, ".config", "kwalletrc"), "[Wallet]\nFirst Use=false\nEnabled=true\n")
	k.Restart()
	k.Restart() // the Secret Service shows a new wallet from the next start
	return k
}

type kwallet struct{}

func (kwallet) call(k *Keyring, method string, args ...any) error {
	return k.bus.Object("org.kde.kwalletd5", "/modules/kwalletd5").Call("org.kde.KWallet."+method, 0, args...).Err
}

func (w kwallet) launch(k *Keyring) {
	k.daemon = k.start("", "kwalletd5")
	passwordHash := bytes.Repeat([]byte{1}, 56)
	k.await(k.daemon, func() bool { return w.call(k, "pamOpen", "kdewallet", passwordHash, int32(0)) == nil })
}

func (w kwallet) lock(k *Keyring) error { return w.call(k, "close", "kdewallet", true) }

// StartKeePassXC returns an empty, unlocked database that asks for no
// confirmations. It skips the test without keepassxc.
func StartKeePassXC(t testing.TB) *Keyring {
	t.Helper()
	need(t, "keepassxc")
	k := startBus(t, keePassXC{})
	k.write(k.path("db.key"), "a key file")
	k.write(k.path("db.xml"), emptyDatabase)
	k.write(k.path("keepassxc.ini"), "[FdoSecrets]\nEnabled=true\nConfirmAccessItem=false\nConfirmDeleteItem=false\n"+
		"[GUI]\nCheckForUpdates=false\n[General]\nSingleInstance=false\nUpdateCheckMessageShown=true\n")
	create := k.start("", "keepassxc-cli", "import", "--quiet", "--decryption-time=100",
		"--set-key-file", k.path("db.key"), k.path("db.xml"), k.path("db.kdbx"))
	if err := create.cmd.Wait(); err != nil {
		t.Fatalf("creating a database: %v: %s", err, &create.output)
	}
	k.Restart()
	return k
}

// emptyDatabase exposes its root group to the Secret Service.
const emptyDatabase = `<KeePassFile><Meta><DatabaseName>db</DatabaseName><CustomData><Item>
<Key>FDO_SECRETS_EXPOSED_GROUP</Key><Value>{01010101-0101-0101-0101-010101010101}</Value></Item></CustomData></Meta>
<Root><Group><UUID>AQEBAQEBAQEBAQEBAQEBAQ==</UUID><Name>Root</Name></Group></Root></KeePassFile>`

type keePassXC struct{}

func (keePassXC) launch(k *Keyring) {
	k.daemon = k.start("\n", "keepassxc", "--config", k.path("keepassxc.ini"), "--keyfile", k.path("db.key"), "--pw-stdin", k.path("db.kdbx"))
	k.await(k.daemon, func() bool { return k.isLocked("db", false) })
}

func (keePassXC) lock(k *Keyring) error {
	const name = "org.keepassxc.KeePassXC.MainWindow"
	// It declines while it is saving.
	k.await(k.daemon, func() bool {
		return k.bus.Object(name, "/keepassxc").Call(name+".lockAllDatabases", 0).Err == nil && k.isLocked("db", true)
	})
	return nil
}

func need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed; `make test-deps` installs it on Debian", program)
	}
}

func (k *Keyring) isLocked(collection dbus.ObjectPath, want bool) bool {
	locked, err := k.bus.Object(secretService, collections+collection).GetProperty("org.freedesktop.Secret.Collection.Locked")
	return err == nil && locked.Value() == want
}

func (k *Keyring) secrets() dbus.BusObject {
	return k.bus.Object(secretService, "/org/freedesktop/secrets")
}

func (k *Keyring) path(name string) string { return filepath.Join(k.dir, name) }

func (k *Keyring) write(path, content string) {
	k.t.Helper()
	err := os.MkdirAll(filepath.Dir(path), 0o700)
	if err == nil {
		err = os.WriteFile(path, []byte(content), 0o600)
	}
	if err != nil {
		k.t.Fatal(err)
	}
}
