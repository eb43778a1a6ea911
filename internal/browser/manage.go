package browser

import (
	"errors"
	"os"
	"path/filepath"

	"inkveil/extension"
)

// Manage is Tab.Eval on the page where the browser manages its extensions:
// chrome://extensions, which has chrome.developerPrivate, or about:addons,
// which has all of Firefox's own modules.
func (b *Browser) Manage(result any, expression string, args ...any) error {
	tab, err := b.NewTab()
	if err != nil {
		return err
	}
	defer tab.Close()
	address := "chrome://extensions"
	if b.Kind() == Firefox {
		address = "about:addons"
	}
	if err := tab.Navigate(address); err != nil {
		return err
	}
	return tab.Eval(result, expression, args...)
}

// SetDeveloperMode works the switch in chrome://extensions. It needs Chromium.
func (b *Browser) SetDeveloperMode(on bool) error {
	return b.Manage(nil, "chrome.developerPrivate.updateProfileConfiguration({inDeveloperMode: $1})", on)
}

// KeepExtension leaves Options.Extension as "Load unpacked" would: it lasts through
// restarts without that option, for as long as Developer mode is on. It needs Chromium.
func (b *Browser) KeepExtension() error {
	if err := b.SetDeveloperMode(true); err != nil {
		return err
	}
	// No protocol can answer the folder dialog, but a reload takes the same path.
	if err := b.Manage(nil, "chrome.developerPrivate.reload($1, {populateErrorForUnpacked: true})", extension.ChromeID); err != nil {
		return err
	}
	// Only a worker that has become active is recorded in the profile.
	return b.poll(func() error {
		var active bool
		if err := b.EvalWorker(&active, `serviceWorker.state === "activated"`); err != nil || active {
			return err
		}
		return errors.New("the extension's service worker is not active")
	})
}

// LinkAddOn takes the manual's steps for Firefox, in the stopped browser whose
// Options.Dir is dir. At its next start Firefox has the add-on, not yet enabled.
func LinkAddOn(dir, addOn string) error {
	links := filepath.Join(Profile(dir), "extensions")
	if err := os.MkdirAll(links, 0o700); err != nil {
		return err
	}
	preferences, err := os.OpenFile(filepath.Join(Profile(dir), "prefs.js"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = preferences.WriteString(`user_pref("xpinstall.signatures.required", false);` + "\n")
	link := filepath.Join(links, extension.FirefoxID)
	return errors.Join(err, preferences.Close(), os.RemoveAll(link), os.Symlink(addOn, link))
}
