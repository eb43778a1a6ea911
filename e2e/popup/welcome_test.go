package popup

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/keystore/keyringtest"
)

func firstRun(t *testing.T, person *rig.Person) ui {
	t.Helper()
	person.Start("")
	return ui{person.FindPage(person.Browser.ExtensionURL("ui/welcome.html")), t}
}

func TestABackupFromOneComputerOpensOnAnotherWithoutAKeychain(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	doc := docs.document(t, "")
	old := docs.account(t, browser.Chromium)
	old.Protect(doc.URL())
	rig.Check(t, os.RemoveAll(filepath.Join(browser.Profile(old.Dir), "NativeMessagingHosts")))
	welcome := firstRun(t, old)
	welcome.shows("program does not answer", "run: inkveil install")
	welcome.auditFirst("welcome-no-host")
	old.Open(doc.URL())
	popup := openPopup(t, old, doc.URL())
	popup.shows("Inkveil is not ready", "Check the setup")
	popup.audit("not-ready")

	old.Install()
	old.Keyring.Lock()
	welcome.press("Check again")
	welcome.shows("program answers", "keychain is not ready", "unlock it")
	old.Keyring.Restart()
	welcome.press("Check again")
	welcome.shows("The keychain works", doc.URL())
	welcome.auditFirst("welcome")
	write(edit(old, doc), sentence)

	downloads := t.TempDir()
	welcome.devTools("Page.setDownloadBehavior", map[string]any{"behavior": "allow", "downloadPath": downloads}, nil)
	welcome.fill("Passphrase for the backup", passphrase)
	welcome.fill("Backup passphrase again", passphrase+"?")
	welcome.Wait("!backup.checkValidity()")
	welcome.fill("Backup passphrase again", passphrase)
	welcome.press("Save a backup")
	welcome.shows("holds 1 key")
	var files []string
	rig.Eventually(t, "the backup is saved", func() bool {
		files, _ = filepath.Glob(filepath.Join(downloads, "*.backup"))
		return len(files) == 1
	})
	old.Browser.Close()

	next := docs.account(t, browser.Chromium)
	next.Keyring = keyringtest.None(t)
	welcome = firstRun(t, next)
	welcome.shows("has no keychain")
	welcome.auditFirst("welcome-no-keychain")
	empty := docs.document(t, "")
	edit(next, empty)
	popup = openPopup(t, next, empty.URL())
	popup.press("Protect this document")
	popup.shows("has no keychain", "Check the setup")
	welcome.fill("Passphrase for the key file", strings.ToUpper(passphrase))
	welcome.fill("Key file passphrase again", strings.ToUpper(passphrase))
	welcome.press("Create a key file")
	welcome.shows("The key file works")

	var input struct{ Result struct{ ObjectID string } }
	welcome.devTools("Runtime.evaluate", map[string]any{"expression": `document.querySelector("[type=file]")`}, &input)
	welcome.devTools("DOM.setFileInputFiles", map[string]any{"files": files, "objectId": input.Result.ObjectID}, nil)
	welcome.fill("The backup's passphrase", passphrase)
	welcome.press("Restore")
	welcome.shows("Restored 1 key", doc.URL())

	// A new host finds the key file locked. Unlocking it opens the document that was waiting.
	next.KillHost()
	page := next.Open(doc.URL())
	page.Notice("host")
	openPopup(t, next, doc.URL()).shows("key file is locked", "Unlock the key file")
	welcome.Reload()
	welcome.fill("The key file's passphrase", strings.ToUpper(passphrase))
	welcome.press("Unlock")
	welcome.shows("The key file works")
	reads(page, sentence)
}
