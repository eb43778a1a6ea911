// Package browser drives Chromium and Firefox for the demo and, through
// e2e/browser, for the tests and the benchmarks. Start with [Launch].
//
// A browser runs in a folder of its own and resolves every name to loopback.
// Chromium is driven through the DevTools protocol and Firefox through
// WebDriver BiDi; the two frame their messages alike and share one client.
package browser

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"time"
)

// A Kind is a make of browser.
type Kind string

// The kinds of browser.
const (
	Chromium Kind = "chromium"
	Firefox  Kind = "firefox"
)

// Timeout bounds every call and every wait. It is long because busy machines
// are slow; only a failure uses it up. It is a pointer so that e2e/browser can put its own variable here.
var Timeout = new(3 * time.Minute)

const quitTimeout = 30 * time.Second

// Options says how to start a browser. Only Dir is required.
type Options struct {
	// Kind is Chromium by default.
	Kind Kind
	// Dir is the browser's home folder. It holds Profile(Dir) and Log(Dir).
	Dir string
	// Extension is the folder of an unpacked extension to load.
	Extension string
	// Server is the loopback address that gets ports 80 and 443 of every name;
	// without it they lead nowhere. Any other port is that port of 127.0.0.1.
	Server string
	// Env is added to the environment of the browser, and so of its hosts.
	Env []string
	// Window, if set, shows Chromium on the display.
	Window *Window
	// OneRenderer runs all web pages in one process, which makes a new tab far cheaper,
	// and spares the processor in other ways that would falsify a benchmark.
	OneRenderer bool
	// Toolbar has headless Chromium draw one, which takes time. An extension's popup needs it.
	Toolbar bool
	// StartURL is opened as the browser starts, without waiting for the extension.
	// Make it a file: Chromium may stall a web page that starts beside the extension.
	StartURL string
}

// A Window is a place on the display, in pixels.
type Window struct {
	Left   int `json:"left"`
	Top    int `json:"top"`
	Width  int `json:"width"`
	Height int `json:"height"`
}

// Profile returns the profile of the browser whose Options.Dir is dir.
func Profile(dir string) string { return filepath.Join(dir, "profile") }

// Log returns the file that gets all that the browser, its consoles and its hosts print.
func Log(dir string) string { return filepath.Join(dir, "browser.log") }

// A driver speaks one browser's protocol.
type driver interface {
	newTab() (*Tab, error)
	tabs() ([]*Tab, error)
	extensionOrigin() string
	quit()
}

// A Browser is a running browser. It and its tabs are safe for concurrent use.
type Browser struct {
	options Options
	driver  driver
	conn    *conn
	cmd     *exec.Cmd
	// running ends when the process does.
	running context.Context
	deadEnd io.Closer
	// temp is not in Dir, whose name may be too long for the sockets that go there.
	temp   string
	killed sync.Once
}

// Launch starts a browser. To restart one, Close it and Launch with the same Dir.
func Launch(o Options) (*Browser, error) {
	if o.Dir == "" {
		return nil, errors.New("a browser needs a folder of its own")
	}
	if err := os.MkdirAll(Profile(o.Dir), 0o700); err != nil {
		return nil, err
	}
	o.Kind = cmp.Or(o.Kind, Chromium)
	b := &Browser{options: o}
	var err error
	if o.Server == "" {
		if b.options.Server, err = b.listenAtDeadEnd(); err != nil {
			return nil, err
		}
	}
	if o.Kind == Firefox {
		err = b.startFirefox()
	} else {
		err = b.startChromium()
	}
	if err != nil {
		b.Close()
		return nil, fmt.Errorf("cannot start %s: %w", o.Kind, err)
	}
	return b, nil
}

// listenAtDeadEnd keeps the browser's own requests from whatever else listens on this machine.
func (b *Browser) listenAtDeadEnd() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	b.deadEnd = listener
	go func() {
		for {
			c, err := listener.Accept()
			if err != nil {
				return
			}
			c.Close()
		}
	}()
	return listener.Addr().String(), nil
}

// Kind returns the make of the browser.
func (b *Browser) Kind() Kind { return b.options.Kind }

// NewTab opens a blank tab, in front.
func (b *Browser) NewTab() (*Tab, error) { return b.driver.newTab() }

// Tabs returns the open tabs, including those that pages have opened.
func (b *Browser) Tabs() ([]*Tab, error) { return b.driver.tabs() }

// ExtensionURL returns the address of one of the extension's files.
func (b *Browser) ExtensionURL(path string) string { return b.driver.extensionOrigin() + "/" + path }

// Done is closed when the browser has ended, as when the user closes its last window.
func (b *Browser) Done() <-chan struct{} { return b.running.Done() }

// Close quits as a user would, so that the profile is saved, and then ends whatever is left.
func (b *Browser) Close() {
	if b.driver != nil {
		go b.driver.quit()
		select {
		case <-b.Done():
		case <-time.After(quitTimeout):
		}
	}
	b.Kill()
}

// Kill ends the browser and its hosts at once.
func (b *Browser) Kill() {
	b.killed.Do(func() {
		if b.cmd != nil {
			_ = killTree(b.cmd.Process) // It may have ended already.
			<-b.Done()
		}
		if b.conn != nil {
			b.conn.close()
		}
		if b.deadEnd != nil {
			b.deadEnd.Close()
		}
		os.RemoveAll(b.temp)
	})
}

// Pause returns how long to rest in a wait that began at a time. Asking a browser costs
// about as much as a small edit, so on a busy machine frequent questions delay the answer.
func Pause(began time.Time) time.Duration {
	return min(15*time.Millisecond+time.Since(began)/4, 250*time.Millisecond)
}

// poll waits until try succeeds, and otherwise returns its last error.
func (b *Browser) poll(try func() error) error {
	for began := time.Now(); ; {
		err := try()
		if err == nil || time.Since(began) > *Timeout {
			return err
		}
		select {
		case <-b.Done():
			return fmt.Errorf("the browser has ended: %w", err)
		case <-time.After(Pause(began)):
		}
	}
}
