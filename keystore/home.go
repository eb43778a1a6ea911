package keystore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	"github.com/natefinch/atomic"
)

// The files that a Store keeps in the data folder.
const (
	listFile = "documents.list"
	keyFile  = "keys.age"
	lockFile = "keys.lock"
)

var errNoHome = errors.New("cannot find the data folder; set INKVEIL_HOME to a folder of your own")

// Home returns the per-user data folder, which may not exist yet.
// INKVEIL_HOME overrides it.
func Home() (string, error) {
	if home := os.Getenv("INKVEIL_HOME"); home != "" {
		return filepath.Abs(home)
	}
	return defaultHome(runtime.GOOS, os.Getenv)
}

func defaultHome(system string, getenv func(string) string) (string, error) {
	base, below := getenv("HOME"), ".local/share/inkveil"
	switch {
	case system == "windows":
		base, below = getenv("LOCALAPPDATA"), "Inkveil"
	case system == "darwin":
		below = "Library/Application Support/Inkveil"
	case filepath.IsAbs(getenv("XDG_DATA_HOME")):
		base, below = getenv("XDG_DATA_HOME"), "inkveil"
	}
	if base == "" {
		return "", errNoHome
	}
	return filepath.Join(base, below), nil
}

// A folder is the data folder. The empty folder stands for one that could not
// be found: it holds nothing and cannot be written.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

// has reports false only when the file is certainly absent.
func (f folder) has(name string) bool {
	if f == "" {
		return false
	}
	_, err := os.Lstat(f.path(name))
	return !isAbsent(err)
}

// isAbsent counts a file where a folder should be as proof that nothing is below it.
func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

func (f folder) read(name string) ([]byte, error) {
	if f == "" {
		return nil, fs.ErrNotExist
	}
	return os.ReadFile(f.path(name))
}

// write replaces a file in one step. The caller holds the lock.
func (f folder) write(name string, data []byte) error {
	if err := atomic.WriteFile(f.path(name), bytes.NewReader(data)); err != nil {
		return fmt.Errorf("cannot write %s; check the free space and the folder's permissions: %w", f.path(name), err)
	}
	// The rename must reach the disk before whatever is written next. Windows
	// cannot sync a folder, and has written the rename through already.
	if dir, err := os.Open(string(f)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}

// lock creates the folder and keeps out other writers, in any process.
func (f folder) lock(ctx context.Context) (unlock func(), err error) {
	if f == "" {
		return nil, errNoHome
	}
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return nil, fmt.Errorf("cannot create the data folder; fix that or set INKVEIL_HOME: %w", err)
	}
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	lock := flock.New(f.path(lockFile))
	if _, err := lock.TryLockContext(ctx, 10*time.Millisecond); err != nil {
		if ctx.Err() != nil {
			return nil, fmt.Errorf("%w: another Inkveil process is changing them; try again", ErrLocked)
		}
		return nil, fmt.Errorf("cannot write to the data folder; fix that or set INKVEIL_HOME: %w", err)
	}
	return func() { _ = lock.Unlock() }, nil
}
