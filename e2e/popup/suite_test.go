package popup

import (
	"fmt"
	"net/http"
	"strings"

	"inkveil/cipher"
	"inkveil/e2e/rig"
)

const refusals = "Formulas, charts, pivot tables and data validation will be refused"

// exportsAs answers the exports of one query, and no others.
func (s scene) exportsAs(query, contentType, body string) {
	s.docs.answerExports(s.T, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.RawQuery != query {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", contentType)
		fmt.Fprint(w, body)
	})
}

func presentation(s scene) {
	const address = "https://docs.google.com/presentation/d/1SlidesSlidesSlidesSlidesSlidesSlidesSlides0/edit#slide=id.p"
	s.exportsAs("format=txt", "text/plain", "\ufeff\r\n")
	s.person.Open(address)
	popup := s.popup(address)
	if popup.shows("This document is not protected", "Google Slides is experimental"); strings.Contains(popup.text(), refusals) {
		s.Errorf("a presentation is said to compute:\n%s", popup.text())
	}
	popup.press("Protect this document")
	popup.shows("Fingerprint", "Google Slides is experimental")
}

func spreadsheet(s scene) {
	const address = "https://docs.google.com/spreadsheets/d/1SheetSheetSheetSheetSheetSheetSheetSheet000/edit?gid=0#gid=7"
	s.exportsAs("format=csv&gid=7", "text/csv", ",-5")
	s.person.Open(address)
	popup := s.popup(address)
	popup.shows("This document is not protected", "Google Sheets is experimental", refusals, "only ciphertext, so their results would be wrong")
	popup.audit("spreadsheet")
	popup.press("Protect this document")
	popup.shows("already has text")
	popup.press("Start a new protected document")
	if created := rig.Get[string](s.newDocument(popup, address), "location.href"); !strings.Contains(s.person.Run("key", "show", created), "/spreadsheets/d/") {
		s.Errorf("the new document is %s", created)
	}
	popup.press("Protect this document")
	popup.press("Protect it anyway")
	popup.shows("Fingerprint")

	key, err := cipher.New([32]byte{}, cipher.Default)
	rig.Check(s.T, err)
	s.exportsAs("format=csv&gid=7", "text/csv; charset=utf-8", ",,\r\n,"+key.Seal("7", cipher.AsCompact)+",")
	popup.press("See what Google stores")
	ui{s.person.FindPage(s.person.Browser.ExtensionURL("ui/stored.html")), s.T}.shows("No text in clear in this tab", "only the tab that was open")
}

func joiningASpreadsheet(s scene) {
	const address = "https://docs.google.com/spreadsheets/d/1JoinedJoinedJoinedJoinedJoinedJoinedJoined0/edit"
	s.colleague.Protect(address)
	message := s.colleague.Run("key", "show", address, "--message")
	welcome := openPage(s.T, s.person, "welcome.html")
	welcome.shows("The keychain works")
	welcome.paste(message)
	welcome.shows(refusals, "experimental")
	welcome.press("Go back")
	welcome.shows("The keychain works")
	s.hasNoKey(address)

	welcome.paste(message)
	welcome.shows(refusals)
	welcome.press("Join")
	welcome.shows("The key is stored", address)
}
