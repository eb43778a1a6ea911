package e2e

import (
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

// A stall is a silence of the server's, in which no request is refused.
type stall struct {
	name string
	// begin returns the function that ends it.
	begin func(*standin.Document) func()
	// atLoad means that it begins before the page is opened, and otherwise before an edit.
	atLoad bool
}

var stalls = []stall{
	{"the save goes unanswered", (*standin.Document).HoldSaves, false},
	{"its reply and its row are lost", func(doc *standin.Document) func() {
		doc.DropSaveReplies(1_000_000)
		release := doc.HoldBind()
		return func() { doc.DropSaveReplies(0); release() }
	}, false},
	{"the page never ends", (*standin.Document).HoldPage, true},
}

// The watchdog is patient, so all the stalls begin before any is looked at.
func TestStalls(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	const typed = "marmalade " + otherScripts
	pages, ends := make([]*rig.Page, len(stalls)), make([]func(), len(stalls))
	for i, s := range stalls {
		doc := docs.protected(t, mixed, person)
		if s.atLoad {
			// Open would wait for the page to end.
			pages[i], ends[i] = person.Open("https://elsewhere.test/"), s.begin(doc)
			pages[i].Do("setTimeout(() => location.assign($1))", doc.URL())
			pages[i].Wait("location.href === $1", doc.URL())
		} else {
			pages[i], ends[i] = edit(t, person, doc), s.begin(doc)
			pages[i].Do("standin.append($1)", typed)
		}
	}
	for i, s := range stalls {
		t.Run(s.name, func(t *testing.T) {
			page := pages[i].In(t)
			const leavingAsks = `!dispatchEvent(new Event("beforeunload", {cancelable: true}))`
			if notice := page.Notice("stalled"); !s.atLoad {
				same(t, "the unsaved text", notice.Unsaved, typed)
			}
			page.WaitBadge("!")
			page.Wait(leavingAsks)

			ends[i]()
			page.NoticeGone("stalled")
			page.WaitBadge("ON")
			page.Wait("!" + leavingAsks)
			ready(page)
			saved(page)
			write(page, typed)
			noNotices(t, page)
		})
	}
	docs.neverSaw(t, append(mixed.words(), "marmalade")...)
}
