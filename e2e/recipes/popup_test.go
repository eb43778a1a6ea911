package recipes

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// testPopup protects a note and joins it with the toolbar button alone.
func testPopup(t *testing.T, e subject, owner, guest *rig.Person) {
	s := e.newSite(t, "", owner, guest)
	address := s.address("popup")

	t.Log("a note without a key is left alone, and its text stands in the way of protecting it")
	page := owner.Open(address + "-used")
	page.Wait("app.isConnected()")
	add(page, "", "in the open")
	rig.Eventually(t, "the text is saved", func() bool { return strings.Contains(s.stored(t, address+"-used").Text, "in the open") })
	popup := page.OpenPopup()
	popup.Click("#protect .primary")
	popup.Says("This document already has text")
	popup.Close()

	t.Log("an empty one is protected")
	page.Navigate(address)
	page.Wait("app.isConnected()")
	popup = page.OpenPopup()
	popup.Click("#protect .primary")
	popup.Says("This document is protected")
	ready(page)
	add(page, "", "marmalade lighthouse, and enough after it to look like ciphertext")
	s.agree(t, address, page)
	popup.Do(`location.assign(document.querySelector("[data-stored]").href)`)
	popup.Says("No text in clear", strings.TrimSpace(s.stored(t, address).Text))

	t.Log("the guest is led to Join")
	visit := guest.Open(address)
	if !visit.Notice("needs-invite").Covers {
		t.Error("the notice does not cover the editor")
	}
	popup = visit.OpenPopup()
	popup.Says("Join a protected document", "This document is encrypted")
	popup.Do(`document.querySelector("#invite").value = $1`, owner.Run("key", "show", address, "--invite"))
	popup.Click("#join .primary")
	popup.Says("This document is protected")
	shows(visit, "marmalade lighthouse")
	untroubled(t, page, visit)
	s.neverSaw(t, address, "marmalade")
}
