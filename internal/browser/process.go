package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

var programs = map[Kind][]string{
	// Google's own Chrome does not load an extension that is named on its command line.
	Chromium: {"chromium", "chromium-browser", "/Applications/Chromium.app/Contents/MacOS/Chromium"},
	Firefox:  {"firefox-esr", "firefox"},
}

// Find returns the program that Launch would start.
func Find(kind Kind) (string, error) {
	for _, name := range programs[kind] {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s is not on the PATH; install it with your package manager", kind)
}

// start runs the browser, and returns what it then writes to portFile in its profile.
func (b *Browser) start(args []string, portFile string, complete func([]byte) bool) ([]byte, error) {
	program, err := Find(b.options.Kind)
	if err != nil {
		return nil, err
	}
	portFile = filepath.Join(Profile(b.options.Dir), portFile)
	if err := os.RemoveAll(portFile); err != nil {
		return nil, err
	}
	log, err := os.OpenFile(Log(b.options.Dir), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	if b.temp, err = os.MkdirTemp("", "browser"); err != nil {
		return nil, err
	}

	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = b.environment(), log, log, ownTree()
	running, ended := context.WithCancel(context.Background())
	started := make(chan error)
	go func() {
		defer ended()
		// Linux kills the browser when the thread that started it ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait() // Its log says why it ended.
		}
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	b.cmd, b.running = cmd, running

	var content []byte
	err = b.poll(func() (err error) {
		if content, err = os.ReadFile(portFile); err == nil && !complete(content) {
			err = fmt.Errorf("%s is incomplete", portFile)
		}
		return err
	})
	if err != nil {
		printed, _ := os.ReadFile(log.Name())
		return nil, fmt.Errorf("%w\n%s", err, printed[max(0, len(printed)-1000):])
	}
	return content, nil
}

// environment keeps the browser and its hosts away from the user's own folders and keychain.
func (b *Browser) environment() []string {
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		isFolder := strings.HasPrefix(name, "XDG_") && strings.HasSuffix(name, "_HOME")
		return isFolder || strings.HasPrefix(name, "INKVEIL_")
	})
	if home, err := os.UserHomeDir(); err == nil && os.Getenv("XAUTHORITY") == "" {
		env = append(env, "XAUTHORITY="+filepath.Join(home, ".Xauthority"))
	}
	dir := b.options.Dir
	env = append(env, "HOME="+dir, "TMPDIR="+b.temp, "DBUS_SESSION_BUS_ADDRESS=unix:path="+filepath.Join(dir, "no-bus"))
	return append(env, b.options.Env...)
}
