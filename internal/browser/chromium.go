package browser

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"inkveil/extension"
)

const chromiumOrigin = "chrome-extension://" + extension.ChromeID

var chromiumFlags = []string{
	"--remote-debugging-port=0", "--enable-logging=stderr", "--no-first-run", "--no-default-browser-check",
	// No keychain, proxy or service of the user's is used.
	"--password-store=basic", "--use-mock-keychain", "--no-proxy-server", "--disable-sync", "--disable-breakpad",
	"--disable-background-networking", "--disable-component-update", "--disable-default-apps",
	"--disable-component-extensions-with-background-pages",
	"--disable-features=Translate,OptimizationHints,OptimizationGuideOnDeviceModel,MediaRouter,AutofillServerCommunication," +
		"WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton,TabHoverCardImages," +
		"SegmentationPlatform,HistoryEmbeddings,PageContentAnnotations,LensOverlay,Glic",
	// The stand-in signs its own certificate. The test type hides the warning bar about that.
	"--ignore-certificate-errors", "--test-type",
	// Tabs behind others run at full speed.
	"--disable-background-timer-throttling", "--disable-backgrounding-occluded-windows", "--disable-renderer-backgrounding",
	"--disable-ipc-flooding-protection", "--disable-hang-monitor", "--disable-popup-blocking", "--disable-dev-shm-usage",
}

var oneRendererFlags = []string{
	"--renderer-process-limit=1", "--disable-site-isolation-trials", "--in-process-gpu",
}

type chromium struct {
	*Browser
	// sessions holds the DevTools session of each tab, by target.
	sessions sync.Map
}

type target struct {
	ID   string `json:"targetId"`
	Type string `json:"type"`
	URL  string `json:"url"`
}

func (b *Browser) startChromium() error {
	o := b.options
	args := append([]string{
		"--user-data-dir=" + Profile(o.Dir),
		fmt.Sprintf("--host-resolver-rules=MAP *:80 %s, MAP *:443 %[1]s, MAP * 127.0.0.1", o.Server),
	}, chromiumFlags...)
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise.
	}
	if o.OneRenderer {
		args = append(args, oneRendererFlags...)
	}
	if o.Extension != "" {
		args = append(args, "--load-extension="+o.Extension)
	}
	if w := o.Window; w != nil {
		args = append(args, fmt.Sprintf("--window-position=%d,%d", w.Left, w.Top), fmt.Sprintf("--window-size=%d,%d", w.Width, w.Height))
	} else {
		args = append(args, "--headless", "--screen-info={1100x700}", "--window-size=1100,700",
			"--disable-gpu", "--disable-software-rasterizer", "--force-prefers-reduced-motion", "--animation-duration-scale=0")
		if !o.Toolbar {
			args = append(args, "--kiosk")
		}
	}
	content, err := b.start(append(args, cmp.Or(o.StartURL, "about:blank")), "DevToolsActivePort", func(content []byte) bool {
		return bytes.Contains(content, []byte("/browser/"))
	})
	if err != nil {
		return err
	}
	b.conn, err = dial("ws://127.0.0.1:"+strings.Join(strings.Fields(string(content)), ""), acceptDialog)
	if err != nil {
		return err
	}
	b.driver = &chromium{Browser: b}
	if o.Extension == "" || o.StartURL != "" {
		return nil
	}
	return b.poll(func() error { return b.EvalWorker(nil, "chrome.runtime.id") })
}

func acceptDialog(c *conn, event message) {
	if event.Method == "Page.javascriptDialogOpening" {
		_ = c.call(event.Session, "Page.handleJavaScriptDialog", object{"accept": true}, nil) // The tab may be gone.
	}
}

func (c *chromium) extensionOrigin() string { return chromiumOrigin }

func (c *chromium) quit() { _ = c.conn.call("", "Browser.close", nil, nil) } // It may end before it answers.

func (c *chromium) targets(kind string) ([]target, error) {
	var reply struct{ TargetInfos []target }
	err := c.conn.call("", "Target.getTargets", object{"filter": []object{{"type": kind}}}, &reply)
	return reply.TargetInfos, err
}

func (c *chromium) attach(id string) (*chromiumPage, error) {
	var reply struct{ SessionID string }
	err := c.conn.call("", "Target.attachToTarget", object{"targetId": id, "flatten": true}, &reply)
	return &chromiumPage{c.Browser, id, reply.SessionID}, err
}

func (c *chromium) tab(t target) (*Tab, error) {
	if known, ok := c.sessions.Load(t.ID); ok {
		return &Tab{t.URL, c.Browser, known.(*chromiumPage)}, nil
	}
	p, err := c.attach(t.ID)
	if err != nil {
		return nil, err
	}
	c.sessions.Store(t.ID, p)
	err = errors.Join(p.call("Page.enable", nil, nil), p.call("Emulation.setFocusEmulationEnabled", object{"enabled": true}, nil))
	return &Tab{t.URL, c.Browser, p}, err
}

func (c *chromium) newTab() (*Tab, error) {
	var t target
	if err := c.conn.call("", "Target.createTarget", object{"url": "about:blank"}, &t); err != nil {
		return nil, err
	}
	return c.tab(t)
}

func (c *chromium) tabs() (tabs []*Tab, err error) {
	// A tab that closes meanwhile spoils one attempt.
	err = c.poll(func() error {
		targets, err := c.targets("page")
		tabs = make([]*Tab, len(targets))
		for i := 0; i < len(targets) && err == nil; i++ {
			tabs[i], err = c.tab(targets[i])
		}
		return err
	})
	return tabs, err
}

var errNoWorker = errors.New("the extension's service worker is not running")

func (b *Browser) worker() (*chromium, target, error) {
	c, ok := b.driver.(*chromium)
	if !ok {
		return nil, target{}, errors.New("only Chromium runs the extension in a service worker")
	}
	workers, err := c.targets("service_worker")
	for _, worker := range workers {
		if strings.HasPrefix(worker.URL, chromiumOrigin) {
			return c, worker, nil
		}
	}
	return c, target{}, cmp.Or(err, errNoWorker)
}

// EvalWorker is Tab.Eval in the extension's service worker, which must be running. It needs Chromium.
func (b *Browser) EvalWorker(result any, expression string, args ...any) error {
	c, worker, err := b.worker()
	if err != nil {
		return err
	}
	p, err := c.attach(worker.ID)
	if err != nil {
		return err
	}
	// An attached worker would never be put to sleep.
	defer b.conn.call("", "Target.detachFromTarget", object{"sessionId": p.session}, nil) //nolint:errcheck // It may be gone.
	// A worker that is still starting waits for whoever has attached.
	if err := p.call("Runtime.runIfWaitingForDebugger", nil, nil); err != nil {
		return err
	}
	return evaluate(p.evaluate, result, expression, args)
}

// PressToolbarButton presses the extension's button on the tab at an address, as a person would. It needs Chromium.
func (b *Browser) PressToolbarButton(address string) error {
	c, ok := b.driver.(*chromium)
	if !ok {
		return errors.New("only Chromium lets a test press the toolbar button")
	}
	tabs, err := c.targets("tab")
	for _, tab := range tabs {
		if tab.URL == address {
			// The button acts on the tab in front, whichever is named.
			if err := b.conn.call("", "Target.activateTarget", object{"targetId": tab.ID}, nil); err != nil {
				return err
			}
			return b.conn.call("", "Extensions.triggerAction", object{"id": strings.TrimPrefix(chromiumOrigin, "chrome-extension://"), "targetId": tab.ID}, nil)
		}
	}
	return cmp.Or(err, errors.New("no tab is at that address"))
}

// KillWorker ends the extension's service worker, and reports whether it was running. It needs Chromium.
func (b *Browser) KillWorker() (bool, error) {
	_, worker, err := b.worker()
	if errors.Is(err, errNoWorker) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return true, b.conn.call("", "Target.closeTarget", object{"targetId": worker.ID}, nil)
}
