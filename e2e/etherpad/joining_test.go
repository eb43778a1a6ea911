package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// testJoining protects a pad and joins it with the toolbar button alone.
func testJoining(t *testing.T, s *server, owner, guest *rig.Person) {
	pad, l := "joining-"+string(guest.Browser.Kind()), s.newLine(t)
	address := l.URL + "/p/" + pad

	t.Log("typed text stands in the way of protecting a pad")
	page := open(owner, address+"-used")
	add(page, "in the open")
	rig.Eventually(t, "the text is saved", func() bool { return s.revision(t, pad+"-used") > 0 })
	popup := page.OpenPopup()
	popup.Click("#protect .primary")
	popup.Says("This document already has text")
	popup.Close()

	t.Log("the welcome text does not")
	// Each pad gets a tab of its own: in Firefox this Etherpad's loader can fail when one pad leads to another.
	page.Close()
	page = open(owner, address)
	popup = page.OpenPopup()
	popup.Click("#protect .primary")
	popup.Says("This document is protected")
	invite := owner.Run("key", "show", address, "--invite")
	ready(page)
	add(page, "marmalade lighthouse, and enough after it to look like ciphertext")
	s.saved(t, address, page)
	untroubled(t, page)

	t.Log("without the key, the read-only link asks for an invite")
	readOnly := l.URL + "/p/" + rig.Get[string](page, "clientVars.readOnlyId")
	visit := guest.Open(readOnly)
	visit.Notice("needs-invite")

	t.Log("the guest is led to Join")
	visit.Close()
	visit = guest.Open(address)
	if !visit.Notice("needs-invite").Covers {
		t.Error("the notice does not cover the editor")
	}
	ready(visit)
	popup = visit.OpenPopup()
	popup.Says("Join a protected document", "This document is encrypted")
	popup.Do(`document.querySelector("#invite").value = $1`, invite)
	popup.Click("#join .primary")
	popup.Says("This document is protected")
	shows(visit, "marmalade lighthouse")

	t.Log("the read-only link needs no second invite")
	visit.Close()
	visit = guest.Open(readOnly)
	shows(visit, "marmalade lighthouse")
	add(page, " porcupine")
	shows(visit, "porcupine")
	untroubled(t, page, visit)
	holdsNone(t, "a request", strings.Join(l.Sent(""), "\n"), "marmalade", "porcupine")
}

// testJoiningWithoutAccess uses a name for the server on which none of the extension's scripts run.
func testJoiningWithoutAccess(t *testing.T, w world) {
	address := w.newLine(t).URL + "/p/elsewhere"
	w.firefox.Protect(address)
	page := open(w.firefox, address)
	add(page, "marmalade lighthouse, and enough after it to look like ciphertext")
	w.saved(t, address, page)

	address = strings.Replace(address, "127.0.0.1", "unvisited.example", 1)
	visit := open(w.chromium, address)
	before := visit.OpenPopup()
	before.Says("This document is not protected")
	before.Close()
	rig.Check(t, w.chromium.Browser.PressToolbarButton(address))
	visit.OpenPopup().Says("Join a protected document", "This document is encrypted")
}
