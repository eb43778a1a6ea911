// Package keyops makes, joins, checks and removes keys. The command line and the
// host both call it, and only do their own asking and wording.
//
// It keeps a key and its document's symbol counts in step. The counts can always
// be done without, so a failure of their database never fails an operation.
package keyops

import (
	"context"
	"errors"
	"fmt"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore"
	"inkveil/state"
)

// Keys are one user's keys and counts. They are safe for concurrent use.
type Keys struct {
	Store *keystore.Store
	State *state.Store
	// Warn, unless nil, hears of what went wrong without failing the operation.
	Warn func(error)
}

func (k Keys) warnOf(err error, consequence string) {
	if err != nil && k.Warn != nil {
		k.Warn(fmt.Errorf("%s: %w", consequence, err))
	}
}

const countsNotBegun = "the document's symbol counts could not be started, so its text will take more room"

// CheckMake fails where Make would with any passphrase, so that nobody invents one in vain.
func (k Keys) CheckMake(ctx context.Context, doc editor.Document) error {
	return k.Store.CheckCreate(ctx, k.Holder(ctx, doc))
}

// Make gives doc its first key: from the passphrase, or at random if that is empty.
func (k Keys) Make(ctx context.Context, doc editor.Document, p cipher.Params, passphrase string) (*keystore.Record, error) {
	if err := CheckPassphrase(passphrase); err != nil {
		return nil, err
	}
	rec, err := k.Store.Create(ctx, k.Holder(ctx, doc), p, passphrase)
	if err != nil {
		return nil, err
	}
	origin := state.Made
	if rec.Passphrase { // someone else may have made the same key
		origin = state.Joined
	}
	name := rec.Document.String()
	if err = k.State.Forget(name); err == nil {
		err = k.State.Begin(name, origin)
	}
	k.warnOf(err, countsNotBegun)
	return rec, nil
}

// Join stores a key that inv opened. It reports false if the key was here already.
func (k Keys) Join(ctx context.Context, inv *keystore.Invite, rec *keystore.Record) (isNew bool, err error) {
	if isNew, err = k.Store.Add(ctx, rec); err != nil {
		return false, err
	}
	name, sharers := rec.Document.String(), k.sharers(ctx, inv, rec)
	// Counts that were never begun give wide cells. A shared key needs those even
	// if the other document has no counts here for Copy to go by.
	if isNew && len(sharers) == 0 {
		k.warnOf(k.State.Begin(name, state.Joined), countsNotBegun)
	}
	for other := range sharers {
		// Copies are wide already, so their original needs nothing of them.
		if rec.Document != rec.Origin || other == inv.Document {
			k.warnOf(k.State.Copy(other.String(), name), "the original's symbol counts were not copied")
		}
	}
	return isNew, nil
}

// sharers returns the other documents that are known to have rec's key: its original, and copies.
func (k Keys) sharers(ctx context.Context, inv *keystore.Invite, rec *keystore.Record) map[editor.Document]bool {
	found := map[editor.Document]bool{inv.Document: true, rec.Origin: true}
	entries, _ := k.Store.List(ctx) // the list has just been written
	for _, e := range entries {
		if e.Origin == rec.Origin && e.Params == rec.Params {
			found[e.Document] = true
		}
	}
	delete(found, rec.Document)
	return found
}

// CheckRemove fails where Remove would before deleting anything. It returns the key, or nil if that is lost.
func (k Keys) CheckRemove(ctx context.Context, doc editor.Document) (*keystore.Record, error) {
	rec, err := k.Store.Load(ctx, doc)
	if errors.Is(err, keystore.ErrLost) {
		k.warnOf(err, "only its listing is left to remove")
		return nil, nil
	}
	return rec, err
}

// Remove deletes the key of doc, lost or not, with its counts and marks.
func (k Keys) Remove(ctx context.Context, doc editor.Document) error {
	if err := k.Store.Remove(ctx, doc); err != nil {
		return err
	}
	k.warnOf(k.State.Forget(doc.String()), "the document's symbol counts were left behind")
	return nil
}
