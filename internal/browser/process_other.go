//go:build !linux

package browser

import (
	"os"
	"syscall"
)

func ownTree() *syscall.SysProcAttr { return nil }

func killTree(p *os.Process) error { return p.Kill() }
