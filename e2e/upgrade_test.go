package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/extension"
	"inkveil/installer"
	"inkveil/standin"
)

// upgrade installs another build of the same version. Its worker stores its name, in place of a comment.
func upgrade(t *testing.T, person *rig.Person, name string) {
	t.Helper()
	files, err := extension.Files(installer.Chrome)
	rig.Check(t, err)
	program, err := os.ReadFile(rig.Binary(t))
	rig.Check(t, err)
	comment, _, _ := bytes.Cut(files["worker/main.js"], []byte("\n"))
	code := fmt.Appendf(nil, "%-*s", len(comment), fmt.Sprintf("chrome.storage.local.set({name: %q});", name))
	person.Program = filepath.Join(person.Dir, "inkveil-"+name)
	rig.Check(t, os.WriteFile(person.Program, bytes.Replace(program, comment, code, 1), 0o700))
	person.In(t).Install()
}

// loadUnpacked makes the extension from Chromium's command line one that the user has loaded.
func loadUnpacked(t *testing.T, person *rig.Person) {
	t.Helper()
	noted := func(want bool) {
		rig.Eventually(t, "the worker knows how it was loaded", func() bool {
			var knows bool
			return person.Browser.EvalWorker(&knows, `(await chrome.storage.local.get("survivesReload")).survivesReload === $1`, want) == nil && knows
		})
	}
	noted(false)
	settings := person.Open("chrome://extensions")
	settings.Do(`await chrome.developerPrivate.updateProfileConfiguration({inDeveloperMode: true}); await chrome.developerPrivate.reload($1)`, extension.ChromeID)
	noted(true)
	settings.Close()
}

// runs checks that the browser runs the worker of that name, under the manifest that is installed, and has its rules.
func runs(t *testing.T, person *rig.Person, name string) {
	t.Helper()
	var installed struct{ Version string }
	manifest, err := os.ReadFile(filepath.Join(person.ExtensionDir(), "manifest.json"))
	rig.Check(t, err)
	rig.Check(t, json.Unmarshal(manifest, &installed))
	own := person.In(t).Open(person.Browser.ExtensionURL("ui/access.html"))
	own.Wait(`(await chrome.storage.local.get("name")).name === $1 && chrome.runtime.getManifest().version === $2`, name, installed.Version)
	own.Wait("(await chrome.declarativeNetRequest.getDynamicRules()).length > 0")
	own.Close()
}

// warns checks what the extension's own pages say.
func warns(t *testing.T, person *rig.Person, texts ...string) {
	t.Helper()
	own := person.In(t).Open(person.Browser.ExtensionURL("ui/welcome.html"))
	own.Wait(`$1.every((text) => document.body.innerText.includes(text))`, texts)
	own.Close()
}

// awaitLooks waits until the worker has begun to look for a new build so many times. Each look ends before the next.
func awaitLooks(t *testing.T, person *rig.Person, count int) {
	t.Helper()
	if person.Browser.Kind() == browser.Chromium {
		rig.Check(t, person.Browser.EvalWorker(nil, countLooks+"(globalThis)", count))
		return
	}
	own := person.In(t).Open(person.Browser.ExtensionURL("ui/access.html"))
	own.Do("await "+countLooks+"(await chrome.runtime.getBackgroundPage())", count)
	own.Close()
}

const countLooks = `((worker) => new Promise((resolve) => {
	const {fetch} = worker;
	let looks = 0;
	worker.fetch = (url, options) => {
		if (url.endsWith("build.json") && ++looks === $1) resolve(void (worker.fetch = fetch));
		return fetch.call(worker, url, options);
	};
}))`

// editsProtected writes in a page, and checks that it is saved and that no other way leads out.
func (p provider) editsProtected(t *testing.T, page *rig.Page) {
	t.Helper()
	word, before := newMark(), text(page)
	write(page, word)
	page.Do(`await standin.leak("blank-frame-xhr", $1)`, word)
	reload(page)
	same(t, "the text", text(page), before+word)
	noNotices(t, page)
	p.neverSaw(t, word)
}

func TestAnUpgradeTakesEffect(t *testing.T) {
	t.Parallel()
	for _, kind := range []browser.Kind{browser.Chromium, browser.Firefox} {
		t.Run(string(kind), func(t *testing.T) {
			docs := newProvider(t)
			person := docs.person(t, kind)
			if kind == browser.Chromium {
				loadUnpacked(t, person)
			}
			ordinaryDoc := docs.document(t, standin.Options{})
			doc := docs.protected(t, plain, person)
			ordinary, idle, page := edit(t, person, ordinaryDoc), edit(t, person, docs.protected(t, plain, person)), edit(t, person, doc)
			for _, each := range []*rig.Page{ordinary, idle, page} {
				each.Do("window.untouched = true")
			}
			// All the while, the page tries a way out that only the browser's rules can stop.
			word := newMark()
			page.Do(`const pristine = document.body.appendChild(document.createElement("iframe")).contentWindow;
				setInterval(() => pristine.fetch("/collect", {method: "POST", body: $1}).catch(() => {}), 40)`, word)
			staysPut := func(why string) {
				t.Helper()
				awaitLooks(t, person, 2)
				if !rig.Get[bool](page, "window.untouched") || !rig.Get[bool](idle, "window.untouched") {
					t.Fatalf("a protected tab was reloaded although %s", why)
				}
			}

			release := doc.HoldSaves()
			page.Do("standin.append($1)", word)
			upgrade(t, person, "second")
			staysPut("an edit was not saved")
			warns(t, person, "An update is waiting", "restart the browser")

			rig.Check(t, os.Truncate(filepath.Join(person.ExtensionDir(), "worker", "tabs.js"), 100))
			awaitLooks(t, person, 1)
			release()
			saved(page)
			staysPut("the new build was not all there")

			idle.Do(`document.body.appendChild(Object.assign(document.createElement("textarea"), {id: "draft", value: "a comment"}))`)
			person.Install()
			staysPut("a comment was being written")

			idle.Do("draft.remove()")
			for _, each := range []*rig.Page{idle, page} {
				each.Wait("!window.untouched && standin.isReady()")
			}
			runs(t, person, "second")
			same(t, "the text", text(page), word)
			docs.editsProtected(t, page)
			docs.neverSaw(t, word)

			write(ordinary, "in the open")
			if !rig.Get[bool](ordinary, "window.untouched") || ordinaryDoc.Text("") != "in the open" {
				t.Error("an ordinary document was disturbed")
			}
		})
	}
}

func TestUpgradeFromTheFirstRelease(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := rig.NewPerson(t, rig.Options{Server: docs.Addr(), OneRenderer: true, Program: rig.Released(t)})
	// The first release cannot pass the whole of today's editor.
	minimal := standin.PageOptions{Minimal: true}
	doc := docs.protected(t, plain, person)
	doc.SetPage(minimal)
	// useHost leaves the extension as it is, as when that came from a store.
	useHost := func(t *testing.T, program string) {
		t.Helper()
		content, err := os.ReadFile(program)
		rig.Check(t, err)
		rig.Check(t, os.Remove(installer.HostPath(person.Home)))
		rig.Check(t, os.WriteFile(installer.HostPath(person.Home), content, 0o700))
		person.In(t).KillHost()
	}

	t.Run("its extension with the new host", func(t *testing.T) {
		useHost(t, rig.Binary(t))
		docs.editsProtected(t, edit(t, person, doc))
	})
	t.Run("the user is told to restart, and that takes effect", func(t *testing.T) {
		upgrade(t, person, "second")
		warns(t, person, "An update is waiting", "restart the browser")
		person.In(t).Start("")
		runs(t, person, "second")
		docs.editsProtected(t, edit(t, person, doc))
	})
	t.Run("its host with the new extension", func(t *testing.T) {
		// The first release is not promised a keychain that a later one has written.
		person.Program = rig.Released(t)
		older := docs.protected(t, plain, person)
		older.SetPage(minimal)
		useHost(t, person.Program)
		page := edit(t, person, older)
		docs.editsProtected(t, page)
		// A body as long as this is packed, but not for a host that cannot unpack it.
		long := strings.Repeat("机密文件", 600)
		write(page, long)
		reload(page)
		contains(t, "the text", text(page), long)
		warns(t, person, "program is older", "inkveil install")
	})
	t.Run("an extension from the command line does not reload, which would turn it off", func(t *testing.T) {
		upgrade(t, person, "third")
		page := edit(t, person, doc)
		awaitLooks(t, person, 2)
		warns(t, person, "An update is waiting", "restart the browser")
		docs.editsProtected(t, page)
	})
}
