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
