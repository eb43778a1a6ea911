// Package browser drives Chromium and Firefox for tests and benchmarks. Start with [Launch].
//
// The work is done in [inkveil/internal/browser], which the demo uses too and which
// documents the methods. The types are declared again here because they were
// released here, and the check of released names cannot follow an alias.
package browser

import "inkveil/internal/browser"

// A Kind is a make of browser.
type Kind string

// The kinds of browser.
const (
	Chromium = Kind(browser.Chromium)
	Firefox  = Kind(browser.Firefox)
)

// Timeout bounds every call and every wait.
var Timeout = *browser.Timeout

func init() { browser.Timeout = &Timeout }

// Options says how to start a browser: see [browser.Options]. Only Dir is required.
type Options struct {
	Kind        Kind
	Dir         string
	Extension   string
	Server      string
	Env         []string
	Window      *Window
	OneRenderer bool
	Toolbar     bool
	StartURL    string
}

// A Window is a place on the display, in pixels.
type Window browser.Window

type (
	running = browser.Browser
	open    = browser.Tab
)

// A Browser is a running browser. It and its tabs are safe for concurrent use.
type Browser struct{ *running }

// A Tab is one tab of a browser. It accepts any dialog that its page opens.
type Tab struct {
	// URL is the tab's address at the time that Browser.Tabs listed it.
	URL string

	*open
}

// Launch starts a browser. To restart one, Close it and Launch with the same Dir.
func Launch(o Options) (*Browser, error) {
	b, err := browser.Launch(browser.Options{
		Kind: browser.Kind(o.Kind), Dir: o.Dir, Extension: o.Extension, Server: o.Server, Env: o.Env,
		Window: (*browser.Window)(o.Window), OneRenderer: o.OneRenderer, Toolbar: o.Toolbar, StartURL: o.StartURL,
	})
	if err != nil {
		return nil, err
	}
	return &Browser{b}, nil
}

// Kind returns the make of the browser.
func (b *Browser) Kind() Kind { return Kind(b.running.Kind()) }

// NewTab opens a blank tab, in front.
func (b *Browser) NewTab() (*Tab, error) {
	tab, err := b.running.NewTab()
	if err != nil {
		return nil, err
	}
	return &Tab{tab.URL, tab}, nil
}

// Tabs returns the open tabs, including those that pages have opened.
func (b *Browser) Tabs() ([]*Tab, error) {
	listed, err := b.running.Tabs()
	if err != nil {
		return nil, err
	}
	tabs := make([]*Tab, len(listed))
	for i, tab := range listed {
		tabs[i] = &Tab{tab.URL, tab}
	}
	return tabs, nil
}

// Place moves the tab's window. It needs Chromium.
func (t *Tab) Place(w Window) error { return t.open.Place(browser.Window(w)) }

// Find returns the program that Launch would start.
func Find(kind Kind) (string, error) { return browser.Find(browser.Kind(kind)) }

// Profile returns the profile of the browser whose Options.Dir is dir.
func Profile(dir string) string { return browser.Profile(dir) }

// Log returns the file that gets all that the browser, its consoles and its hosts print.
func Log(dir string) string { return browser.Log(dir) }

// LinkAddOn takes the manual's steps for Firefox, in the stopped browser whose Options.Dir is dir.
func LinkAddOn(dir, addOn string) error { return browser.LinkAddOn(dir, addOn) }
