package keyringtest

import (
	"os"
	"syscall"
)

// dieWithParent leaves no daemon behind when a test binary is killed or times out.
func dieWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

func setPaused(p *os.Process, paused bool) error {
	if !paused {
		return p.Signal(syscall.SIGCONT)
	}
	if err := p.Signal(syscall.SIGSTOP); err != nil {
		return err
	}
	// The signal is only on its way; wait until it has taken effect.
	_, err := syscall.Wait4(p.Pid, nil, syscall.WUNTRACED, nil)
	return err
}
