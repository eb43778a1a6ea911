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
	eachSetting(t, []setting{mixed, sealed}, "a stopped save", func(t *testing.T, s setting) {
		stoppedSave(t, docs, edit(t, person, docs.protected(t, s, person)), s)
	})

	doc := docs.protected(t, plain, person)
	t.Run("routine blocks are quiet, and others can be allowed", func(t *testing.T) {
		page, stopped, allowed := edit(t, person, doc), newMark(), newMark()
		page.Do(`for (const route of ["telemetry", "jserror", "assistwriting", "prefs"]) await standin.leak(route, $1)`, stopped)
		noNotices(t, page)

		page.Do(`await standin.leak("dictionary", $1)`, stopped)
		if notice := page.Notice("blocked"); notice.Covers || !strings.Contains(notice.Text, "/dictionary") {
			t.Errorf("the notice is %+v", notice)
		}
		page.Snapshot("blocked")
		page.Answer("blocked", "Allow…")
		page.Answer("allow", "Allow it in clear")
		page.NoticeGone("blocked")
		page.Do(`await standin.leak("dictionary", $1); await standin.leak("link-preview", $2)`, allowed, stopped)
		docs.saw(t, allowed)

		edit(t, person, docs.protected(t, plain, person)).Do(`await standin.leak("dictionary", $1)`, stopped)
		docs.neverSaw(t, stopped)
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
			if succeeds(page, "asking") {
				t.Error("the request succeeded although it was cancelled")
			}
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

func stoppedSave(t *testing.T, docs provider, page *rig.Page, s setting) {
	t.Helper()
	word, inField := newMark(), newMark()
	typed := word + " " + s.extra
	page.Do(`standin.append($1); standin.style("text", 1, 2, {ts_novelty: $2})`, typed, inField)
	notice := page.Notice("unknown")
	contains(t, "the notice", notice.Text, "ts_novelty", "not saved")
	same(t, "the unsaved text", notice.Unsaved, typed)
	page.WaitBadge("!")
	page.Snapshot("stopped")

	same(t, "the clipboard", copied(t, page, "unknown", "Copy unsaved text"), typed)
	report := copied(t, page, "unknown", "Copy report")
	contains(t, "the report", report, "ts_novelty")
	if strings.Contains(report, "quokka") || strings.Contains(report, rig.Get[string](page, `location.pathname.split("/")[3]`)) {
		t.Errorf("the report holds text or names the document: %s", report)
	}

	page.Answer("unknown", "Allow…")
	page.Notice("allow")
	page.Snapshot("allow")
	page.Answer("allow", "Cancel")
	docs.neverSaw(t, inField)
	page.Answer("unknown", "Allow…")
	page.Answer("allow", "Allow it in clear")
	saved(page)
	page.NoticeGone("unknown")
	page.WaitBadge("ON")
	docs.saw(t, inField)
	docs.neverSaw(t, append(s.words(), word)...)
	reload(page)
	same(t, "the reloaded text", text(page), typed)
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
