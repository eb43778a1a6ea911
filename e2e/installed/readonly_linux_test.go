package installed

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"inkveil/e2e/rig"
	"inkveil/installer"
	"inkveil/internal/effort"
)

const nobody = 65534

// TestReadOnly runs the program as nobody if need be: permissions do not bind root.
func TestReadOnly(t *testing.T) {
	effort.Slow(t)
	top, err := os.MkdirTemp("", "readonly") // nobody cannot enter t.TempDir
	rig.Check(t, err)
	dir := filepath.Join(top, "user")
	home, program := filepath.Join(dir, "inkveil"), filepath.Join(top, "inkveil")
	setWritable := func(root string, bit fs.FileMode) {
		rig.Check(t, filepath.Walk(root, func(path string, info fs.FileInfo, err error) error {
			if err != nil {
				return err
			}
			return os.Chmod(path, info.Mode()&^0o222|bit)
		}))
	}
	t.Cleanup(func() { setWritable(top, 0o200); os.RemoveAll(top) })
	rig.Check(t, errors.Join(os.Chmod(top, 0o755), os.Mkdir(dir, 0o700), exec.Command("install", rig.Binary(t), program).Run()))
	var credential *syscall.Credential
	if os.Geteuid() == 0 {
		credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		rig.Check(t, os.Chown(dir, nobody, nobody))
	}
	inkveil := func(command string) *exec.Cmd {
		cmd := exec.Command(program, command)
		cmd.Dir, cmd.SysProcAttr = dir, &syscall.SysProcAttr{Credential: credential}
		cmd.Env = []string{"HOME=" + dir, "INKVEIL_HOME=" + home, "DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(dir, "no-bus")}
		return cmd
	}
	says(t, inkveil("install"), 0)

	// The doctor's exit code is 1 throughout, for want of a keychain.
	setWritable(dir, 0)
	says(t, inkveil("install"), 0, "^Installed .*Chromium.*Firefox")
	says(t, inkveil("doctor"), 1, "^warning +folder", "^warning +extension .*cannot be told of a new key", "^ok +host", "1 of .* checks failed")

	for _, path := range []string{
		installer.HostPath(home),
		filepath.Join(installer.ExtensionDir(home, installer.Chrome), "worker", "main.js"),
		filepath.Join(dir, ".config", "chromium", "NativeMessagingHosts", "org.inkveil.host.json"),
	} {
		rig.Check(t, os.Chmod(path, 0))
		advice := "make the folder " + filepath.Dir(path) + " writable, then run `inkveil install`"
		says(t, inkveil("doctor"), 1, "^FAILED .*"+advice)
		says(t, inkveil("install"), 1, advice)
		rig.Check(t, os.Chmod(filepath.Dir(path), 0o700))
		says(t, inkveil("install"), 0)
		says(t, inkveil("doctor"), 1, "1 of .* checks failed")
	}
}
