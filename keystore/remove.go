package keystore

import (
	"context"
	"errors"
	"fmt"

	"inkveil/editor"
)

// Remove deletes the key of doc, lost or not, from every place that holds it,
// and ends its protection. If one holds a different key for doc, which the user
// can never have seen, that key takes over and Remove fails with ErrOtherKey.
func (s *Store) Remove(ctx context.Context, doc editor.Document) error {
	return s.change(ctx, func(l list) error {
		inUse, err := s.fetch(ctx, l, doc)
		if err != nil && !errors.Is(err, ErrLost) {
			return err
		}
		name := keyName(doc)
		places, err := s.placesOf(ctx, name)
		if err != nil {
			return err
		}
		// Reading first unlocks them all, so a dismissed prompt deletes nothing.
		var doomed []vault
		var other *Record
		for _, v := range places {
			switch rec, err := readKey(ctx, v, name); {
			case errors.Is(err, errAbsent) || errors.Is(err, ErrUnavailable):
			case err != nil && !errors.Is(err, errDamaged):
				return fmt.Errorf("cannot read every copy of the key of %s: %w", doc, err)
			case err != nil || inUse != nil && rec.Identity() == inUse.Identity():
				doomed = append(doomed, v)
			case other == nil:
				other = rec
			}
		}
		for _, v := range doomed {
			if err := deleteAndVerify(ctx, v, name); err != nil {
				return err
			}
		}
		for _, v := range doomed {
			if v == s.vault() {
				continue
			}
			if err := updateCopy(ctx, v, nil, doc); err != nil {
				return err
			}
		}
		if other != nil {
			return errors.Join(otherKeyOf(doc), s.enlist(ctx, l, other.Entry))
		}
		return s.unlist(ctx, l, doc)
	})
}

// placesOf returns the vaults that may hold an entry.
func (s *Store) placesOf(ctx context.Context, name string) ([]vault, error) {
	k, canSearch := s.keychain.(searchable)
	switch {
	case !s.UsesKeyFile():
		return holdersOf(ctx, s.keychain, name)
	case canSearch:
		quick, cancel := glance(ctx)
		defer cancel()
		older, _ := k.holders(quick, name) // a key that is missed here only comes back
		return append([]vault{s.file}, older...), nil
	}
	if _, err := s.file.get(ctx, name); errors.Is(err, errAbsent) {
		return []vault{s.keychain}, nil
	}
	return []vault{s.file}, nil
}
