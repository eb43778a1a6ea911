package host

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/state"
)

const plainSentence = "the whistleblower will meet us at the usual place"

// narrowCells returns the narrow cells of some stored text, which must all come before any wide one.
func narrowCells(t *testing.T, stored string) string {
	t.Helper()
	var narrow []uint16
	isWide := false
	for units := rawjson.ToUnits(stored); len(units) > 0; units = units[cipher.CellLen(units):] {
		if _, isNarrow := cipher.SymbolIndex(units[0]); isNarrow && isWide {
			t.Fatalf("a narrow cell follows a wide one in %.200q", stored)
		} else if isNarrow {
			narrow = append(narrow, units[0])
		}
		isWide = isWide || cipher.IsLead(units[0])
	}
	return rawjson.FromUnits(narrow)
}

// hasWidth checks that stored is plainSentence, all in cells of that many units.
func (m *machine) hasWidth(what, address, stored string, units int) {
	m.t.Helper()
	if rawjson.CountUnits(stored) != units*len(plainSentence) || m.run(stored, "decrypt", address) != plainSentence {
		m.t.Errorf("%s is not the text in cells of %d: %q", what, units, stored)
	}
}

// typeOnce has a host open an empty document, save plainSentence and end.
func (m *machine) typeOnce(address string) string {
	m.t.Helper()
	host := m.startHost()
	defer host.stop()
	host.open(address, "")
	return host.save(address, plainSentence)
}

func TestEncryptRepeatsNoSymbolAndStaysWide(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	text, all := strings.Repeat(plainSentence+"\n", 50), ""
	for runs := 0; !strings.ContainsFunc(all, func(r rune) bool { return cipher.IsLead(uint16(r)) }); runs++ {
		if all += m.run(text, "encrypt", firstDoc); runs > 20 {
			t.Fatal("the narrow cells do not run out")
		}
	}
	narrow := slices.Sorted(slices.Values([]rune(narrowCells(t, all))))
	if n := len(narrow); n < len(text) || len(slices.Compact(narrow)) != n {
		t.Errorf("%d narrow cells, which should be more than one run's and all differ", n)
	}
	// These letters have all their symbols left.
	if later := m.run("DOG", "encrypt", firstDoc); narrowCells(t, later) != "" {
		t.Errorf("a later run wrote %q", later)
	}
	m.hasWidth("a later edit", firstDoc, m.typeOnce(firstDoc), cipher.CellUnits)
}

func TestCountsThatMayBeIncompleteGiveWideCells(t *testing.T) {
	// The first release's database has counts for this document.
	const (
		doc      = "https://docs.google.com/document/d/1ExampleExampleExampleExampleExampleExample0"
		released = "../cmd/inkveil/testdata/released/home/state.db"
		wide     = cipher.CellUnits
	)
	joinCopy := func(m *machine, invite string) error {
		m.run(invite, "key", "join", secondDoc)
		return nil
	}
	for _, c := range []struct {
		name, address  string
		happen         func(m *machine, invite string) error
		inFile, inPage int
	}{
		{"a new key", doc, func(*machine, string) error { return nil }, 1, 1},
		{"a lost database", doc, func(m *machine, _ string) error { return os.Remove(filepath.Join(m.home, "state.db")) }, wide, wide},
		{"the first release's database", doc, func(m *machine, _ string) error {
			old, err := os.ReadFile(released)
			return errors.Join(err, os.WriteFile(filepath.Join(m.home, "state.db"), old, 0o600))
		}, wide, wide},
		// A page sees that the document is new. The command line cannot.
		{"a joined key", doc, func(m *machine, invite string) error {
			m.run("", "key", "remove", "--force", doc)
			m.run(invite, "key", "join")
			return nil
		}, wide, 1},
		{"a copy", secondDoc, joinCopy, wide, wide},
		{"the original of a copy", doc, joinCopy, wide, wide},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := newMachine(t)
			if err := c.happen(m, m.run("", "key", "new", doc)); err != nil {
				t.Fatal(err)
			}
			// Neither may learn from the other that it must write wide cells.
			twin := *m
			twin.home = filepath.Join(t.TempDir(), "data")
			if err := os.CopyFS(twin.home, os.DirFS(m.home)); err != nil {
				t.Fatal(err)
			}
			m.hasWidth("a file", c.address, m.run(plainSentence, "encrypt", c.address), c.inFile)
			twin.hasWidth("an edit", c.address, twin.typeOnce(c.address), c.inPage)
		})
	}
}

// wearOut leaves counts as the first release did after a long text.
func (m *machine) wearOut(address, repeating string) {
	m.t.Helper()
	store, name := state.Open(m.home), "gdocs:"+path.Base(address)
	key, keyErr := cipher.New([32]byte{}, cipher.Default)
	if err := errors.Join(keyErr, store.Forget(name)); err != nil {
		m.t.Fatal(err)
	}
	ledger, err := store.Ledger(name, key)
	ledger.LearnFile(rawjson.ToUnits(repeating))
	if err := errors.Join(err, ledger.Flush()); err != nil {
		m.t.Fatal(err)
	}
}

func TestOnlyWhatTheFirstReleaseWoreOutIsWarnedOfAndOnce(t *testing.T) {
	m := newMachine(t)
	const longDoc = secondDoc + "x"
	for _, address := range []string{firstDoc, secondDoc, longDoc} {
		m.run("", "key", "new", address)
	}
	repeating := strings.Repeat(m.run(strings.Repeat(plainSentence, 6), "encrypt", firstDoc), 4)
	m.wearOut(firstDoc, repeating)
	m.wearOut(secondDoc, repeating)
	long, said := m.runSaying(strings.Repeat(plainSentence+"\n", 1000), "encrypt", longDoc)
	if said != "" {
		t.Errorf("of a long new text, encrypt said %q", said)
	}

	for _, isFirst := range []bool{true, false} {
		host := m.startHost()
		if codes := noticeCodes(host.open(firstDoc, repeating)); slices.Contains(codes, "worn") != isFirst {
			t.Errorf("the first load: %v; its notices: %v", isFirst, codes)
		}
		if codes := noticeCodes(host.open(longDoc, long)); codes != nil {
			t.Errorf("a long new document has the notices %v", codes)
		}
		awaitCondition(t, "the warning is remembered", func() bool {
			marks, _ := state.Open(m.home).Marks("gdocs:" + path.Base(firstDoc)) // A busy file is asked again.
			return slices.Contains(marks, state.WornMark)
		})
		host.stop()

		stored, said := m.runSaying(plainSentence, "encrypt", secondDoc)
		if strings.Contains(said, "may be readable without the key") != isFirst || narrowCells(t, stored) != "" {
			t.Errorf("the first run: %v; it wrote %q and said %q", isFirst, stored, said)
		}
	}
}
