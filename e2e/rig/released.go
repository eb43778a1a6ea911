package rig

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// release is the commit of version 1.0.0.
const release = "cdba247"

var errNoHistory = errors.New("this source has no git history to build the first release from")

var buildRelease = sync.OnceValues(func() (string, error) {
	root, err := exec.Command("git", "rev-parse", "--show-toplevel").Output()
	if err != nil {
		return "", errNoHistory
	}
	archive, err := exec.Command("git", "-C", string(bytes.TrimSpace(root)), "archive", release).Output()
	if err != nil {
		return "", errNoHistory
	}
	dir := filepath.Join(buildDir, "release")
	if err := os.Mkdir(dir, 0o700); err != nil {
		return "", err
	}
	unpack := exec.Command("tar", "-x", "-C", dir)
	unpack.Stdin = bytes.NewReader(archive)
	if output, err := unpack.CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot unpack the first release: %w\n%s", err, output)
	}
	return compile(dir, filepath.Join(dir, "inkveil"))
})

// Released returns the program as it was first released, built from git on first use.
// It skips the test under -short.
func Released(t testing.TB) string {
	t.Helper()
	Slow(t)
	path, err := built(t, buildRelease)
	if errors.Is(err, errNoHistory) {
		t.Skip(err)
	}
	Check(t, err)
	return path
}
