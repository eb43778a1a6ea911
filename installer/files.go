package installer

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/natefinch/atomic"
)

// writeFile replaces a file in one step, so that a running browser never reads
// half of it. A file that is already right is not touched: it may be read-only,
// or a link that another tool keeps. A wrong link is replaced, never written through.
func writeFile(path string, data []byte, mode fs.FileMode) error {
	if isRight(path, data, mode) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if err := atomic.WriteFile(path, bytes.NewReader(data)); err != nil {
		return err
	}
	return os.Chmod(path, mode)
}

// isRight reports whether path holds data, and can be run if mode says that it should.
func isRight(path string, data []byte, mode fs.FileMode) bool {
	return holds(path, data) && (mode&0o100 == 0 || runnable(path))
}

// holds reports whether the file at path has exactly this content.
func holds(path string, data []byte) bool {
	old, err := readFile(path)
	return err == nil && bytes.Equal(old, data)
}

// readFile is os.ReadFile, but does not wait on a pipe or read a device.
func readFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file", path)
	}
	return os.ReadFile(path)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// present is exists, but true of a broken link too.
func present(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isLink(path string) bool {
	_, err := os.Readlink(path)
	return err == nil
}

func isEmptyFolder(path string) bool {
	entries, err := os.ReadDir(path)
	return err == nil && len(entries) == 0
}

// samePath reports whether two paths name one file, through links if need be.
func samePath(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return a == b || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// within reports whether path is strictly inside the folder top.
func within(path, top string) bool {
	rel, err := filepath.Rel(top, path)
	return err == nil && rel != "." && filepath.IsLocal(rel)
}

// removeEmpty removes dir and then its parents inside top, while they are
// empty folders. It stops at a link, which somebody put there on purpose.
func removeEmpty(dir, top string) {
	for ; within(dir, top); dir = filepath.Dir(dir) {
		if info, err := os.Lstat(dir); err != nil || !info.IsDir() || os.Remove(dir) != nil {
			return
		}
	}
}
