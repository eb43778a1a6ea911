package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/natefinch/atomic"
)

// standardStream stands for stdin or stdout in place of a file's name.
const standardStream = "-"

// readInput reads a file, or stdin, stopping just past limit so that the
// caller can refuse it.
func (a *app) readInput(path string, limit int64) ([]byte, error) {
	in := a.stdin
	if path != standardStream {
		f, err := os.Open(path)
		if err != nil {
			return nil, fileError("read", path, err)
		}
		defer f.Close()
		in = f
	}
	data, err := io.ReadAll(io.LimitReader(in, limit+1))
	if err != nil {
		return nil, fileError("read", path, err)
	}
	return data, nil
}

// An output is where a command's result goes. A file appears whole or not at all.
type output struct {
	path    string
	replace bool
}

// check refuses, before any work is done, to write over something unasked.
func (o output) check() error {
	if o.path == standardStream {
		return nil
	}
	info, err := os.Stat(o.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if _, err := os.Stat(filepath.Dir(o.path)); err != nil {
			return fmt.Errorf("cannot write %s: its folder does not exist", o.path)
		}
	case err != nil:
		return fileError("write", o.path, err)
	case info.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder; name a file", o.path)
	case info.Mode().IsRegular() && info.Size() > 0 && !o.replace:
		return fmt.Errorf("%s %w; choose another name, or add --force to replace it", o.path, errFileExists)
	}
	return nil
}

func (o output) write(stdout io.Writer, data []byte) error {
	if o.path == standardStream {
		_, err := stdout.Write(data)
		return fileError("write", "the output", err)
	}
	if err := o.check(); err != nil { // again, as a prompt may have been open for long
		return err
	}
	// A device or a pipe is written to, and a link is followed; neither is replaced.
	if info, err := os.Stat(o.path); err == nil && !info.Mode().IsRegular() {
		return fileError("write", o.path, os.WriteFile(o.path, data, 0o600))
	}
	target, err := filepath.EvalSymlinks(o.path)
	if err != nil {
		target = o.path
	}
	return fileError("write", o.path, atomic.WriteFile(target, bytes.NewReader(data)))
}

// fileError names the file once, and is nil if err is.
func fileError(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}
