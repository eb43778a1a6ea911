package popup

import (
	"os"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/installer"
)

func TestAPackedExtensionFailsClosed(t *testing.T) {
	rig.Slow(t)
	t.Parallel()
	for _, kind := range []browser.Kind{browser.Chromium, browser.Firefox} {
		t.Run(string(kind), func(t *testing.T) {
			docs := newProvider(t)
			person := docs.account(t, kind)
			person.Pack()
			host := installer.HostPath(person.Home)
			move := func(from, to string) {
				rig.Check(t, os.Rename(from, to))
				person.KillHost()
			}
			staysClosed := func(page *rig.Page) {
				t.Helper()
				if notice := page.Notice("host"); !notice.Covers || !strings.Contains(notice.Text, "cannot tell whether") || !strings.Contains(notice.Text, "run: inkveil") {
					t.Errorf("the notice is %+v", notice)
				}
				page.Do(`try { standin.append("marmalade") } catch {}
					const pristine = document.body.appendChild(document.createElement("iframe")).contentWindow;
					await Promise.allSettled([window, pristine].map((each) => each.fetch("/collect", {method: "POST", body: "marmalade"})))`)
				docs.neverSaw(t, "marmalade")
			}

			t.Log("the first start, with no host")
			first, ordinary := docs.document(t, ""), docs.document(t, "")
			person.Protect(first.URL())
			move(host, host+".away")
			person.Start("")
			page := person.Open(first.URL())
			staysClosed(page)

			t.Log("with the host, documents open as they should")
			move(host+".away", host)
			page.Reload()
			write(page, sentence)
			write(edit(person, ordinary), "in the open")

			t.Log("a key is made for a document that was open before, and the host fails")
			later := docs.document(t, "")
			edit(person, later).Close()
			rig.Check(t, os.Remove(host))
			rig.Check(t, os.WriteFile(host, []byte("#!/bin/sh\nexit 1\n"), 0o700))
			person.KillHost()
			person.Protect(later.URL())
			staysClosed(person.Open(later.URL()))

			t.Log("a document that is known to have a key cannot be opened unprotected")
			page.Reload()
			page.Notice("host")
			popup := openPopup(t, person, first.URL())
			if popup.shows("Inkveil is not ready"); popup.offers("Open it unprotected") {
				t.Error("the popup offers to open it")
			}

			t.Log("another can, for one load")
			other := docs.document(t, "")
			page = person.Open(other.URL())
			staysClosed(page)
			popup = openPopup(t, person, other.URL())
			popup.shows("could not tell whether this document has a key")
			popup.audit("undecided")
			popup.press("Open it unprotected")
			popup.shows("reaches the provider unencrypted")
			popup.press("Open it unprotected")
			write(page, "in the open")
			if other.Text("") != "in the open" || ordinary.Text("") != "in the open" {
				t.Errorf("the ordinary documents hold %q and %q", ordinary.Text(""), other.Text(""))
			}
			page.Reload()
			staysClosed(page)

			t.Log("a page that is no document is left alone, and one where no script runs gets the badge")
			home := person.Open("https://docs.google.com/document/u/0/")
			home.Do(`await fetch("/collect", {method: "POST", body: "the list of documents"})`)
			if kind == browser.Chromium {
				person.Open("https://pads.example/p/notes").WaitBadge("!")
			}
		})
	}
}
