package rig

import "slices"

// A Notice is what the extension shows in a page.
type Notice struct {
	Code, Level, Title, Text string
	// Details holds the names of what was stopped.
	Details string
	// Unsaved is the text that it offers for copying.
	Unsaved string
	Buttons []string
	// Covers means that the editor cannot be used until the user has answered.
	Covers bool
}

const (
	dialogs     = `[...document.getElementById("inkveil-notices")?.shadowRoot.querySelectorAll("dialog[open]") ?? []]`
	listNotices = dialogs + `.map((box) => ({
		...box.dataset,
		title: box.querySelector("h2").textContent,
		text: box.querySelector("p").textContent,
		details: box.querySelector("details code")?.textContent,
		unsaved: box.querySelector("textarea")?.value,
		buttons: [...box.querySelectorAll("button")].map((button) => button.textContent),
		covers: box.matches(":modal"),
	}))`
)

// Notices returns the notices on show.
func (p *Page) Notices() []Notice {
	p.t.Helper()
	return Get[[]Notice](p, listNotices)
}

// Notice waits for the notice with a code.
func (p *Page) Notice(code string) Notice {
	p.t.Helper()
	var found Notice
	Eventually(p.t, "the notice "+code+" shows", func() bool {
		notices := p.Notices()
		if i := slices.IndexFunc(notices, func(n Notice) bool { return n.Code == code }); i >= 0 {
			found = notices[i]
		}
		return found.Code != ""
	})
	return found
}

// NoticeGone waits until no notice has the code.
func (p *Page) NoticeGone(code string) {
	p.t.Helper()
	p.Wait("!"+dialogs+".some((box) => box.dataset.code === $1)", code)
}

// Answer clicks a button of a notice, once it shows.
func (p *Page) Answer(code, label string) {
	p.t.Helper()
	button := "[..." + dialogs + `.find((box) => box.dataset.code === $1).querySelectorAll("button")].find((button) => button.textContent === $2)`
	if err := p.Tab.Click(button, code, label); err != nil {
		p.t.Fatalf("cannot click %q in the notice %s: %v", label, code, err)
	}
}

// WaitBadge waits until the toolbar button shows text for the one tab at this page's address. It needs Chromium.
func (p *Page) WaitBadge(text string) {
	p.t.Helper()
	address := Get[string](p, "location.href")
	Eventually(p.t, "the badge is '"+text+"'", func() bool {
		var shown string
		err := p.Person.Browser.EvalWorker(&shown,
			"chrome.action.getBadgeText({tabId: (await chrome.tabs.query({})).find((tab) => tab.url === $1).id})", address)
		return err == nil && shown == text
	})
}
