package popup

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
)

var jargon = regexp.MustCompile(`(?i)\b(fresh|wear\w*|worn|in\s+clear)\b`)

// auditFirst is audit for a view on a first-time user's path. Folded and hidden text counts too.
func (u ui) auditFirst(name string) {
	u.t.Helper()
	if words := jargon.FindAllString(rig.Get[string](u.Page, "document.body.textContent"), -1); words != nil {
		u.t.Errorf("%s says %q", name, words)
	}
	u.audit(name)
}

// paste goes through the browser's clipboard, into whatever has the focus.
func (u ui) paste(text string) {
	u.t.Helper()
	u.Do(`window.focused = document.activeElement;
		const source = document.body.appendChild(Object.assign(document.createElement("textarea"), {id: "source", value: $1}));
		source.focus();
		source.select();`, text)
	u.edit("copy", "c")
	u.Do("source.remove(); focused.focus()")
	u.edit("paste", "v")
}

func (u ui) edit(command, key string) {
	if u.Person.Browser.Kind() == browser.Firefox {
		u.Press(key, "Control")
	} else {
		u.devTools("Input.dispatchKeyEvent", map[string]any{"type": "keyDown", "commands": []string{command}}, nil)
	}
}

func (s scene) sharedMessage(flags ...string) (address, message string) {
	address, _, _ = s.sharedDocument(flags...)
	return address, s.colleague.Run("key", "show", address, "--message")
}

func languageComesFromTheBrowser(s scene) {
	for locale, want := range map[string]string{"de-CH": "Standard, German", "ja": "Standard, English"} {
		doc := s.docs.document(s.T, "")
		page := edit(s.person, doc)
		popup := s.popup(doc.URL())
		popup.shows("This document is not protected")
		if popup.offers("Strength") || popup.offers("Language") || popup.offers("Passphrase") {
			s.Errorf("it asks questions:\n%s", popup.text())
		}
		popup.Do(`Object.defineProperty(navigator, "language", {value: $1})`, locale)
		popup.press("Protect this document")
		popup.shows("This document is protected", want)
		write(page, "medlar こんにちは")
		s.docs.neverSaw(s.T, "medlar")
		s.docs.neverSaw(s.T, "こんにちは")
	}
}

func pasteIntoTheWelcomePage(s scene) {
	address, message := s.sharedMessage()
	welcome := openPage(s.T, s.person, "welcome.html")
	welcome.fill("Passphrase first", passphrase)
	welcome.paste(message)
	welcome.shows("may have swapped the invite")
	s.hasNoKey(address)

	welcome.fill("Passphrase first", "")
	welcome.paste(message)
	welcome.shows("The key is stored", "used no passphrase", address)
	reads(s.person.FindPage(address), sentence)
}

func pasteIntoThePopup(s scene) {
	// The tab has another document, and a concern is on show.
	address, message := s.sharedMessage("--passphrase")
	other := s.docs.document(s.T, "A first draft")
	edit(s.person, other)
	popup := s.popup(other.URL())
	popup.press("Protect this document")
	popup.shows("already has text")
	popup.paste(message)
	popup.shows("Join a protected document", "passphrase is needed")
	popup.Type(passphrase)
	popup.Press("Enter")
	popup.shows("The key is stored")
	page := s.person.FindPage(address)
	reads(page, sentence)
	s.hasNoKey(other.URL())

	// Pasting it again neither reloads its page nor opens a second one.
	page.Do("window.isSamePage = true")
	popup = s.popup(address)
	popup.shows("This document is protected")
	popup.paste(message)
	popup.shows("passphrase is needed")
	popup.Type(passphrase)
	popup.Press("Enter")
	popup.shows("The key is stored")
	if tabs := rig.Get[int](popup.Page, "(await chrome.tabs.query({})).filter((tab) => tab.url === $1).length", address); tabs != 1 || !rig.Get[bool](page, "!!window.isSamePage") {
		s.Errorf("the document was reloaded, or is open in %d tabs", tabs)
	}
}

func padsFromTheWelcomePage(s scene) {
	s.docs.answerExports(s.T, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "\n") })
	s.waivePrompt("start.example")
	s.waivePrompt("invited.example")
	const invited = "https://invited.example/p/plans"
	s.colleague.Protect(invited)
	welcome := openPage(s.T, s.person, "welcome.html")
	welcome.shows("The keychain works")
	welcome.paste(s.colleague.Run("key", "show", invited, "--message"))
	welcome.shows("The key is stored")
	// The paste itself brought up the browser's prompt, so no page had to ask for a click.
	welcome.Wait(`(await chrome.tabs.query({})).some((tab) => tab.url === $1)`, invited)

	welcome.fill("For a pad", "*.example")
	welcome.press("Start a protected pad")
	welcome.shows("not the address of an Etherpad site")
	welcome.fill("For a pad", " start.example/team/p/old ")
	welcome.press("Start a protected pad")
	welcome.shows("The new pad is open", "https://start.example/team/p/")
	if listed := s.person.Run("key", "list"); strings.Contains(listed, "/p/old") || strings.Contains(listed, "/p/new") {
		s.Errorf("the pad's name can be guessed:\n%s", listed)
	}
	welcome.Wait(`(window.reminder = chrome.extension.getViews().find((view) => view.document.body?.innerText.includes("Save your key now") &&
		view.document.querySelector("[data-stored]").href.includes("start.example")))`)
	welcome.Do("reminder.close()")
}
