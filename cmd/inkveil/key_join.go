package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/export"
	"inkveil/editor/rawjson"
	"inkveil/internal/keyops"
	"inkveil/keystore"
)

// A joining is one run of `key join`.
type joining struct {
	addFlags
	// doc is zero where the key is for the invite's own document.
	doc editor.Document
	// download names a file of the document's ciphertext to try the key on, and data is what it holds.
	download string
	data     []byte
}

func newKeyJoinCommand(a *app) *cobra.Command {
	var j joining
	cmd := &cobra.Command{
		Use:   "join [DOC]",
		Short: "Add a key from an invite or a shared passphrase",
		Long: `Join reads an invite from stdin or at a prompt. Quotes, wrapped lines and the
message around it do no harm, and a mistyped invite is noticed. Joining twice
is fine; a different key is never replaced. If you were given a passphrase too,
add --passphrase: an invite that would not use it is then refused.

Name DOC to use the invite for a copy of its document. With DOC and --passphrase
no invite is read: the passphrase and the address make the key. Add --try with a
download of the document, to check the passphrase and find the scheme and
language. Otherwise those are the defaults, or what --scheme and --lang say.`,
		Example: `  inkveil key join
  inkveil key join < invite.txt
  inkveil key join COPY < invite.txt
  inkveil key join DOC --passphrase --try download.txt`,
		Args:              arguments(0, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if len(args) > 0 {
				if j.doc, err = locate(args[0]); err != nil {
					return err
				}
			}
			if j.download == standardStream {
				return usagef("--try needs a file, since stdin is for the invite or the passphrase")
			}
			if j.download != "" {
				if j.data, err = a.readInput(j.download, export.MaxInput); err != nil {
					return err
				}
			}
			switch {
			case j.passphrase && len(args) > 0:
				return a.joinByPassphrase(cmd.Context(), &j)
			case j.scheme != "" || j.lang != "":
				return usagef("an invite names its own scheme and language; --scheme and --lang go with DOC and --passphrase")
			}
			return a.joinByInvite(cmd.Context(), &j)
		},
	}
	j.register(cmd, "insist on a passphrase; with DOC, join by it alone, without an invite")
	cmd.Flags().Var((*fileName)(&j.download), "try", "try the key on `FILE`, a download of the document, before keeping it")
	return cmd
}

// stored returns the download's ciphertext, which is the same whatever key is used to find it.
func (j *joining) stored(rec *keystore.Record) ([]uint16, error) {
	if j.download == "" {
		return nil, nil
	}
	key, err := cipher.New([32]byte{}, rec.Params)
	if err != nil {
		return nil, err
	}
	result, err := export.Decrypt(key, j.download, j.data, export.Options{})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", j.download, err)
	}
	return append(result.Stored, rawjson.ToUnits(strings.Join(result.Sealed, "\n"))...), nil
}

func (a *app) joinByPassphrase(ctx context.Context, j *joining) error {
	params, err := j.params()
	if err != nil {
		return err
	}
	keys, err := a.ops(a.writableKeys(ctx, j.keyFile))
	if err != nil {
		return err
	}
	a.warnOfEditor(j.doc)
	passphrase, err := a.documentPassphrase(j.addFlags, "The document's passphrase: ")
	if err != nil {
		return err
	}
	inv := &keystore.Invite{Document: j.doc, Params: params, NeedsPassphrase: true}
	guess, err := inv.Open(j.doc, passphrase)
	if err != nil {
		return err
	}
	stored, err := j.stored(guess)
	if err != nil {
		return err
	}
	rec, fit, err := keyops.BestFit(guess, stored)
	if err != nil {
		return err
	}
	if fit == cipher.FitWrong {
		return keyops.ErrNoFit
	}
	if _, err := keys.Join(ctx, inv, rec); err != nil {
		return err
	}
	a.announce("Joined", rec)
	switch {
	case j.download == "":
		a.notef("Without an invite or --try the passphrase cannot be checked here: compare the fingerprint with another editor's.")
	case fit == cipher.FitUnsure:
		a.notef("%s has too little encrypted text to check the passphrase on: compare the fingerprint with another editor's.", j.download)
	}
	return nil
}

func (a *app) joinByInvite(ctx context.Context, j *joining) error {
	inv, lineAfter, err := a.readInvite()
	if err != nil {
		return err
	}
	if err := j.checkPassphraseIsUsed(inv, lineAfter); err != nil {
		return err
	}
	keys, err := a.ops(a.writableKeys(ctx, j.keyFile))
	if err != nil {
		return err
	}
	a.warnOfEditor(cmp.Or(j.doc, inv.Document))
	var rec *keystore.Record
	open := func(passphrase string) (err error) {
		rec, err = inv.Open(j.doc, passphrase)
		return err
	}
	if inv.NeedsPassphrase {
		err = a.withPassphrase(passphraseSource{file: j.passphraseFile, piped: strings.NewReader(lineAfter)}, "The document's passphrase: ", open)
	} else {
		err = open("")
	}
	if err != nil {
		return err
	}
	if err := j.checkFit(rec); err != nil {
		return err
	}
	if _, err := keys.Join(ctx, inv, rec); err != nil {
		return err
	}
	a.announce("Joined", rec)
	if rec.Document != inv.Document {
		a.notef("The invite was made for %s; this document is taken to be a copy of it.", editors.Address(inv.Document))
	}
	if !inv.NeedsPassphrase {
		a.notef("This invite used no passphrase. If you were given one, do not type: the invite may have been swapped, so ask its sender.")
	}
	return nil
}

// checkPassphraseIsUsed refuses any passphrase, or the wish to be asked for one, with an invite that takes none.
func (j *joining) checkPassphraseIsUsed(inv *keystore.Invite, lineAfter string) error {
	// A quoted line, or one that only closes a quotation or a block of code, belongs to a message.
	isMessage := strings.HasPrefix(lineAfter, "> ") || !strings.ContainsFunc(lineAfter, func(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.So) })
	switch {
	case inv.NeedsPassphrase:
		return nil
	case j.givesPassphrase():
		return keystore.ErrOwnKey
	case !isMessage:
		return fmt.Errorf("%w. The line after the invite was taken for a passphrase; if it is only part of the message, leave it out", keystore.ErrOwnKey)
	}
	return nil
}

func (j *joining) checkFit(rec *keystore.Record) error {
	stored, err := j.stored(rec)
	if err != nil {
		return err
	}
	fit, err := keyops.Fit(rec, stored)
	if fit == cipher.FitWrong {
		return fmt.Errorf("%w: %s was not written with this invite's key; ask for the invite again", errWrongKey, j.download)
	}
	return err
}
