// Package keystore keeps one secret for each protected document, in the
// operating system's keychain or, by choice, in a key file under a passphrase.
//
// Start with Open. Store.Protected says whether a document has a key, Store.Load
// fetches it, and Record.Master stretches it for package cipher. Keys arrive by
// Create, Join and Restore, none of which replaces a key that can still be read.
// docs/format-keys.md specifies everything that is derived, stored or shared.
//
// One rule orders all writes: a document is listed before its secret is stored,
// and unlisted after its secret is deleted. So a crash can leave a document
// blocked for want of a key, but never open to typing in clear.
package keystore

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"inkveil/editor"
)

// A Store is the keys of one user. It is safe for concurrent use, and any
// number of processes may share its folder. No method waits on the keychain or
// on another process past its context's deadline, or for more than 20 seconds
// at a time if there is none.
type Store struct {
	home     folder
	keychain vault
	file     *fileVault
	onChange atomic.Pointer[func([]Entry)]
	mended   atomic.Bool
}

// Open returns the Store whose data folder is home. It does no I/O. With home
// empty, keys in the keychain can be read but nothing can be changed.
func Open(home string) *Store {
	return &Store{home: folder(home), keychain: keychain{}, file: &fileVault{home: folder(home)}}
}

// OnChange has f called with the whole list each time this Store writes it.
// Calls come in order, under the Store's lock: f must not use the Store.
func (s *Store) OnChange(f func([]Entry)) { s.onChange.Store(&f) }

// List returns the protected documents, sorted by name.
func (s *Store) List(ctx context.Context) ([]Entry, error) {
	l, err := s.list(ctx)
	if err != nil {
		return nil, err
	}
	return l.sorted(), nil
}

// Protected reports whether doc has, or should have, a key. It neither prompts
// nor calls the keychain unless the list has to be rebuilt. After an error the
// answer is unknown.
func (s *Store) Protected(ctx context.Context, doc editor.Document) (bool, error) {
	l, err := s.list(ctx)
	_, listed := l[doc]
	return listed, err
}

// HasList reports whether the list is on disk. If it is not, and List found no
// keychain to rebuild it from, then that nothing is protected is only a presumption.
func (s *Store) HasList() bool {
	_, err := s.readList()
	return err == nil
}

// Load returns the key of doc. It asks the keychain even if doc is not listed,
// and lists what it finds.
func (s *Store) Load(ctx context.Context, doc editor.Document) (*Record, error) {
	l, listErr := s.readList()
	rec, err := s.fetch(ctx, l, doc)
	if err == nil || errors.Is(err, ErrNoKey) {
		s.mendCopy(ctx)
	}
	switch {
	case err == nil && l[doc] == rec.Entry:
		return rec, nil
	case errors.Is(err, ErrNoKey) && listErr == nil:
		return nil, err
	case err != nil && !errors.Is(err, ErrNoKey) && !errors.Is(err, ErrLost):
		return nil, err
	}
	// The list and the vault disagree. Look again once no change is under way.
	settleErr := s.change(ctx, func(l list) error {
		if rec, err = s.fetch(ctx, l, doc); err != nil {
			return err
		}
		return s.enlist(ctx, l, rec.Entry)
	})
	if rec != nil {
		return rec, nil // a folder that cannot be written must not keep anyone from their text
	}
	return nil, settleErr
}

// Check reports whether a secret can be written and read back.
func (s *Store) Check(ctx context.Context) error {
	if s.UsesKeyFile() { // a write replaces the whole file, so writers take turns
		unlock, err := s.home.lock(ctx)
		if err != nil {
			return err
		}
		defer unlock()
	}
	v, name := s.vault(), "check/"+strings.ToLower(rand.Text())
	if err := setAndVerify(ctx, v, name, rand.Text()); err != nil {
		return err
	}
	s.mendCopy(ctx)
	return v.delete(ctx, name)
}

func (s *Store) vault() vault {
	if s.UsesKeyFile() {
		return s.file
	}
	return s.keychain
}

// keyName hashes the document's name because Windows ignores case in the names
// of entries, and limits their length.
func keyName(doc editor.Document) string {
	sum := labelled(sha256.New(), "entry", doc.String())
	return "key/" + hex.EncodeToString(sum[:16])
}

// fetch reads the key of doc. l decides whether an absent key is ErrNoKey or ErrLost.
func (s *Store) fetch(ctx context.Context, l list, doc editor.Document) (*Record, error) {
	_, listed := l[doc]
	line, err := s.vault().get(ctx, keyName(doc))
	if errors.Is(err, errAbsent) && listed && s.UsesKeyFile() {
		// A key from before the key file is still in the keychain.
		if line, err = s.keychain.get(ctx, keyName(doc)); errors.Is(err, ErrUnavailable) {
			err = errAbsent
		}
	}
	switch {
	case errors.Is(err, errAbsent) && listed:
		return nil, lostKeyOf(doc)
	case errors.Is(err, errAbsent):
		return nil, noKeyFor(doc)
	case err != nil:
		return nil, err
	}
	rec, err := parseRecord(line)
	if errors.Is(err, errNewer) {
		return nil, fmt.Errorf("cannot read the key of %s: %w", doc, err)
	}
	if err != nil || rec.Document != doc {
		return nil, lostKeyOf(doc)
	}
	return rec, nil
}

func (s *Store) readList() (list, error) {
	data, err := s.home.read(listFile)
	if err != nil {
		return nil, err
	}
	return parseList(string(data))
}

func (s *Store) writeList(l list) error {
	if err := s.home.write(listFile, []byte(l.encode())); err != nil {
		return err
	}
	if f := s.onChange.Load(); f != nil && *f != nil {
		(*f)(l.sorted())
	}
	return nil
}

// list returns the list for reading, and mends the file where it can.
func (s *Store) list(ctx context.Context) (list, error) {
	l, fault := s.readList()
	if fault == nil {
		return l, nil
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
	_ = s.change(ctx, func(list) error { return nil }) // failing to save only makes the next call slow
	return l, nil
}

// recoverList reads the vault's copy, after the file failed with fault.
func (s *Store) recoverList(ctx context.Context, fault error) (list, error) {
	if errors.Is(fault, errNewer) {
		return nil, fmt.Errorf("cannot read %s: %w", s.home.path(listFile), fault)
	}
	l, err := readCopy(ctx, s.vault())
	if err != nil && (!errors.Is(err, ErrUnavailable) || !isAbsent(fault)) {
		return nil, fmt.Errorf("cannot tell which documents are protected: %w", err)
	}
	return l, err
}

// change runs f on the current list, with all other writers kept out.
func (s *Store) change(ctx context.Context, f func(list) error) error {
	unlock, err := s.home.lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	l, fault := s.readList()
	if fault != nil {
		if l, err = s.recoverList(ctx, fault); err != nil {
			return err
		}
		if err := s.writeList(l); err != nil {
			return err
		}
	}
	return f(l)
}
