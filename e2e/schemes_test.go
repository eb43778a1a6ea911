package e2e

import (
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
	"inkveil/state"
)

const sentence = "The keeper counted 12 ships, and wrote their names in a ledger.\n"

// prose returns that many characters of ASCII.
func prose(length int) string { return strings.Repeat(sentence, length/len(sentence)+1)[:length] }

func TestSchemes(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)

	for _, scheme := range cipher.Schemes() {
		t.Run(string(scheme), func(t *testing.T) {
			doc := docs.protected(t, setting{scheme: string(scheme)}, person)
			page := edit(t, person, doc)
			page.Type("ledger ")
			write(page, otherScripts+sentence)
			reload(page)
			want := "ledger " + otherScripts + sentence
			same(t, "the reloaded text", text(page), want)
			same(t, "the text on the command line", person.In(t).Pipe(doc.Text(""), "decrypt", doc.URL()), want)
			docs.neverSaw(t, append(mixed.words(), "ledger")...)
		})
	}

	t.Run("the wear warning appears once", func(t *testing.T) { wearsOut(t, docs.protected(t, narrow, person), person.In(t)) })

	t.Run("a keyless person deletes part of a cell", func(t *testing.T) {
		doc := docs.protected(t, sealed, person)
		page := edit(t, person, doc)
		write(page, "abcdefgh")
		// The cell of c loses its middle, and that of f its first unit.
		rig.Check(t, doc.Edit(ot.Delete(21, 21)))
		rig.Check(t, doc.Edit(ot.Delete(10, 11)))
		settle(doc, page)
		page.Do(`standin.insert(2, "1"); standin.append("2"); await standin.saved()`)
		live := text(page)
		reload(page)
		for _, got := range []string{live, text(page)} {
			same(t, "the undamaged text", strings.NewReplacer("\ufffd", "", "c", "", "f", "").Replace(got), "a1bdegh2")
		}
		contains(t, "the reloaded text", text(page), "b\ufffdde\ufffd")
	})

	t.Run("a sealed document warns before it is full", func(t *testing.T) {
		doc := docs.protected(t, sealed, person)
		fill(t, person, doc, prose(240_000))
		page := edit(t, person, doc)
		page.Notice("nearly-full")
		page.Snapshot("nearly-full")
		write(page, "There is room for this.")
		page.Do("standin.append($1)", prose(30_000))
		same(t, "the unsaved text", page.Notice("full").Unsaved, prose(30_000))
	})
}

func TestMillionCharacters(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	doc := docs.protected(t, narrow, person)
	doc.SetPage(standin.PageOptions{ChunkUnits: 300_000})
	want := prose(1_000_000)
	fill(t, person, doc, want)

	page := edit(t, person, doc)
	same(t, "the text", text(page), want)
	page.Do(`standin.insert(500001, "porcupine"); await standin.saved()`)
	same(t, "the stored text", person.Pipe(doc.Text(""), "decrypt", doc.URL()), want[:500_000]+"porcupine"+want[500_000:])
	docs.neverSaw(t, "porcupine", "ledger")
}

func wearsOut(t *testing.T, doc *standin.Document, person *rig.Person) {
	t.Helper()
	page := edit(t, person, doc)
	isWarned := func() bool {
		write(page, "x")
		return slices.ContainsFunc(page.Notices(), func(n rig.Notice) bool { return n.Code == "worn" })
	}
	write(page, prose(60_000))
	rig.Eventually(t, "the warning shows", isWarned)
	page.Snapshot("worn")
	rig.Eventually(t, "the warning is remembered", func() bool {
		marks, _ := state.Open(person.Home).Marks(nameOf(doc)) // A busy file is asked again.
		return len(marks) > 0
	})

	person.KillHost()
	reload(page)
	// The host looks at the wear each time that it has stored its counts.
	for range 2 {
		before := counted(person, doc)
		rig.Eventually(t, "the host has stored its counts", func() bool {
			if isWarned() {
				t.Fatal("the warning came again")
			}
			return counted(person, doc) > before
		})
	}
}
