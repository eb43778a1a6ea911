package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

func TestNotices(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	eachSetting(t, everyCell, "a stopped save", func(t *testing.T, s setting) {
		stoppedSave(t, docs, edit(t, person, docs.protected(t, s, person)), s)
	})
	t.Run("a stopped save can be allowed where no cell is wide", func(t *testing.T) {
		allowedSave(t, docs, edit(t, person, docs.protected(t, plain, person)))
		// That holds for the one document.
		other, word := edit(t, person, docs.protected(t, plain, person)), newMark()
		other.Do(novelty, "", word)
		other.Notice("unknown")
		docs.neverSaw(t, word)
	})

	doc := docs.protected(t, plain, person)
	t.Run("what is unknown is left out, and the rest is saved", func(t *testing.T) {
		page, word := edit(t, person, doc), newMark()
		page.Do(`standin.insert(1, "kept"); standin.style("text", 1, 2, {ts_bd: true, ts_novelty: $1}); standin.apply([{ty: "novelty", note: $1}])`, word)
		saved(page)
		untroubled(t, page)
		reload(page)
		contains(t, "the document", model(page), `"text":"kept`, `{"ts_bd":true}`)
		docs.neverSaw(t, word)
	})

	t.Run("requests that are not needed are kept back quietly", func(t *testing.T) {
		page, word := edit(t, person, doc), newMark()
		page.Do(`for (const route of ["telemetry", "jserror", "assistwriting", "prefs", "dictionary", "link-preview"]) await standin.leak(route, $1)`, word)
		untroubled(t, page)
		docs.neverSaw(t, word)
	})

	t.Run("a comment of unknown shape is stopped", func(t *testing.T) {
		page, word := edit(t, person, doc), newMark()
		page.Do(`await standin.leak("unknown-comment", $1)`, word)
		page.Notice("comment")
		docs.neverSaw(t, word)
	})

	for code, request := range map[string]string{"rename": "standin.rename($1)", "upload": `standin.uploadImage(1, "", $1)`} {
		t.Run(code+" asks first", func(t *testing.T) {
			page, refused, agreed := edit(t, person, doc), newMark(), newMark()
			page.Do("window.asking = "+request+"; asking.catch(() => {})", refused)
			page.Notice(code)
			page.Snapshot(code)
			write(page, "Saves go on meanwhile. ")
			page.Answer(code, "Cancel")
			page.Do("await asking.catch(() => {})")
			page.Do("window.asking = "+request, agreed)
			page.Answer(code, "Send it in clear")
			page.Do("await asking")
			docs.saw(t, agreed)
			docs.neverSaw(t, refused)
		})
	}

	t.Run("a wrong passphrase is noticed", func(t *testing.T) {
		person, doc := person.In(t), docs.document(t, standin.Options{})
		file := filepath.Join(t.TempDir(), "passphrase")
		rig.Check(t, os.WriteFile(file, []byte("walrus tin gazebo orbit mitten\n"), 0o600))
		person.Protect(doc.URL(), "--passphrase-file", file)
		fill(t, person, doc, prose(500))
		page := edit(t, person, doc)
		noNotices(t, page)

		person.Run("key", "remove", doc.URL(), "--force")
		person.Pipe("walrus tin gazebo orbit kitten\n", "key", "join", doc.URL(), "--passphrase")
		reload(page)
		if !page.Notice("wrong-key").Covers {
			t.Error("the user can type with the wrong key before being told")
		}
		page.Snapshot("wrong-key")
	})
}

// novelty is an unknown command that may move text, with the word $2.
const novelty = `standin.apply([{ty: "novelty", ibi: 1, s: $2}])`

func stoppedSave(t *testing.T, docs provider, page *rig.Page, s setting) {
	t.Helper()
	word, inCommand := newMark(), newMark()
	write(page, s.extra)
	typed := word + " " + s.extra
	page.Do("standin.append($1); "+novelty, typed, inCommand)
	notice := page.Notice("unknown")
	contains(t, "the notice", notice.Text, "not saved")
	contains(t, "its details", notice.Details, "command:novelty")
	contains(t, "the unsaved text", notice.Unsaved, typed)
	page.WaitBadge("!")
	page.Snapshot("stopped")

	same(t, "the clipboard", copied(t, page, "unknown", "Copy unsaved text"), notice.Unsaved)
	report := copied(t, page, "unknown", "Copy report")
	contains(t, "the report", report, "novelty")
	if strings.Contains(report, "quokka") || strings.Contains(report, rig.Get[string](page, `location.pathname.split("/")[3]`)) {
		t.Errorf("the report holds text or names the document: %s", report)
	}

	if slices.Contains(notice.Buttons, "Allow…") {
		t.Error("it can be allowed, although wide cells would then be misplaced")
	}
	docs.neverSaw(t, append(s.words(), word, inCommand)...)
}

func allowedSave(t *testing.T, docs provider, page *rig.Page) {
	t.Helper()
	word, inCommand := newMark(), newMark()
	page.Do("standin.append($1); "+novelty, word, inCommand)
	page.Answer("unknown", "Allow…")
	page.Notice("allow")
	page.Snapshot("allow")
	page.Answer("allow", "Cancel")
	docs.neverSaw(t, inCommand)
	page.Answer("unknown", "Allow…")
	page.Answer("allow", "Allow it in clear")
	saved(page)
	page.NoticeGone("unknown")
	page.WaitBadge("ON")
	docs.saw(t, inCommand)
	docs.neverSaw(t, word)
	reload(page)
	same(t, "the reloaded text", text(page), word)
}

// copied clicks a button of a notice, and returns what that puts on the clipboard.
func copied(t *testing.T, page *rig.Page, code, label string) string {
	t.Helper()
	grant := map[string]any{"permissions": []string{"clipboardReadWrite", "clipboardSanitizedWrite"}}
	rig.Check(t, page.Tab.DevTools("Browser.grantPermissions", grant, nil))
	page.Answer(code, label)
	rig.Eventually(t, "the button has answered", func() bool { return !slices.Contains(page.Notice(code).Buttons, label) })
	return rig.Get[string](page, "navigator.clipboard.readText()")
}
