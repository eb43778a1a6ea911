package state

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"inkveil/cipher"
)

// Limits on what callers may store.
const (
	maxDocumentLength = 4096
	maxMarkLength     = 1024
	maxMarks          = 1024 // for one document
)

// WornMark is on once the user has been told that a document is worn.
const WornMark = "warned worn"

// lockTimeout is far longer than any process holds the file, and short enough
// that a stuck one does not hold up a page for long.
const lockTimeout = 2 * time.Second

// A Store is the database in one data folder. It is safe for concurrent use.
type Store struct {
	path    string
	timeout time.Duration
}

// Open returns the Store in the folder home. It does no I/O: each operation
// opens the file briefly, so that other processes get their turn.
func Open(home string) *Store {
	// With no folder every operation must fail, rather than use the working directory.
	return &Store{path: filepath.Join(cmp.Or(home, os.DevNull), "state.db"), timeout: lockTimeout}
}

func checkDocument(doc string) error {
	if doc == "" || len(doc) > maxDocumentLength {
		return fmt.Errorf("a document's name must be 1 to %d bytes long", maxDocumentLength)
	}
	return nil
}

// Counts returns how often the document has used each symbol, as last flushed.
// A document that is not known has used none.
func (s *Store) Counts(doc string) (cipher.Counts, error) {
	r, err := s.load(doc)
	return r.total, err
}

// load always returns a usable record.
func (s *Store) load(doc string) (*record, error) {
	var r *record
	err := checkDocument(doc)
	if err == nil {
		err = s.ifPresent(func(t *table) (err error) {
			r, err = t.record(doc)
			return err
		})
	}
	if err != nil || r == nil {
		return newRecord(), err
	}
	return r, nil
}

// update changes a document's record in one transaction. It may call change twice.
func (s *Store) update(doc string, change func(*record)) error {
	if err := checkDocument(doc); err != nil {
		return err
	}
	return s.transact(func(t *table) error {
		r, err := t.record(doc)
		if err != nil {
			return err
		}
		change(r)
		return t.putRecord(doc, r)
	})
}

// Forget drops the document's counts and marks. A Ledger that is still in use
// puts its counts back at its next Flush.
func (s *Store) Forget(doc string) error {
	return s.ifPresent(func(t *table) error {
		return errors.Join(t.remove(countsPrefix+doc), t.remove(reachPrefix+doc), t.remove(marksPrefix+doc))
	})
}

// Copy passes a document's counts on to a copy of it that shares its key, and so
// its used symbols. Marks and revision numbers stay with the original. Neither
// sees what is written in the other, so under fresh both take wide cells from then on.
func (s *Store) Copy(from, to string) error {
	if err := checkDocument(to); err != nil {
		return err
	}
	return s.ifPresent(func(t *table) error {
		source, err := t.record(from)
		if err != nil || source.empty() {
			return err
		}
		target, err := t.record(to)
		if err != nil {
			return err
		}
		raiseAll(target.seen, source.seen)
		raiseAll(target.total, source.total)
		source.wide, target.wide = true, true
		return errors.Join(t.putRecord(from, source), t.putRecord(to, target))
	})
}

// Marks returns the document's flags that are on, in sorted order.
func (s *Store) Marks(doc string) ([]string, error) {
	var marks []string
	err := s.ifPresent(func(t *table) (err error) {
		marks, err = t.marks(doc)
		return err
	})
	return marks, err
}

// SetMark turns one of the document's flags on or off. Marks are stored in
// clear, so they must hold none of the document's text.
func (s *Store) SetMark(doc, mark string, on bool) error {
	if err := checkDocument(doc); err != nil {
		return err
	}
	if mark == "" || len(mark) > maxMarkLength {
		return fmt.Errorf("a setting's name must be 1 to %d bytes long", maxMarkLength)
	}
	return s.transact(func(t *table) error {
		marks, err := t.marks(doc)
		if err != nil {
			return err
		}
		i, wasOn := slices.BinarySearch(marks, mark)
		switch {
		case on == wasOn:
			return nil
		case !on:
			marks = slices.Delete(marks, i, i+1)
		case len(marks) >= maxMarks:
			return fmt.Errorf("this document already has %d settings: turn one off first", maxMarks)
		default:
			marks = slices.Insert(marks, i, mark)
		}
		if len(marks) == 0 {
			return t.remove(marksPrefix + doc)
		}
		return t.put(marksPrefix+doc, encodeMarks(marks))
	})
}
