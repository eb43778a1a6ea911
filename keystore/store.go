// Package keystore keeps one secret for each protected document, in the
// operating system's keychain or, by choice, in a key file under a passphrase.
//
// Start with Open. Store.Protected says whether a document has a key, Store.Load
// fetches it, and Record.Master stretches it for package cipher. Keys arrive by
// Create, Join and Restore, none of which replaces a key that can still be read.
// docs/format.md specifies everything that is derived, stored or shared.
//
// One rule orders all writes: a document is listed before its secret is stored,
// and unlisted after its secret is deleted. So a crash can leave a document
// blocked for want of a key, but never open to typing in clear.
//
// A list can be older than the keychain, as after a restore, so each reading adds
// what the keychain shows it to lack. That never prompts on Linux, and so misses a
// key while the keychain is absent or, with KeePassXC, locked.
//
// The tests run Debian 12's GNOME Keyring 42.1, KWallet 5.103 and KeePassXC 2.7.4
// across a lock and a restart. KWallet keeps entries' names in clear beside the
// wallet, which is why they are hashes. KWallet 6, macOS and Windows have not been
// run: what is assumed of the last two comes from go-keyring's source. They cannot
// list entries, and Windows ignores the case of names.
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

	unattended, mended, madeKeyFile atomic.Bool
	lastReading                     atomic.Pointer[reading]
}

// Open returns the Store whose data folder is home. It does no I/O. With home
// empty, keys in the keychain can be read but nothing can be changed.
func Open(home string) *Store {
	return &Store{home: folder(home), keychain: keychain{}, file: &fileVault{home: folder(home)}}
}

// OnChange has f called with the whole list each time this Store writes it.
// Calls come in order, under the Store's lock: f must not use the Store.
func (s *Store) OnChange(f func([]Entry)) { s.onChange.Store(&f) }

// List returns the protected documents, sorted by name. It adds to the list the
// keys that the keychain shows without a prompt, and prompts only to rebuild it.
func (s *Store) List(ctx context.Context) ([]Entry, error) {
	l, err := s.list(ctx)
	if err != nil {
		return nil, err
	}
	return l.sorted(), nil
}

// Protected reports whether doc has, or should have, a key. For a document that
// is not listed it looks in the keychain, locked or not, and goes by the list if
// that does not answer. It prompts only to rebuild the list. After an error the
// answer is unknown.
func (s *Store) Protected(ctx context.Context, doc editor.Document) (bool, error) {
	l, fault := s.readList()
	_, protected := l[doc]
	quick, cancel := glance(ctx)
	defer cancel()
	if !protected && !errors.Is(fault, errNewer) {
		var e Entry
		if e, protected = s.spot(quick, doc); protected && fault == nil {
			s.save(ctx, list{doc: e})
		}
	}
	if fault == nil {
		s.mendIfFragile(quick)
		return protected, nil
	}
	l, err := s.listAnew(ctx, fault)
	if _, listed := l[doc]; listed || protected {
		return true, nil
	}
	return false, err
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
	if errors.Is(err, ErrLost) {
		if err := s.reveal(ctx); err != nil {
			return nil, err
		}
	}
	s.mend(ctx)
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

// reveal has the user open whatever could hide a key that seems lost.
func (s *Store) reveal(ctx context.Context) error {
	if k, ok := s.keychain.(searchable); ok {
		if err := k.reveal(ctx); !errors.Is(err, ErrUnavailable) {
			return err
		}
	}
	return nil
}

// Check reports whether a secret can be written and read back.
func (s *Store) Check(ctx context.Context) error {
	defer s.mend(ctx)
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
	return v.delete(ctx, name)
}

func (s *Store) vault() vault {
	if s.UsesKeyFile() {
		return s.file
	}
	return s.keychain
}

const keyPrefix = "key/"

// keyName hashes the document's name because Windows ignores case in the names
// of entries, and limits their length.
func keyName(doc editor.Document) string {
	sum := labelled(sha256.New(), "entry", doc.String())
	return keyPrefix + hex.EncodeToString(sum[:16])
}

// fetch reads the key of doc. l decides whether an absent key is ErrNoKey or ErrLost.
func (s *Store) fetch(ctx context.Context, l list, doc editor.Document) (*Record, error) {
	_, listed := l[doc]
	rec, err := readKey(ctx, s.vault(), keyName(doc))
	if errors.Is(err, errAbsent) && s.UsesKeyFile() && (listed || s.keychainShows(ctx, doc)) {
		// A key from before the key file is still in the keychain.
		if rec, err = readKey(ctx, s.keychain, keyName(doc)); errors.Is(err, ErrUnavailable) {
			err = errAbsent
		}
	}
	switch {
	case errors.Is(err, errAbsent) && listed || errors.Is(err, errDamaged):
		return nil, lostKeyOf(doc)
	case errors.Is(err, errAbsent):
		return nil, noKeyFor(doc)
	case errors.Is(err, errNewer):
		return nil, fmt.Errorf("cannot read the key of %s: %w", doc, err)
	}
	return rec, err
}

func (s *Store) keychainShows(ctx context.Context, doc editor.Document) bool {
	k, ok := s.keychainToSearch()
	if !ok {
		return false
	}
	quick, cancel := glance(ctx)
	defer cancel()
	holders, _ := k.holders(quick, keyName(doc)) // a keychain that is out of reach shows nothing
	return len(holders) > 0
}

// readKey returns the first undamaged copy of a key. Besides v's errors, it fails with errDamaged or errNewer.
func readKey(ctx context.Context, v vault, name string) (*Record, error) {
	rec, err := readFirstCopy(ctx, v, name)
	k, ok := v.(searchable)
	if !ok || !errors.Is(err, errDamaged) {
		return rec, err
	}
	holders, err := k.holders(ctx, name)
	if err != nil {
		return nil, err
	}
	for _, v := range holders {
		if rec, err := readFirstCopy(ctx, v, name); !errors.Is(err, errDamaged) {
			return rec, err
		}
	}
	return nil, errDamaged
}

func readFirstCopy(ctx context.Context, v vault, name string) (*Record, error) {
	line, err := v.get(ctx, name)
	if err != nil {
		return nil, err
	}
	rec, err := parseRecord(line)
	if err == nil && keyName(rec.Document) != name {
		return nil, errDamaged
	}
	return rec, err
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

// change runs f on the current list, with all other writers kept out.
func (s *Store) change(ctx context.Context, f func(list) error) error {
	defer s.mend(ctx) // once the lock is free, and f has had the keychain unlocked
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
