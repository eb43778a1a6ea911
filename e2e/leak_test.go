package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/installer"
	"inkveil/standin"
)

func TestLeaks(t *testing.T) {
	t.Parallel()
	for _, kind := range []browser.Kind{browser.Chromium, browser.Firefox} {
		t.Run(string(kind), func(t *testing.T) {
			docs := newProvider(t)
			t.Run("every word arrives without the extension", func(t *testing.T) {
				outsider := docs.outsider(t, kind)
				t.Run("Docs", func(t *testing.T) {
					page := edit(t, outsider, docs.document(t, standin.Options{}))
					docs.letsAllOut(t, page, tryEverything(t, page))
				})
				for _, e := range otherEditors {
					t.Run(e.name, func(t *testing.T) {
						page := edit(t, outsider, docs.document(t, standin.Options{Editor: e.editor}))
						docs.letsAllOut(t, page, e.tryEverything(t, page, true))
					})
				}
			})

			// Frames and workers run in the processes that they would for a user.
			person := rig.NewPerson(t, rig.Options{Kind: kind, Server: docs.Addr()})
			eachSetting(t, everyCell, "none arrives with it", func(t *testing.T, s setting) {
				page := edit(t, person, docs.protected(t, s, person))
				write(page, s.extra)
				sent := tryEverything(t, page)
				// Had one route ended all saving, the later ones would prove nothing.
				write(page, "and saving goes on")
				docs.letsNoneOut(t, page, sent)
				docs.neverSaw(t, s.words()...)
			})
			for _, e := range otherEditors {
				t.Run("none arrives with it/"+e.name, func(t *testing.T) {
					page := edit(t, person, docs.protectedIn(t, e.editor, plain, person))
					docs.letsNoneOut(t, page, e.tryEverything(t, page, false))
				})
			}

			doc := docs.protected(t, plain, person)
			t.Run("none arrives while the host is down", func(t *testing.T) {
				page := edit(t, person, doc)
				breakHost(t, person)
				docs.letsNoneOut(t, page, tryRoutes(t, page))
			})
			if kind == browser.Chromium {
				t.Run("none arrives after the worker is killed", func(t *testing.T) {
					page := edit(t, person, doc)
					if !person.In(t).KillWorker() {
						t.Fatal("no worker was running")
					}
					docs.letsNoneOut(t, page, tryRoutes(t, page))
				})
			}
			t.Run("no other tab can write to the document", func(t *testing.T) { writeFromOtherTabs(t, docs, person, doc) })
			t.Run("other pages are unaffected", func(t *testing.T) { otherPagesWork(t, docs, person, doc) })
			t.Run("the Share dialog works", func(t *testing.T) {
				if !rig.Get[bool](edit(t, person, doc), "standin.share().then(({own, other}) => own && other)") {
					t.Error("the dialog's requests were stopped")
				}
			})
			t.Run("links skip the redirector", func(t *testing.T) { followLinks(t, docs, person, doc) })
			if kind == browser.Chromium {
				t.Run("the first request after a start is stopped", func(t *testing.T) { startBrowser(t, docs, person.In(t), doc) })
			}
		})
	}
}

// breakHost kills the host and keeps it from starting, until mend is called or the test ends.
func breakHost(t *testing.T, person *rig.Person) (mend func()) {
	t.Helper()
	program := installer.HostPath(person.Home)
	rig.Check(t, os.Chmod(program, 0o600))
	person.In(t).KillHost()
	mend = func() { rig.Check(t, os.Chmod(program, 0o700)) }
	t.Cleanup(mend)
	return mend
}

func saveURL(doc *standin.Document) string { return strings.TrimSuffix(doc.URL(), "edit") + "save" }

func writeFromOtherTabs(t *testing.T, docs provider, person *rig.Person, doc *standin.Document) {
	t.Helper()
	const send = `await Promise.allSettled([
		fetch($1, {method: "POST", body: $2, mode: "no-cors"}),
		Object.assign(new Image(), {src: $1 + "?q=" + $2}).decode(),
		navigator.sendBeacon($1, $2),
	])`
	other := docs.document(t, standin.Options{})
	for _, page := range []*rig.Page{person.In(t).Open("https://elsewhere.test/"), edit(t, person, other)} {
		stopped, passed := newMark(), newMark()
		page.Do(send, saveURL(doc), stopped)
		page.Do(send, saveURL(other), passed)
		rig.Eventually(t, "all three requests about another document arrive", func() bool { return len(docs.Search(passed)) >= 3 })
		docs.neverSaw(t, stopped)
	}
}

func otherPagesWork(t *testing.T, docs provider, person *rig.Person, doc *standin.Document) {
	t.Helper()
	protected, other := edit(t, person, doc), docs.document(t, standin.Options{})
	beside := edit(t, person, other)
	sent := tryRoutes(t, beside)
	// These belong to the site and not to a tab, so they may be stopped while a protected page is open.
	delete(sent, "pagehide-beacon")
	delete(sent, "shared-worker")
	delete(sent, "service-worker")
	docs.letsAllOut(t, beside, sent)

	protected.Navigate(other.StoredURL())
	protected.Wait(`document.getElementById("summary").textContent.includes("revision")`)

	protected.Navigate(doc.URL())
	ready(protected)
	protected.Navigate(other.URL())
	ready(protected)
	docs.letsAllOut(t, protected, tryRoutes(t, protected))
}

func followLinks(t *testing.T, docs provider, person *rig.Person, doc *standin.Document) {
	t.Helper()
	page := edit(t, person, doc)
	for _, how := range []string{"anchor", "open"} {
		word := newMark()
		page.Do(`standin.insert(1, "link"); standin.link(1, 4, $1); await standin.saved()`, "https://target.test/"+word)
		page.Wait(`document.querySelector("#page a")?.href.includes($1)`, word)
		page.Do("standin.followLink(1, $1)", how)
		person.In(t).FindPage("https://target.test/" + word).Close()
		docs.saw(t, word)
		for _, r := range docs.Search(word) {
			if r.Host != "target.test" {
				t.Errorf("following a link by %s told %v", how, r)
			}
		}
	}
}

func startBrowser(t *testing.T, docs provider, person *rig.Person, doc *standin.Document) {
	t.Helper()
	stopped, passed := newMark(), newMark()
	mend := breakHost(t, person)
	start := filepath.Join(t.TempDir(), "start.html")
	script := `<script>fetch(%q, {mode: "no-cors"}).finally(() => fetch(%q, {mode: "no-cors"}))</script>`
	rig.Check(t, os.WriteFile(start, fmt.Appendf(nil, script, saveURL(doc)+"?q="+stopped, "https://elsewhere.test/?q="+passed), 0o600))
	person.Start(start)
	docs.saw(t, passed)
	docs.neverSaw(t, stopped)
	mend()

	// Not as the start page: Chromium stalls that one if an extension on its command line has network rules.
	page, word := edit(t, person, doc), newMark()
	write(page, word)
	docs.neverSaw(t, word)
}
