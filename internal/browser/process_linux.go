package browser

import (
	"os"
	"syscall"
)

// ownTree gives the browser a process group, and leaves none behind if this process is killed.
func ownTree() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func killTree(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }
