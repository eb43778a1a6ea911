package state

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"inkveil/cipher"
)

func begun(t *testing.T, origin Origin) *Store {
	s := Open(t.TempDir())
	s.timeout = time.Minute
	must(t, s.Begin(doc, origin))
	return s
}

// opened returns the ledger of a page that has loaded an empty document. A new one is at revision 1.
func opened(t *testing.T, s *Store, revision int64) *Ledger {
	l, err := s.WaryLedger(doc, testKey())
	must(t, err)
	l.LearnHistory(0, 1, nil)
	l.LearnSnapshot(revision, nil)
	return l
}

func writesWide(l *Ledger) bool { return cipher.IsLead(l.Encrypt(nil, units("e"))[0]) }

func TestWhenALedgerTurnsWide(t *testing.T) {
	wideCell := testKey().NewWriter(nil).EncryptWide(nil, 'a')
	for _, c := range []struct {
		name     string
		revision int64
		happens  func(*Ledger)
		isWide   bool
	}{
		{"a new document", 1, func(*Ledger) {}, false},
		{"missed revisions", 3, func(*Ledger) {}, true},
		{"that were fetched", 3, func(l *Ledger) { l.LearnHistory(2, 3, cells(1)) }, false},
		{"while more came", 3, func(l *Ledger) { l.LearnEdit(4, nil); l.LearnEdit(5, nil); l.LearnHistory(2, 3, nil) }, false},
		{"in part", 4, func(l *Ledger) { l.LearnHistory(2, 2, nil); l.LearnHistory(4, 4, nil) }, true},
		{"a gap among edits", 1, func(l *Ledger) { l.LearnEdit(3, nil) }, true},
		{"that closed", 1, func(l *Ledger) { l.LearnEdit(3, nil); l.LearnEdit(2, nil) }, false},
		{"someone's wide cell", 1, func(l *Ledger) { l.LearnEdit(2, wideCell) }, true},
		{"one in the history", 2, func(l *Ledger) { l.LearnHistory(2, 2, wideCell) }, true},
		{"one that is on its way", 1, func(l *Ledger) { l.LearnPicks(wideCell) }, true},
		{"text that no revision wrote", 1, func(l *Ledger) { l.LearnSnapshot(1, cells(1)) }, true},
		{"a history that began anew", 1, func(l *Ledger) { l.LearnEdit(2, nil); l.LearnNewest(1) }, true},
	} {
		s := begun(t, Joined)
		l := opened(t, s, c.revision)
		if c.happens(l); writesWide(l) != c.isWide {
			t.Errorf("%s: wide is not %v", c.name, c.isWide)
		}
		must(t, l.Flush())
		if writesWide(opened(t, s, 1)) != c.isWide {
			t.Errorf("%s: in the next process wide is not %v", c.name, c.isWide)
		}
	}
}

func TestCountsThatMayBeIncompleteAreNotTrusted(t *testing.T) {
	for name, mishap := range map[string]func(*Store) error{
		"the database is lost": func(s *Store) error { return os.Remove(s.path) },
		"the counts are lost":  func(s *Store) error { return s.transact(func(t *table) error { return t.remove(countsPrefix + doc) }) },
		"the first release kept them": func(s *Store) error {
			if err := s.transact(func(t *table) error { return t.remove(reachPrefix + doc) }); err != nil {
				return err
			}
			return s.Begin(doc, Joined)
		},
		"a copy shares the key": func(s *Store) error { return s.Copy(doc, "gdocs:copy") },
	} {
		s := begun(t, Made)
		l := opened(t, s, 1)
		l.LearnEdit(2, l.Encrypt(nil, units("some text")))
		must(t, l.Flush())
		must(t, mishap(s))
		l = opened(t, s, 2)
		if l.LearnHistory(2, 2, nil); !writesWide(l) {
			t.Errorf("%s, and a narrow cell is written", name)
		}
	}
}

func encryptFile(s *Store, text string) []uint16 {
	l, _ := s.FileLedger(doc, testKey())
	for {
		stored := l.Encrypt(nil, units(text))
		if ok, _ := l.Claim(stored); ok {
			return stored
		}
	}
}

func TestFilesAreNarrowOnlyUnderAKeyThatNobodyElseHasUsed(t *testing.T) {
	browsed, unwritable := begun(t, Made), begun(t, Made)
	must(t, opened(t, browsed, 1).Flush())
	l, err := unwritable.FileLedger(doc, testKey())
	must(t, err)
	unwritable.path = filepath.Join(os.DevNull, "state.db")
	if ok, err := l.Claim(l.Encrypt(nil, units("e"))); ok || err == nil || !writesWide(l) {
		t.Errorf("symbols that cannot be recorded are let out: %v, %v", ok, err)
	}
	for s, want := range map[*Store]int{begun(t, Made): 1, begun(t, Joined): 4, browsed: 4, Open(t.TempDir()): 4} {
		if got := len(encryptFile(s, "e")); got != want {
			t.Errorf("a letter takes %d units, want %d", got, want)
		}
	}
}

func TestFilesEncryptedAtOnceShareNoSymbol(t *testing.T) {
	s, results := begun(t, Made), make([][]uint16, 6)
	var all sync.WaitGroup
	for i := range results {
		all.Go(func() { results[i] = encryptFile(s, strings.Repeat("e", 300)) })
	}
	all.Wait()
	symbols := slices.Sorted(narrowCells(slices.Concat(results...)))
	if written := len(symbols); written < 300 || len(slices.Compact(symbols)) != written {
		t.Errorf("of %d narrow cells some repeat", written)
	}
	if counts, err := s.Counts(doc); err != nil || slices.Max(counts) != 1 {
		t.Errorf("a symbol is counted %d times: %v", slices.Max(counts), err)
	}
}
