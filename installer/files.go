package installer

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/natefinch/atomic"
)

// writeFile replaces a file in one step, so that a running browser never reads
// half of it. A file that is already right is left alone.
func writeFile(path string, data []byte, mode fs.FileMode) error {
	if !holds(path, data) {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			return err
		}
		if err := atomic.WriteFile(path, bytes.NewReader(data)); err != nil {
			return err
		}
	}
	return os.Chmod(path, mode)
}

// holds reports whether the file at path has exactly this content.
func holds(path string, data []byte) bool {
	old, err := os.ReadFile(path)
	return err == nil && bytes.Equal(old, data)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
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
