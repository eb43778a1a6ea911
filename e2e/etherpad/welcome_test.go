package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// testWelcome takes two people from their welcome pages to a shared pad.
func testWelcome(t *testing.T, s *server, owner, guest *rig.Person) {
	l := s.newLine(t)
	welcome := owner.Open(owner.Browser.ExtensionURL("ui/welcome.html"))
	welcome.Says("The keychain works")
	welcome.Wait(`!document.body.classList.contains("busy")`)
	welcome.Do(`document.forms.pad.site.value = $1`, l.URL)
	welcome.Click("#pad .primary")
	welcome.Says("The new pad is open")
	page := owner.FindPage(l.URL + "/p/")
	address := rig.Get[string](page, "location.href")
	welcome.Wait(`(window.popup = chrome.extension.getViews().find((view) => view.document.getElementById("copy-invite")?.checkVisibility() &&
		view.document.querySelector("[data-stored]").href.endsWith(encodeURIComponent($1))))`, address)
	welcome.Do("popup.close()")
	ready(page)
	add(page, "marmalade lighthouse")
	s.saved(t, address, page)

	welcome = guest.Open(guest.Browser.ExtensionURL("ui/welcome.html"))
	welcome.Says("The keychain works")
	welcome.Wait(`!document.body.classList.contains("busy")`)
	welcome.Do(`document.querySelector("#invite").value = $1`, owner.Run("key", "show", address, "--message"))
	welcome.Click("#join button")
	welcome.Says("The key is stored")
	visit := guest.FindPage(address)
	ready(visit)
	shows(visit, "marmalade lighthouse")
	untroubled(t, page, visit)
	holdsNone(t, "a request", strings.Join(l.Sent(""), "\n"), "marmalade")
}
