package installed

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/installer"
)

// Both browsers start a host by the path in its manifest, as this test does.
func TestHostThatIsALinkKeepsToItsDataFolder(t *testing.T) {
	p := rig.NewAccount(t, rig.Options{})
	host := installer.HostPath(p.Home)
	rig.Check(t, errors.Join(os.Remove(host), os.Symlink(rig.Binary(t), host)))
	p.Program, p.Home = host, t.TempDir()
	says(t, p.Command("doctor"), 0, "^ok +host +"+regexp.QuoteMeta(host))
}

func TestInstallingAgainTouchesNothing(t *testing.T) {
	p, long := rig.NewAccount(t, rig.Options{Kind: browser.Firefox}), time.Unix(1e9, 0)
	p.Protect(address)
	rig.Check(t, filepath.Walk(p.Dir, func(path string, _ fs.FileInfo, err error) error {
		return errors.Join(err, os.Chtimes(path, long, long))
	}))
	p.Install()
	p.Run("doctor")
	rig.Check(t, filepath.Walk(p.Dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && !info.ModTime().Equal(long) {
			t.Errorf("%s has changed", path)
		}
		return err
	}))
}

func TestUpgradeOfWhatTheReleaseInstalled(t *testing.T) {
	p := rig.NewAccount(t, rig.Options{Kind: browser.Firefox, Program: rig.Released(t)})
	p.Protect(address)
	p.Program = rig.Binary(t)
	says(t, p.Command("doctor"), 0, "^ok +manifest +Firefox", "^warning +extension .*another build", "^warning +host .*another build")
	says(t, p.Command("install"), 0, "The extension has changed")
	if output := p.Run("doctor"); regexp.MustCompile("warning|FAILED").MatchString(output) {
		t.Error(output)
	}
}
