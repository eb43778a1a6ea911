package popup

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/extension"
	"inkveil/standin/ot"
)

func TestInChromium(t *testing.T) {
	play(t, browser.Chromium, []scenario{
		{"protect, check and remove", protectCheckAndRemove},
		{"keyboard and screen reader", keyboardAndScreenReader},
		{"a document that has text", documentThatHasText},
		{"text that would be mistaken", textThatWouldBeMistaken},
		{"a copy that cannot be fetched", copyThatCannotBeFetched},
		{"invites", invites},
		{"the language comes from the browser", languageComesFromTheBrowser},
		{"paste into the welcome page", pasteIntoTheWelcomePage},
		{"paste into the popup", pasteIntoThePopup},
		{"a passphrase alone", passphraseAlone},
		{"allow and take back", allowAndTakeBack},
		{"a worn document", wornDocument},
		{"a presentation", presentation},
		{"a spreadsheet", spreadsheet},
		{"joining a spreadsheet", joiningASpreadsheet},
		{"a busy tab that shows ciphertext", busyTabThatShowsCiphertext},
		{"work outlives the popup", workOutlivesThePopup},
		{"a content script is refused", contentScriptIsRefused},
		{"a pad on a new site", padOnANewSite},
		{"pads from the welcome page", padsFromTheWelcomePage},
	})
}

func TestInFirefox(t *testing.T) {
	play(t, browser.Firefox, []scenario{
		{"first run", func(s scene) {
			ui{s.person.FindPage(s.person.Browser.ExtensionURL("ui/welcome.html")), s.T}.shows("program answers", "The keychain works", "None yet")
		}},
		{"protect, check and remove", protectCheckAndRemove},
		{"a document that has text", documentThatHasText},
		{"paste into the welcome page", pasteIntoTheWelcomePage},
		{"a content script is refused", contentScriptIsRefused},
	})
}

func protectCheckAndRemove(s scene) {
	doc := s.docs.document(s.T, "")
	page := edit(s.person, doc)
	popup := s.popup(doc.URL())
	popup.shows("This document is not protected")
	popup.auditFirst("unprotected")
	popup.press("Protect this document")
	popup.shows("This document is protected", "Save your key now")
	write(page, sentence)
	s.docs.neverSaw(s.T, "marmalade")

	popup.Reload()
	popup.shows("Save your key now", "Standard, English")
	if strings.Contains(popup.text(), "Room") {
		s.Error("the room is shown long before it runs out")
	}
	popup.auditFirst("protected")
	popup.press("Copy invite")
	popup.shows("Invite copied")
	invite := popup.clipboard()
	if !strings.Contains(invite, "before you type") || !strings.Contains(invite, doc.URL()) {
		s.Errorf("a stranger is sent %q", invite)
	}
	s.colleague.Join(invite)
	if got := s.colleague.Pipe(doc.Text(""), "decrypt", doc.URL()); !strings.Contains(got, sentence) {
		s.Errorf("with the invite a colleague reads %q", got)
	}
	if fingerprint := rig.Get[string](popup.Page, "fingerprint.textContent"); !strings.Contains(s.colleague.Run("key", "show", doc.URL()), " "+fingerprint+"\n") {
		s.Errorf("the colleague's fingerprint is not %q", fingerprint)
	}
	popup.press("I have saved it")
	popup.Wait("unsaved.hidden")
	kept := rig.Get[string](popup.Page, "JSON.stringify([await chrome.storage.local.get(), await chrome.storage.session.get(), {...localStorage}])")
	if strings.Contains(kept, invite[len(invite)-30:]) || !strings.Contains(kept, doc.ID()) {
		s.Errorf("the extension's storage holds %s", kept)
	}

	popup.press("See what Google stores")
	stored := ui{s.person.FindPage(s.person.Browser.ExtensionURL("ui/stored.html")), s.T}
	stored.shows("No text in clear", strings.TrimSpace(doc.Text("")))
	rig.Check(s.T, doc.Edit(ot.Insert(9, "<b>plain</b>")))
	stored.press("Fetch it again")
	stored.shows("12 characters in clear")
	stored.Wait(`document.querySelector("mark").textContent === "<b>plain</b>"`)
	stored.audit("stored")

	popup.press("Remove the key")
	popup.shows("will reach Google in clear")
	popup.audit("remove")
	popup.press("Remove the key")
	popup.shows("The key is removed", "This document is not protected")
	s.hasNoKey(doc.URL())
	page.Wait(`standin.isReady() && !standin.text().includes("inspector") &&
		document.getElementById("inkveil-notices").shadowRoot.querySelector("[data-code=needs-invite]")`)
}

func keyboardAndScreenReader(s scene) {
	doc := s.docs.document(s.T, "")
	edit(s.person, doc)
	popup := s.popup(doc.URL())
	focusIsOn := func(role, name string) {
		s.Helper()
		if !slices.ContainsFunc(popup.tree(), func(n axNode) bool { return n.has("focused", true) && n.Role.Value == role && n.Name.Value == name }) {
			s.Fatalf("the focus is not on the %s %q, but on %s", role, name, rig.Get[string](popup.Page, "document.activeElement.innerText"))
		}
	}
	popup.shows("This document is not protected")
	focusIsOn("heading", "This document is not protected")
	popup.Press("Tab")
	focusIsOn("button", "Protect this document")
	popup.tabTo("Advanced")
	popup.Press("Enter")
	popup.Press("Tab")
	focusIsOn("combobox", "Strength")
	popup.Press("End")
	popup.shows("a program can read")
	popup.Press("Home")
	popup.Press("Tab")
	focusIsOn("combobox", "Language")
	for _, name := range []string{"Passphrase", "Passphrase again"} {
		popup.Press("Tab")
		focusIsOn("textbox", name)
		popup.Type("letmein")
	}
	popup.auditFirst("passphrase")
	popup.Press("Enter")
	popup.shows("That passphrase is weak")
	focusIsOn("alertdialog", "That passphrase is weak")
	popup.Press("Escape")
	focusIsOn("textbox", "Passphrase again")
	s.hasNoKey(doc.URL())

	popup.Press("Enter")
	popup.shows("That passphrase is weak")
	popup.tabTo("Use it anyway")
	popup.Press("Enter")
	popup.shows("This document is protected", "from a passphrase")
	focusIsOn("heading", "This document is protected")
	for _, label := range []string{"I have saved it", "Copy invite", "See what Google stores", "Nothing blocked", "Move to a new key", "Remove the key"} {
		popup.tabTo(label)
	}
}

// newDocument waits for the tab of a document other than old, and closes the popup that opens on it.
func (s scene) newDocument(popup ui, old string) *rig.Page {
	s.Helper()
	popup.shows("The new document is open")
	tab := rig.Get[struct {
		ID  int
		URL string
	}](popup.Page, `(await chrome.tabs.query({url: "https://docs.google.com/*"})).find((tab) => tab.url !== $1)`, old)
	// It is a page of its own where the browser will not open it under the button.
	popup.Wait(`(window.reminder = chrome.extension.getViews().find((view) => view !== window && view.location.pathname === location.pathname &&
		["", "?tab=" + $1].includes(view.location.search)))?.document.body.innerText.includes("Save your key now")`, tab.ID)
	// Finding a page attaches to all of them, which hangs on one that is closing.
	page := s.person.FindPage(tab.URL)
	popup.Do("reminder.close()")
	return page
}

func documentThatHasText(s scene) {
	doc := s.docs.document(s.T, "A first draft")
	edit(s.person, doc)
	popup := s.popup(doc.URL())
	popup.press("Advanced")
	popup.fill("Strength", "sealed")
	popup.press("Protect this document")
	popup.shows("already has text", "its history stay with Google")
	popup.auditFirst("has-text")
	popup.press("Start a new protected document")
	page := s.newDocument(popup, doc.URL())
	write(page, "quince 茶")
	s.docs.neverSaw(s.T, "quince")
	s.hasNoKey(doc.URL())
	if shown := s.person.Run("key", "show", rig.Get[string](page, "location.href")); !strings.Contains(shown, "sealed") {
		s.Errorf("with a strength from Advanced: %s", shown)
	}

	popup.press("Protect this document")
	popup.press("Protect it anyway")
	popup.shows("This document is protected")
}

func textThatWouldBeMistaken(s scene) {
	address, _, _ := s.sharedDocument()
	for address, want := range map[string][2]string{
		address: {"already encrypted", "Join with an invite"},
		s.docs.document(s.T, "明天上午开会").URL(): {"would mistake for ciphertext", "Start a new protected document"},
	} {
		s.person.Open(address)
		popup := s.popup(address)
		popup.press("Protect this document")
		popup.shows(want[:]...)
		if popup.offers("Protect") {
			s.Errorf("it can be overruled:\n%s", popup.text())
		}
		s.hasNoKey(address)
	}
}

func copyThatCannotBeFetched(s scene) {
	doc := s.docs.document(s.T, "")
	edit(s.person, doc)
	popup, stored := s.popup(doc.URL()), openPage(s.T, s.person, "stored.html?address="+doc.URL())
	stored.shows("The document is empty")
	for reason, answer := range map[string]http.HandlerFunc{
		"error 403":      func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "", http.StatusForbidden) },
		"a page instead": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<!doctype html><p>Sign in") },
		"over 16 MiB":    func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, strings.Repeat("\n", 17<<20)) },
	} {
		s.docs.answerExports(s.T, answer)
		popup.press("Protect this document")
		popup.shows("could not check this document")
		popup.press("Go back")
		stored.press("Fetch it again")
		if stored.shows(reason); strings.Contains(stored.text(), "is empty") {
			s.Errorf("after %s the earlier result stays", reason)
		}
	}
	s.hasNoKey(doc.URL())
}

func invites(s scene) {
	address, stored, invite := s.sharedDocument()
	copied := s.docs.document(s.T, stored)
	page := edit(s.person, copied)
	popup := s.popup(copied.URL())
	popup.press("Join with an invite")
	popup.fill("Invite", invite[:60])
	popup.press("Join")
	popup.shows("mistyped or cut short")
	popup.auditFirst("join")
	popup.fill("Invite", "Here it is:\n> “"+invite[:60]+"\n> "+invite[60:]+"” ")
	popup.press("Join")
	popup.shows("for another document", address)
	popup.auditFirst("other-document")
	popup.press("Open the invite's document")
	reads(s.person.FindPage(address), sentence)
	s.hasNoKey(copied.URL())

	popup.press("Join with an invite")
	popup.fill("Invite", invite)
	popup.press("Join")
	popup.press("This is a copy of it")
	popup.shows("This document is protected")
	reads(page, sentence)
}

func passphraseAlone(s scene) {
	address, _, _ := s.sharedDocument("--passphrase", "--lang", "fr")
	page, popup := s.person.Open(address), s.popup(address)
	popup.press("Join with an invite")
	popup.fill("Passphrase", passphrase+"s")
	popup.press("Join")
	popup.shows("Wrong passphrase")
	s.hasNoKey(address)
	popup.fill("Passphrase", passphrase)
	popup.press("Join")
	popup.shows("This document is protected")
	reads(page, sentence)
}

func allowAndTakeBack(s scene) {
	doc := s.docs.document(s.T, "")
	s.person.Protect(doc.URL())
	page := edit(s.person, doc)
	page.Do(`await standin.leak("dictionary", "damson")`)
	popup := s.popup(doc.URL())
	popup.press("1 request blocked")
	popup.press("Copy report")
	popup.shows("Report copied")
	name := rig.Get[string](popup.Page, `document.querySelector("#blocked-list code").textContent`)
	if report := popup.clipboard(); !strings.Contains(report, "blocked "+name) || strings.Contains(report, "damson") || strings.Contains(report, doc.ID()) {
		s.Errorf("the report: %s", report)
	}
	popup.audit("blocked")

	popup.press("Allow")
	popup.shows("Allow "+name+"?", "Google can read")
	popup.press("Allow it in clear")
	popup.shows("1 allowed in clear")
	if page.Do(`await standin.leak("dictionary", "greengage")`); len(s.docs.Search("greengage")) == 0 {
		s.Error("what was allowed did not pass")
	}
	popup.press("Take back")
	popup.shows("is blocked again")
	page.Do(`await standin.leak("dictionary", "damson")`)
	s.docs.neverSaw(s.T, "damson")
}

func wornDocument(s scene) {
	doc := s.docs.document(s.T, "")
	s.person.Protect(doc.URL())
	// The first release let symbols repeat like this.
	rig.Check(s.T, doc.Edit(ot.Insert(1, strings.Repeat(s.person.Pipe(strings.Repeat(sentence, 5), "encrypt", doc.URL()), 4))))
	edit(s.person, doc)
	popup := s.popup(doc.URL())
	popup.shows("key is worn out", "may be readable without the key")
	popup.Do(`const {key} = await (await import("./page.js")).ask({op: "status", address: $1});
		(await import("./key.js")).drawKey({...key, room: 4200});`, doc.URL())
	popup.shows("Room left", "About 4,200 characters")
	popup.audit("worn")
	popup.press("Move to a new key")
	popup.shows("stay readable with the old key")
	popup.audit("move")
	popup.press("Start a new protected document")
	write(s.newDocument(popup, doc.URL()), sentence)
	s.docs.neverSaw(s.T, "marmalade")
}

func workOutlivesThePopup(s scene) {
	doc := s.docs.document(s.T, "")
	page := edit(s.person, doc)
	popup := s.popup(doc.URL())
	asked, closed := make(chan struct{}), make(chan struct{})
	s.docs.answerExports(s.T, func(w http.ResponseWriter, _ *http.Request) {
		close(asked)
		<-closed
		fmt.Fprint(w, "\n")
	})
	popup.press("Protect this document")
	<-asked
	popup.dismiss()
	ui{page, s.T}.devTools("Page.bringToFront", nil, nil)
	close(closed)

	// The worker opens the popup again, under the toolbar button.
	again := ui{s.person.FindPage(s.person.Browser.ExtensionURL("ui/popup.html")), s.T}
	again.shows("This document is protected", "Save your key now")
	if size := rig.Get[[2]int](again.Page, "[innerWidth, innerHeight]"); size[0] < 380 || size[0] > 400 || size[1] > 600 {
		s.Errorf("the real popup measures %v", size)
	}
	again.Snapshot("real-popup")
	write(page, sentence)
	s.docs.neverSaw(s.T, "marmalade")
}

func busyTabThatShowsCiphertext(s scene) {
	address, stored, _ := s.sharedDocument()
	page := s.person.Open(address)
	page.Wait("standin.isReady()")
	asked, released := make(chan struct{}), make(chan struct{})
	release := sync.OnceFunc(func() { close(released) })
	defer release()
	s.docs.answerExports(s.T, func(http.ResponseWriter, *http.Request) {
		close(asked)
		<-released
	})
	// It shows its text as a pad does, and then waits for a request without yielding.
	page.Do(`document.body.append(Object.assign(document.createElement("div"), {id: "innerdocbody", textContent: $1}));
		setTimeout(() => { const request = new XMLHttpRequest(); request.open("GET", "export", false); request.send(); })`, stored)
	<-asked
	popup := s.popup(address)
	popup.shows("This document is not protected")
	release()
	popup.shows("Join a protected document", "This document is encrypted")
}

func contentScriptIsRefused(s scene) {
	doc := s.docs.document(s.T, "")
	s.person.Protect(doc.URL())
	edit(s.person, doc)
	const ask = `(name, request) => new Promise((resolve) => {
		const port = chrome.runtime.connect({name});
		port.onMessage.addListener((reply) => resolve(JSON.stringify(reply)));
		port.onDisconnect.addListener(() => resolve("disconnected"));
		port.postMessage(request);
	})`
	popup := s.popup(doc.URL())
	request := map[string]string{"op": "invite", "address": doc.URL()}
	if got := rig.Get[string](popup.Page, "("+ask+`)("ui", $1)`, request); !strings.Contains(got, "inkveil1") {
		s.Fatalf("the popup is answered %s", got)
	}
	for port, want := range map[string]string{"ui": "disconnected", "page": "may not ask"} {
		got := rig.Get[string](popup.Page, `(await chrome.scripting.executeScript({
			target: {tabId: Number(new URLSearchParams(location.search).get("tab"))}, func: `+ask+`, args: [$1, $2]}))[0].result`, port, request)
		if !strings.Contains(got, want) {
			s.Errorf("on the port %q a content script is answered %s", port, got)
		}
	}
}

// waivePrompt has the browser agree to the next request for a site. No test can click its prompt.
func (s scene) waivePrompt(host string) {
	s.person.Open("chrome://extensions").Do("await chrome.developerPrivate.addHostPermission($1, $2)", extension.ChromeID, "https://"+host+"/*")
}

func padOnANewSite(s scene) {
	const pad = "https://pads.example/p/minutes"
	s.docs.answerExports(s.T, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "Welcome!\n") })
	s.person.Open(pad)
	popup := s.popup(pad)
	popup.shows("the server stores only ciphertext", "may work on https://pads.example")
	popup.auditFirst("pad")
	// The browser's prompt closes the popup, and the worker goes on once it is answered.
	popup.press("Protect this document")
	popup.Wait("!(" + idle + ")")
	popup.dismiss()
	access := openPage(s.T, s.person, "access.html?site=https://pads.example")
	access.shows("needs access to pads.example")
	access.auditFirst("access")
	s.waivePrompt("pads.example")
	access.press("Give access")
	popup = ui{s.person.FindPage(s.person.Browser.ExtensionURL("ui/popup.html")), s.T}
	popup.shows("its history stay with the server")
	popup.press("Protect it anyway")
	popup.shows("Fingerprint", "See what the server stores")
	access.Reload()
	access.shows("has access to pads.example", pad)

	const other = "https://notes.example/p/agenda"
	s.person.Open(other)
	s.waivePrompt("notes.example")
	popup = s.popup(other)
	popup.press("Protect this document")
	popup.shows("already has text")
	popup.press("Start a new protected document")
	popup.shows("The new document is open")
	created := rig.Get[string](popup.Page, `(await chrome.tabs.query({url: "https://notes.example/p/*"})).find((tab) => tab.url !== $1).url`, other)
	s.person.Run("key", "show", created)
	s.hasNoKey(other)
	openPage(s.T, s.person, "access.html?site=https://*.example").shows("without the address of a site")
}
