package rig

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/extension"
)

// NewPair gives two people for an editor on a site of its own, one in each browser.
func NewPair(t testing.TB) (chromium, firefox *Person) {
	t.Helper()
	chromium, firefox = NewPerson(t, Options{OneRenderer: true}), NewAccount(t, Options{Kind: browser.Firefox, OneRenderer: true})
	// Nobody can answer a headless Firefox's prompt for access to a site.
	profile, agrees := browser.Profile(firefox.Dir), `user_pref("extensions.webextOptionalPermissionPrompts", false);`
	Check(t, os.MkdirAll(profile, 0o700))
	Check(t, os.WriteFile(filepath.Join(profile, "prefs.js"), []byte(agrees), 0o600))
	firefox.Start("")
	return chromium, firefox
}

// IsAccessPage holds in the page that asks for access to a site.
const IsAccessPage = `location.pathname === "/ui/access.html" && !document.querySelector("#needed").hidden`

// GrantAccess agrees, on that page, to a match pattern.
func (p *Page) GrantAccess(pattern string) {
	p.t.Helper()
	if p.Person.Browser.Kind() == browser.Chromium {
		// A headless browser cannot show its prompt. It shows none for a site that its settings page has allowed.
		settings := p.Person.Open("chrome://extensions")
		settings.Do("await chrome.developerPrivate.addHostPermission($1, $2)", extension.ChromeID, pattern)
		settings.Close()
	}
	p.Click("#grant")
}

// OpenPopup opens the page's popup, as a tab of its own.
func (p *Page) OpenPopup() *Page {
	p.t.Helper()
	b := p.Person.Browser
	popup := p.Person.Open(b.ExtensionURL("ui/access.html"))
	tab := Get[int](popup, "(await chrome.tabs.query({})).find((tab) => tab.url === $1).id", Get[string](p, "location.href"))
	popup.Navigate(b.ExtensionURL(fmt.Sprint("ui/popup.html?tab=", tab)))
	return popup
}

// Says waits until the page shows all the texts.
func (p *Page) Says(texts ...string) {
	p.t.Helper()
	p.Wait(`$1.every((text) => document.body.innerText.includes(text))`, texts)
}
