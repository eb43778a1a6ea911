//go:build !linux

package keyringtest

import (
	"errors"
	"os"
	"syscall"
)

// These let the package compile on systems where its tests are skipped.

func dieWithParent() *syscall.SysProcAttr { return nil }

func setPaused(*os.Process, bool) error { return errors.ErrUnsupported }
