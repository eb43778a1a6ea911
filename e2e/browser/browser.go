// Package browser drives Chromium and Firefox for tests and benchmarks. Start with [Launch].
//
// It is the public face of [inkveil/internal/browser], which the demo uses too
// and which documents the fields and methods.
package browser

import "inkveil/internal/browser"

type (
	// A Browser is a running browser. It and its tabs are safe for concurrent use.
	Browser = browser.Browser
	// A Kind is a make of browser.
	Kind = browser.Kind
	// Options says how to start a browser. Only Dir is required.
	Options = browser.Options
	// A Tab is one tab of a browser.
	Tab = browser.Tab
	// A Window is a place on the display, in pixels.
	Window = browser.Window
)

// The kinds of browser.
const (
	Chromium = browser.Chromium
	Firefox  = browser.Firefox
)

// Timeout bounds every call and every wait.
var Timeout = *browser.Timeout

func init() { browser.Timeout = &Timeout }

// Launch starts a browser. To restart one, Close it and Launch with the same Dir.
func Launch(o Options) (*Browser, error) { return browser.Launch(o) }

// Find returns the program that Launch would start.
func Find(kind Kind) (string, error) { return browser.Find(kind) }

// Profile returns the profile of the browser whose Options.Dir is dir.
func Profile(dir string) string { return browser.Profile(dir) }

// Log returns the file that gets all that the browser, its consoles and its hosts print.
func Log(dir string) string { return browser.Log(dir) }

// LinkAddOn takes the manual's steps for Firefox, in the stopped browser whose Options.Dir is dir.
func LinkAddOn(dir, addOn string) error { return browser.LinkAddOn(dir, addOn) }
