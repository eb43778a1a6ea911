package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

func TestUnprotected(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	var usual string
	t.Run("without the extension", func(t *testing.T) { usual = transcript(t, docs, docs.outsider(t, browser.Chromium)) })

	person := docs.person(t, browser.Chromium)
	docs.protected(t, plain, person)
	behavesAsUsual := func(t *testing.T) {
		same(t, "the traffic", transcript(t, docs, person), usual)
		page := edit(t, person, docs.document(t, standin.Options{Text: "这是一份普通的中文文件，没有加密，任何人都可以阅读和修改其中的内容。"}))
		page.WaitBadge("")
		noNotices(t, page)
		docs.letsAllOut(t, page, tryEverything(t, page))
	}
	t.Run("with the extension", behavesAsUsual)
	t.Run("a recording is checked", func(t *testing.T) { checksARecording(t, docs, person) })
	t.Run("with the host missing", func(t *testing.T) {
		unregisterHost(t, person)
		behavesAsUsual(t)
	})

	t.Run("a new key takes effect at the next load", func(t *testing.T) {
		doc := docs.document(t, standin.Options{})
		page := edit(t, person, doc)
		person.In(t).Protect(doc.URL())
		reload(page)
		page.WaitBadge("ON")
		word := newMark()
		write(page, word+sentence)
		docs.neverSaw(t, word)

		person.In(t).Run("key", "remove", doc.URL(), "--force")
		reload(page)
		page.Notice("needs-invite")
		page.WaitBadge("!")
		same(t, "the text without its key", text(page), doc.Text(""))
	})

	t.Run("a page that was open before the key stops saving", func(t *testing.T) {
		doc := docs.document(t, standin.Options{})
		old := edit(t, person, doc)
		person.In(t).Protect(doc.URL())
		edit(t, person, doc)
		old.Notice("reload")
		word := newMark()
		old.Do("standin.append($1)", word)
		old.Wait("standin.outages() > 0")
		docs.neverSaw(t, word)
	})
}

// unregisterHost makes the browser forget the host until the test ends.
func unregisterHost(t *testing.T, person *rig.Person) {
	t.Helper()
	rig.Check(t, os.RemoveAll(filepath.Join(browser.Profile(person.Dir), "NativeMessagingHosts")))
	person.In(t).KillHost()
	t.Cleanup(person.In(t).Install)
}

// transcript edits a new document, and returns the saves that the provider got, with what is random taken out.
func transcript(t *testing.T, docs provider, person *rig.Person) string {
	t.Helper()
	doc := docs.document(t, standin.Options{Text: "Minutes: "})
	page := edit(t, person, doc)
	write(page, "all agreed "+otherScripts)
	page.Do(`standin.link(1, 7, "https://example.com/"); await standin.saved(); standin.delete(8, 9); standin.setCaret(3); await standin.saved(); await standin.rename("Minutes")`)
	noNotices(t, page)
	page.Close()

	lines := []string{doc.Title(), doc.Text("")}
	for _, r := range docs.Requests() {
		if r.Path() != "/document/d/"+doc.ID()+"/save" {
			continue
		}
		var headers []string
		for name := range r.Header {
			headers = append(headers, name)
		}
		slices.Sort(headers)
		body := strings.ReplaceAll(string(r.Body), doc.Rows()[doc.Revision()-1].Session, "SESSION")
		lines = append(lines, fmt.Sprint(r.Method, headers, r.Header["Content-Type"], body))
	}
	if saves := len(lines) - 2; saves != 3 {
		t.Fatalf("%d saves, want 3", saves)
	}
	return strings.Join(lines, "\n")
}
