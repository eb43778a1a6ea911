package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/internal/keyops"
	"inkveil/keystore"
)

// changed answers a request that gave a document a key, or took it away.
func changed(doc editor.Document) reply {
	return reply{fields: map[string]guardedDocument{"document": guarded(doc)}}
}

func weakConcern(passphrase string) *concern {
	warning, weak := keystore.WeakPassphrase(passphrase)
	if !weak || strings.TrimSpace(passphrase) == "" {
		return nil
	}
	return &concern{Code: "weak-passphrase", Title: "That passphrase is weak", Text: warning, Accept: "Use it anyway"}
}

// vet raises all that protect would about the user's choices, before a new document is made for them.
func (s *server) vet(ctx context.Context, r *request) (reply, error) {
	if _, err := r.params(); err != nil {
		return reply{}, err
	}
	if err := keyops.CheckPassphrase(r.Passphrase); err != nil {
		return reply{}, err
	}
	if c := r.firstOpen(weakConcern(r.Passphrase)); c != nil {
		return c.reply(), nil
	}
	if err := s.Keys.Check(ctx); err != nil {
		return reply{}, err
	}
	// The new document will be on the site of the request's address, if it has one.
	doc, _ := editors.Locate(r.Address)
	return reply{}, s.Keys.CheckRoom(ctx, doc)
}

func (s *server) protect(ctx context.Context, r *request) (reply, error) {
	doc, p, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{}, err
	}
	params, err := r.params()
	if err != nil {
		return reply{}, err
	}
	if err := keyops.CheckPassphrase(r.Passphrase); err != nil {
		return reply{}, err
	}
	if c := r.firstOpen(contentConcern(r, doc, p), weakConcern(r.Passphrase)); c != nil {
		return c.reply(), nil
	}
	if _, err := s.ops().Make(ctx, doc, params, r.Passphrase); err != nil {
		return reply{}, err
	}
	// The key is stored, so a database that cannot be written must not fail the request.
	_ = s.open.setMark(doc, unsavedMark, true)
	return changed(doc), nil
}

// join stores the key of an invite, or of a passphrase alone, for the document at
// the request's address. Without an address it is for the invite's own document.
func (s *server) join(ctx context.Context, r *request) (reply, error) {
	invite, doc, err := r.invitation()
	if err != nil {
		return reply{}, err
	}
	if !invite.NeedsPassphrase && r.Passphrase != "" { // before any question that would lead the user on
		return reply{}, keystore.ErrOwnKey
	}
	if c := r.firstOpen(copyConcern(invite, doc)); c != nil {
		return c.reply(), nil
	}
	if invite.NeedsPassphrase && r.Passphrase == "" {
		return reply{}, fmt.Errorf("%w: this invite works only together with one; enter it, or ask the sender for it", keystore.ErrNeedPassphrase)
	}
	record, err := invite.Open(doc, r.Passphrase)
	if err != nil {
		return reply{}, err
	}
	record, doubt, err := fitted(r, record)
	if err != nil {
		return reply{}, err
	}
	if c := r.firstOpen(doubt, s.limitsConcern(ctx, doc)); c != nil {
		return c.reply(), nil
	}
	isNew, err := s.ops().Join(ctx, invite, record)
	return reply{fields: struct {
		Document guardedDocument `json:"document"`
		// Present means that the key was here already.
		Present bool `json:"present"`
	}{guarded(doc), !isNew}}, err
}

// invitation returns what the user gave as an invite, and the document to use it for.
func (r *request) invitation() (invite *keystore.Invite, doc editor.Document, err error) {
	if r.Address != "" || r.Invite == "" {
		if doc, err = editors.Locate(r.Address); err != nil {
			return nil, doc, err
		}
	}
	if r.Invite == "" {
		params, err := r.params()
		return &keystore.Invite{Document: doc, Params: params, NeedsPassphrase: true}, doc, errors.Join(err, keyops.CheckPassphrase(r.Passphrase))
	}
	if invite, err = keyops.ParseInvite(r.Invite); err != nil {
		return nil, doc, err
	}
	if r.Address == "" {
		doc = invite.Document
	}
	return invite, doc, nil
}

func copyConcern(invite *keystore.Invite, doc editor.Document) *concern {
	if doc == invite.Document {
		return nil
	}
	return &concern{
		Code: "other-document", Title: "This invite is for another document",
		Text:   "It was made for " + editors.Address(invite.Document) + ". It fits the document in this tab only if that is a copy.",
		Accept: "This is a copy of it", Instead: "follow",
	}
}

// limitsConcern is for joining, since a pasted invite is acted on at once. Before protecting, the popup shows the same words.
func (s *server) limitsConcern(ctx context.Context, doc editor.Document) *concern {
	caveat := keyops.CaveatFor(doc)
	if caveat == nil || caveat.Limits == "" {
		return nil
	}
	if protected, _ := s.Keys.Protected(ctx, doc); protected { // An error comes again when the key is stored.
		return nil
	}
	return &concern{Code: "limits", Title: caveat.Title, Text: caveat.Limits + " " + caveat.Experimental, Accept: "Join"}
}

var wrongKeyConcern = concern{
	Code: "wrong-key", Title: "This invite does not open this document's text",
	Text:   "The text was written with another key, so nobody who has that key could read what you add. Ask for the invite again.",
	Accept: "Join anyway",
}

// fitted tries a key on the server's copy. An invite vouches for its key. A passphrase
// alone has to prove itself, and the copy shows which scheme and language go with it.
func fitted(r *request, record *keystore.Record) (*keystore.Record, *concern, error) {
	stored := rawjson.ToUnits(r.Body)
	if r.Invite != "" {
		fit, err := keyops.Fit(record, stored)
		if fit == cipher.FitWrong {
			return record, &wrongKeyConcern, err
		}
		return record, nil, err
	}
	record, fit, err := keyops.BestFit(record, stored)
	if err != nil || fit == cipher.FitRight {
		return record, nil, err
	}
	if fit == cipher.FitWrong {
		return nil, nil, keyops.ErrNoFit
	}
	reason := "The document is too short to test it on."
	if !r.Fetched {
		reason = "Inkveil could not fetch the stored text to test it on."
	} else if !slices.ContainsFunc(stored, cipher.IsSymbol) {
		reason = "The document has no encrypted text to test it on."
	}
	return record, &concern{
		Code: "unchecked-passphrase", Title: "Inkveil cannot check this passphrase",
		Text:   reason + " Before you type, ask a collaborator whether their fingerprint is " + record.Fingerprint() + ". If it is not, ask for the invite.",
		Accept: "Join",
	}, nil
}

func (s *server) invite(ctx context.Context, r *request) (reply, error) {
	doc, _, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{}, err
	}
	record, err := s.Keys.Load(ctx, doc)
	if err != nil {
		return reply{}, err
	}
	return reply{fields: map[string]string{"invite": record.Invite(), "message": keyops.Message(record)}}, nil
}

func (s *server) remove(ctx context.Context, r *request) (reply, error) {
	doc, p, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{}, err
	}
	warning := &concern{
		Code: "remove", Title: "Remove this key from this computer?",
		Text: "The document will show as ciphertext here, and what you type into it will reach " + p.Name + " in clear. " +
			"Other people keep their keys. If nobody has the invite, the passphrase or a backup, the text is lost for good.",
		Accept: "Remove the key",
	}
	if c := r.firstOpen(warning); c != nil {
		return c.reply(), nil
	}
	record, err := s.ops().CheckRemove(ctx, doc)
	if err != nil {
		return reply{}, err
	}
	if err := s.ops().Remove(ctx, doc); err != nil {
		return reply{}, err
	}
	if record != nil {
		s.open.mu.Lock()
		delete(s.open.stretch, record.Identity())
		s.open.mu.Unlock()
	}
	for _, d := range s.open.named(doc) {
		go s.forgetOnceClosed(d)
	}
	return changed(doc), nil
}

// forgetOnceClosed undoes what an open page's ledger writes back after its key is removed.
func (s *server) forgetOnceClosed(d *document) {
	d.marks.Clear()
	<-d.flushed
	if protected, err := s.Keys.Protected(context.Background(), d.name); err == nil && !protected {
		_ = s.state.Forget(d.name.String())
	}
}
