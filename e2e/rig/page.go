package rig

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
)

// A Page is a tab whose failures end the test. Use Tab from other goroutines.
type Page struct {
	Tab    *browser.Tab
	Person *Person
	t      testing.TB
}

// Open opens an address in a new tab, which closes when the test ends.
func (p *Person) Open(url string) *Page {
	p.t.Helper()
	tab, err := p.Browser.NewTab()
	Check(p.t, err)
	page := p.adopt(tab)
	page.Navigate(url)
	return page
}

// FindPage waits for a tab whose address starts with prefix, such as one that a page opened.
func (p *Person) FindPage(prefix string) *Page {
	p.t.Helper()
	var found *browser.Tab
	Eventually(p.t, "a tab shows "+prefix, func() bool {
		tabs, err := p.Browser.Tabs()
		Check(p.t, err)
		if i := slices.IndexFunc(tabs, func(tab *browser.Tab) bool { return strings.HasPrefix(tab.URL, prefix) }); i >= 0 {
			found = tabs[i]
		}
		return found != nil
	})
	return p.adopt(found)
}

func (p *Person) adopt(tab *browser.Tab) *Page {
	page := &Page{tab, p, p.t}
	p.t.Cleanup(func() {
		var notices []Notice
		if p.t.Failed() && tab.Eval(&notices, listNotices) == nil && len(notices) > 0 {
			p.t.Logf("notices: %.400v", notices)
		}
		_ = tab.Close() // The test may have closed it, or its browser.
	})
	return page
}

// In returns the same page for use in a subtest.
func (p *Page) In(t testing.TB) *Page { return &Page{p.Tab, p.Person.In(t), t} }

// Get evaluates an expression in the page and returns its value. See browser.Tab.Eval.
func Get[T any](p *Page, expression string, args ...any) T {
	p.t.Helper()
	var value T
	if err := p.Tab.Eval(&value, expression, args...); err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// Do runs statements in the page. They may use await, and know the args as $1, $2 and so on.
func (p *Page) Do(statements string, args ...any) {
	p.t.Helper()
	if err := p.Tab.Eval(nil, "(async () => {"+statements+"\n})()", args...); err != nil {
		p.t.Fatalf("%s: %v", statements, err)
	}
}

// Wait waits until an expression is truthy.
func (p *Page) Wait(expression string, args ...any) {
	p.t.Helper()
	if err := p.Tab.Wait(expression, args...); err != nil {
		p.t.Fatalf("%v with %.200v", err, args)
	}
}

// Navigate is browser.Tab.Navigate.
func (p *Page) Navigate(url string) { p.t.Helper(); Check(p.t, p.Tab.Navigate(url)) }

// Reload is browser.Tab.Reload.
func (p *Page) Reload() { p.t.Helper(); Check(p.t, p.Tab.Reload()) }

// Type is browser.Tab.Type.
func (p *Page) Type(text string) { p.t.Helper(); Check(p.t, p.Tab.Type(text)) }

// Press is browser.Tab.Press.
func (p *Page) Press(key string, modifiers ...string) {
	p.t.Helper()
	Check(p.t, p.Tab.Press(key, modifiers...))
}

// Click clicks the first element that a CSS selector matches, once there is one.
func (p *Page) Click(selector string) {
	p.t.Helper()
	Check(p.t, p.Tab.Click("document.querySelector($1)", selector))
}

// SetOffline is browser.Tab.SetOffline.
func (p *Page) SetOffline(offline bool) { p.t.Helper(); Check(p.t, p.Tab.SetOffline(offline)) }

// Close closes the tab.
func (p *Page) Close() { p.t.Helper(); Check(p.t, p.Tab.Close()) }

// Snapshot saves NAME.png in the folder that INKVEIL_SCREENSHOTS names, if it is set.
func (p *Page) Snapshot(name string) {
	p.t.Helper()
	if dir := os.Getenv("INKVEIL_SCREENSHOTS"); dir != "" {
		image, err := p.Tab.Screenshot()
		Check(p.t, err)
		Check(p.t, os.WriteFile(filepath.Join(dir, name+".png"), image, 0o644))
	}
}
