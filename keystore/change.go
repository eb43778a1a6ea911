package keystore

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"

	"inkveil/cipher"
	"inkveil/editor"
)

// Create makes the key of doc: from the passphrase, or at random if that is
// empty. It fails with ErrExists if doc has a key, and with ErrLost if it had
// one, since text under two keys can never be read whole. See also ErrLimit.
func (s *Store) Create(ctx context.Context, doc editor.Document, p cipher.Params, passphrase string) (*Record, error) {
	inv := &Invite{Document: doc, Params: p, NeedsPassphrase: passphrase != ""}
	if passphrase == "" {
		secret := make([]byte, secretSize)
		_, _ = rand.Read(secret) // it never fails
		inv.payload = string(secret)
	}
	rec, err := inv.Open(doc, passphrase)
	if err != nil {
		return nil, err
	}
	err = s.change(ctx, func(l list) error {
		held, err := s.fetch(ctx, l, doc)
		switch {
		case errors.Is(err, ErrNoKey):
			if err := s.admit(ctx, l, doc); err != nil {
				return err
			}
			return s.add(ctx, l, rec)
		case err != nil:
			return err
		}
		return errors.Join(keyExistsFor(doc), s.enlist(ctx, l, held.Entry))
	})
	if err != nil {
		return nil, err
	}
	return rec, nil
}

// CheckCreate fails where Create would for a reason that lies with doc or the keychain.
func (s *Store) CheckCreate(ctx context.Context, doc editor.Document) error {
	switch _, err := s.Load(ctx, doc); {
	case err == nil:
		return keyExistsFor(doc)
	case !errors.Is(err, ErrNoKey):
		return err
	}
	return s.CheckRoom(ctx, doc)
}

// Join stores the key that Invite.Open gives. Joining again changes nothing,
// and a lost key is replaced; any other key is kept, with ErrExists.
func (s *Store) Join(ctx context.Context, inv *Invite, doc editor.Document, passphrase string) (*Record, error) {
	rec, err := inv.Open(doc, passphrase)
	if err != nil {
		return nil, err
	}
	if _, err := s.Add(ctx, rec); err != nil {
		return nil, err
	}
	return rec, nil
}

// Add is Join for a key that has been opened already. It reports whether the key was not here before.
func (s *Store) Add(ctx context.Context, rec *Record) (isNew bool, err error) {
	report, err := s.adopt(ctx, s.admit, rec)
	if len(report.Conflicts) > 0 {
		return false, keyExistsFor(rec.Document)
	}
	return len(report.Added) > 0, err
}

// adopt stores those of the records, one for each document, that replace no readable key.
// admit, unless nil, can refuse a document that has had no key.
func (s *Store) adopt(ctx context.Context, admit func(context.Context, list, editor.Document) error, records ...*Record) (report RestoreReport, err error) {
	err = s.change(ctx, func(l list) error {
		var missing []*Record
		var kept []Entry
		for _, rec := range records {
			held, err := s.fetch(ctx, l, rec.Document)
			if errors.Is(err, ErrNoKey) && admit != nil {
				if err := admit(ctx, l, rec.Document); err != nil {
					return err
				}
			}
			switch {
			case errors.Is(err, ErrNoKey) || errors.Is(err, ErrLost):
				missing = append(missing, rec)
				report.Added = append(report.Added, rec.Document)
				continue
			case err != nil:
				return err
			case held.Identity() == rec.Identity():
				report.Present = append(report.Present, rec.Document)
			default:
				report.Conflicts = append(report.Conflicts, rec.Document)
			}
			kept = append(kept, held.Entry)
		}
		if err := s.enlist(ctx, l, kept...); err != nil {
			return err
		}
		return s.add(ctx, l, missing...)
	})
	if err != nil {
		return RestoreReport{}, err
	}
	return report, nil
}

// admit holds a new document to the limits, counting the keys that l lacks.
func (s *Store) admit(ctx context.Context, l list, doc editor.Document) error {
	quick, cancel := glance(ctx)
	defer cancel()
	all, _ := s.unlisted(quick, l) // the list stands while the keychain is out of reach
	maps.Copy(all, l)
	return all.checkRoom(doc)
}

// add lists the records and then stores them. The caller holds the lock.
func (s *Store) add(ctx context.Context, l list, records ...*Record) error {
	before := maps.Clone(l)
	entries := make([]Entry, len(records))
	for i, rec := range records {
		entries[i] = rec.Entry
	}
	if err := s.enlist(ctx, l, entries...); err != nil {
		// No secret has been sent, so the file can go back to what it was.
		_ = s.writeList(before)
		return err
	}
	for i, rec := range records {
		if err := setAndVerify(ctx, s.vault(), keyName(rec.Document), rec.line()); err != nil {
			s.retract(ctx, l, before, records[i:])
			return err
		}
	}
	return nil
}

// retract unlists new documents whose secrets certainly were not stored. After
// a timeout nothing is certain, since the write may yet land, and they stay listed.
func (s *Store) retract(ctx context.Context, l, before list, records []*Record) {
	var docs []editor.Document
	for _, rec := range records {
		if _, listed := before[rec.Document]; listed {
			continue
		}
		if _, err := s.vault().get(ctx, keyName(rec.Document)); !errors.Is(err, errAbsent) {
			return
		}
		docs = append(docs, rec.Document)
	}
	_ = s.unlist(ctx, l, docs...) // the caller has the first error to report
}

// enlist adds entries to l, to the file and to the vault's copy.
func (s *Store) enlist(ctx context.Context, l list, entries ...Entry) error {
	if len(entries) == 0 {
		return nil
	}
	changed := false
	for _, e := range entries {
		changed = changed || l[e.Document] != e
		l[e.Document] = e
	}
	if changed {
		if err := s.writeList(l); err != nil {
			return err
		}
	}
	return updateMainCopy(ctx, s.vault(), l)
}

func (s *Store) unlist(ctx context.Context, l list, docs ...editor.Document) error {
	for _, doc := range docs {
		delete(l, doc)
	}
	if err := updateMainCopy(ctx, s.vault(), l, docs...); err != nil {
		return err
	}
	return s.writeList(l)
}
