package keystore

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"inkveil/editor"
)

const (
	// saveWait is how long a reader waits for its turn to save what it found.
	saveWait = 500 * time.Millisecond
	// restAfterCopy spaces out readings of the copy where no search is possible.
	// On macOS each shard costs a process and, if the keychain is locked, a prompt.
	restAfterCopy = 10 * time.Minute
)

// Unattended keeps List and Protected from prompting even where the list has to
// be rebuilt, for a host that asks them at each page load. Rebuild still prompts.
func (s *Store) Unattended() *Store {
	s.unattended.Store(true)
	return s
}

// Rebuild makes a missing or damaged list anew, and may prompt for that.
func (s *Store) Rebuild(ctx context.Context) error {
	return s.change(ctx, func(list) error { return nil })
}

// MayHideKeys reports whether the keychain is locked in a way that could keep a key out of List.
func (s *Store) MayHideKeys(ctx context.Context) bool {
	k, ok := s.vault().(searchable)
	if !ok {
		return false
	}
	quick, cancel := glance(ctx)
	defer cancel()
	_, err := k.names(quick)
	return errors.Is(errors.Join(err, k.reveal(quick)), ErrLocked)
}

// list returns the list with all that the keys' vaults show it to lack, and mends the file where it can.
func (s *Store) list(ctx context.Context) (list, error) {
	l, fault := s.readList()
	if fault != nil {
		return s.listAnew(ctx, fault)
	}
	quick, cancel := glance(ctx)
	defer cancel()
	found, _ := s.unlisted(quick, l) // the list stands while the keychain is out of reach
	s.mendIfFragile(quick)
	s.save(ctx, found)
	maps.Copy(l, found)
	return l, nil
}

// listAnew stands in for the file, which failed with fault.
func (s *Store) listAnew(ctx context.Context, fault error) (list, error) {
	if s.unattended.Load() {
		ctx = withoutPrompts(ctx)
	}
	l, err := s.recoverList(ctx, fault)
	if errors.Is(err, ErrUnavailable) && isAbsent(fault) {
		// Nothing says that there ever was a key. No empty list is written,
		// because another login session may have a keychain.
		return list{}, nil
	}
	if err != nil {
		return nil, err
	}
	s.mend(ctx)
	if unlock, err := s.home.lock(ctx); err == nil {
		defer unlock()
		if !s.HasList() {
			_ = s.writeList(l) // failing to save only makes the next call slow
		}
	}
	return l, nil
}

// recoverList reads the vault's copy and keys, after the file failed with fault.
func (s *Store) recoverList(ctx context.Context, fault error) (list, error) {
	if errors.Is(fault, errNewer) {
		return nil, fmt.Errorf("cannot read %s: %w", s.home.path(listFile), fault)
	}
	l, err := s.everything(ctx, list{})
	if err != nil && (!errors.Is(err, ErrUnavailable) || !isAbsent(fault)) {
		return nil, fmt.Errorf("cannot tell which documents are protected: %w", err)
	}
	return l, err
}

// everything returns l with all else that the vault knows of, or fails.
func (s *Store) everything(ctx context.Context, l list) (list, error) {
	copied, copyErr := s.wholeCopy(ctx)
	_, canSearch := s.vault().(searchable)
	switch {
	case copyErr == nil:
	case errors.Is(copyErr, errDamagedCopy) && (canSearch || len(l) > 0): // the keys or the list make up for it
	case errors.Is(copyErr, ErrUnavailable) && canSearch: // keys may be in a collection other than the default
	default:
		return nil, copyErr
	}
	all := list{}
	maps.Copy(all, copied)
	maps.Copy(all, l)
	if !canSearch {
		// Beside a key file, a keychain that is out of reach holds nothing up.
		quick, cancel := glance(ctx)
		defer cancel()
		found, _ := s.unlisted(quick, all)
		maps.Copy(all, found)
		return all, nil
	}
	found, err := s.unlisted(ctx, all)
	if maps.Copy(all, found); err == nil && len(all) == 0 && errors.Is(copyErr, ErrUnavailable) {
		err = copyErr
	}
	return all, err
}

func (s *Store) wholeCopy(ctx context.Context) (list, error) {
	if s.UsesKeyFile() {
		return s.file.copyOfList(ctx)
	}
	v, err := mainOf(ctx, s.keychain)
	if err != nil {
		return nil, err
	}
	return readCopy(ctx, v)
}

// keychainToSearch leaves the keychain out for a Store that made the key file
// itself: a throwaway folder has no business with the user's keys.
func (s *Store) keychainToSearch() (searchable, bool) {
	k, ok := s.keychain.(searchable)
	return k, ok && (!s.madeKeyFile.Load() || !s.UsesKeyFile())
}

// unlisted returns the entries of keys that l lacks, or knows only by name.
// With an error it returns those that it could find.
func (s *Store) unlisted(ctx context.Context, l list) (found list, err error) {
	found = list{}
	k, canSearch := s.keychainToSearch()
	if canSearch {
		err = searchKeys(ctx, k, l, found)
	}
	var copied list
	switch {
	case s.UsesKeyFile():
		copied, _ = s.file.copyOfList(ctx) // an old key file says nothing until it is unlocked
	case !canSearch && s.dueToReadCopy(l):
		copied, err = readCopy(ctx, s.keychain)
		// Another data folder's list may have kept in the copy a key that was removed.
		maps.DeleteFunc(copied, func(doc editor.Document, _ Entry) bool {
			return l.describes(doc) || !mayHold(ctx, s.keychain, doc)
		})
		if len(copied) > 0 {
			s.lastReading.Store(nil) // the caller may not save them
		}
	}
	for doc, e := range copied {
		if !l.describes(doc) && l[doc] != e {
			found[doc] = e
		}
	}
	return found, err
}

func mayHold(ctx context.Context, v vault, doc editor.Document) bool {
	_, err := v.get(ctx, keyName(doc))
	return !errors.Is(err, errAbsent)
}

// searchKeys adds to found the keys in k that l does not describe. It reads no other secret.
func searchKeys(ctx context.Context, k searchable, l, found list) error {
	known := make(map[string]bool, len(l))
	for doc := range l {
		known[keyName(doc)] = l.describes(doc)
	}
	names, incomplete := k.names(ctx)
	for _, name := range names {
		if known[name] || !strings.HasPrefix(name, keyPrefix) {
			continue
		}
		known[name] = true
		rec, err := readKey(ctx, k, name)
		switch {
		case err == nil:
			found[rec.Document] = rec.Entry
		case errors.Is(err, ErrLocked):
			incomplete = err
		}
	}
	return incomplete
}

// dueToReadCopy reports whether the list has changed since the last reading, or that was long ago.
func (s *Store) dueToReadCopy(l list) bool {
	last := s.lastReading.Load()
	if last != nil && time.Since(last.at) < restAfterCopy && maps.Equal(last.list, l) {
		return false
	}
	s.lastReading.Store(&reading{maps.Clone(l), time.Now()})
	return true
}

// A reading is a comparison of the list with its copy.
type reading struct {
	list list
	at   time.Time
}

// spot looks for the key of a document that is not listed. Of a key that is
// there but cannot be read, the entry has only the name.
func (s *Store) spot(ctx context.Context, doc editor.Document) (e Entry, found bool) {
	if s.UsesKeyFile() {
		copied, _ := s.file.copyOfList(ctx) // as in unlisted
		if e, found = copied[doc]; found {
			return e, true
		}
		if _, canSearch := s.keychainToSearch(); !canSearch {
			return Entry{}, false
		}
	}
	rec, err := readKey(ctx, s.keychain, keyName(doc))
	if err == nil {
		return rec.Entry, true
	}
	return Entry{Document: doc, Origin: doc}, errors.Is(err, errHidden) || errors.Is(err, errDamaged) || errors.Is(err, errNewer)
}

// save adds what was found to an intact list. If that fails, it is found again next time.
func (s *Store) save(ctx context.Context, found list) {
	if len(found) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, saveWait)
	defer cancel()
	unlock, err := s.home.lock(ctx)
	if err != nil {
		return
	}
	defer unlock()
	l, err := s.readList()
	if err != nil {
		return
	}
	for doc, e := range found {
		if !l.describes(doc) {
			l[doc] = e
		}
	}
	_ = s.writeList(l)
}
