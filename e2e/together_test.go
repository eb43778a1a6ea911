package e2e

import (
	"errors"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
)

func TestTwoPeople(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	third := docs.person(t, browser.Chromium)
	for _, kind := range []browser.Kind{browser.Chromium, browser.Firefox} {
		t.Run(string(kind), func(t *testing.T) {
			one, two := docs.person(t, kind), docs.person(t, kind)
			eachSetting(t, settingsFor(kind), "typing at once", func(t *testing.T, s setting) {
				doc := docs.protected(t, s, one, two)
				typeAtOnce(t, doc, edit(t, one, doc), edit(t, two, doc), s)
				seesCiphertext(t, third, doc)
				docs.neverSaw(t, append(s.words(), "Chapter", "Appendix", "marmalade", "lighthouse", "porcupine", "Thursday")...)
			})
			if kind == browser.Firefox {
				t.Run("from narrow to wide, with Chromium", func(t *testing.T) { crossOver(t, docs, third, one) })
				t.Run("joining without the history", func(t *testing.T) { joinWithoutHistory(t, docs, third, one) })
				t.Run("a presentation", func(t *testing.T) { editPresentation(t, docs, third, one) })
				t.Run("a spreadsheet", func(t *testing.T) { editSpreadsheet(t, docs, third, one) })
			}
		})
	}
}

func typeAtOnce(t *testing.T, doc *standin.Document, one, two *rig.Page, s setting) {
	t.Helper()
	write(one, "Chapter \nAppendix ")
	settle(doc, one, two)
	one.Do("standin.focus(); standin.setCaret(9)")
	two.Do("standin.focus(); standin.setCaret(19)")

	first, second := "marmalade *#- "+s.extra+"lighthouse", "porcupine "+s.extra+"on Thursdayy"
	typed := make(chan error)
	go func() { typed <- one.Tab.Type(first) }()
	rig.Check(t, errors.Join(two.Tab.Type(second), <-typed))
	two.Press("Backspace")

	before := agree(t, doc, one, two)
	same(t, "the text", text(one), "Chapter "+first+"\nAppendix "+strings.TrimSuffix(second, "y"))
	reload(one, two)
	same(t, "the reloaded document", agree(t, doc, one, two), before)
	noNotices(t, one, two)
}

func seesCiphertext(t *testing.T, keyless *rig.Person, doc *standin.Document) {
	t.Helper()
	page := edit(t, keyless, doc)
	if notice := page.Notice("needs-invite"); !notice.Covers {
		t.Error("a person without the key can type before being told")
	}
	page.Snapshot("needs-invite")
	same(t, "the text without the key", text(page), doc.Text(""))
	for _, unit := range ot.Units(text(page)) {
		if unit != '\n' && !cipher.IsSymbol(unit) {
			t.Fatalf("%q is stored in clear", rune(unit))
		}
	}
}
