package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/internal/keyops"
	"inkveil/keystore"
)

// addFlags are the flags that `key new` and `key join` share.
type addFlags struct {
	scheme, lang   string
	passphrase     bool
	passphraseFile string
	keyFile        bool
}

func (f *addFlags) register(cmd *cobra.Command, passphraseUsage string) {
	var schemes []string
	for _, s := range cipher.Schemes() {
		schemes = append(schemes, string(s))
	}
	flags := cmd.Flags()
	flags.StringVar(&f.scheme, "scheme", "",
		fmt.Sprintf("the `cipher`: %s (default %s)", strings.Join(schemes, ", "), cipher.Default.Scheme))
	flags.StringVar(&f.lang, "lang", "",
		fmt.Sprintf("the text's `language`: %s (default %s); for any other, use --scheme sealed", strings.Join(cipher.Languages(), ", "), cipher.Default.Lang))
	flags.BoolVar(&f.passphrase, "passphrase", false, passphraseUsage)
	addPassphraseFileFlag(cmd, &f.passphraseFile)
	addKeyFileFlag(cmd, &f.keyFile)
	// Registering fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("scheme", cobra.FixedCompletions(schemes, cobra.ShellCompDirectiveNoFileComp))
	_ = cmd.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions(cipher.Languages(), cobra.ShellCompDirectiveNoFileComp))
}

func addPassphraseFileFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "passphrase-file", "", "read the passphrase from the first line of `FILE`")
}

func addKeyFileFlag(cmd *cobra.Command, wanted *bool) {
	cmd.Flags().BoolVar(wanted, "key-file", false, "from now on, keep keys in a file under a passphrase instead of the keychain")
}

func (f *addFlags) params() (cipher.Params, error) {
	p, err := keyops.Params(f.scheme, f.lang)
	if err != nil {
		return p, usageError{err}
	}
	return p, nil
}

func newKeyNewCommand(a *app) *cobra.Command {
	var flags addFlags
	cmd := &cobra.Command{
		Use:   "new DOC",
		Short: "Protect a document, and print its invite",
		Long: `New makes a key for a document and prints the invite, alone, on stdout. It never
replaces a key. Start with an empty document: text that is already there, and
its history, stay readable by the provider.

The invite is all that another person or a new machine needs, so send it by a
channel that the provider cannot read. With --passphrase it holds no secret,
and the others need the passphrase as well.`,
		Example: `  inkveil key new https://docs.google.com/document/d/ID/edit
  inkveil key new DOC --lang de > invite.txt
  inkveil key new DOC --scheme sealed --passphrase`,
		Args:              arguments(1, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.createKey(cmd.Context(), args[0], flags)
		},
	}
	flags.register(cmd, "make the key from a passphrase instead of at random")
	return cmd
}

func (a *app) createKey(ctx context.Context, address string, flags addFlags) error {
	doc, err := locate(address)
	if err != nil {
		return err
	}
	params, err := flags.params()
	if err != nil {
		return err
	}
	keys, err := a.ops(a.writableKeys(ctx, flags.keyFile))
	if err != nil {
		return err
	}
	var passphrase string
	if flags.passphrase || flags.passphraseFile != "" {
		if err := keys.CheckMake(ctx, doc); err != nil {
			return err
		}
		if passphrase, err = a.documentPassphrase(flags, "Choose a passphrase for the document: "); err != nil {
			return err
		}
	}
	rec, err := keys.Make(ctx, doc, params, passphrase)
	if err != nil {
		return err
	}
	if err := a.printInvite(rec); err != nil {
		return err
	}
	a.announce("Protected", rec)
	a.notef("Text that is already in the document stays readable by the provider, so start with an empty one.")
	if rec.Passphrase {
		a.notef("Keep the passphrase safe: nobody can recover it. Others need it as well as the invite.")
	} else {
		a.notef("Save the invite or run `inkveil key backup`: nobody can recover a key. Whoever has the invite can read the document.")
	}
	return nil
}

// documentPassphrase gets a passphrase for which there is no invite to check it against.
func (a *app) documentPassphrase(flags addFlags, prompt string) (string, error) {
	passphrase, err := a.uncheckedPassphrase(a.passphraseSource(flags.passphraseFile), prompt)
	if err := keyops.CheckPassphrase(passphrase); err != nil {
		return "", usagef("%w; give it to `inkveil key join`, without --passphrase", err)
	}
	return passphrase, err
}

// announce says what a key that was just stored does and does not give.
func (a *app) announce(verb string, rec *keystore.Record) {
	d := describe(rec.Entry)
	a.notef("%s %s with the %s scheme. Reload the page if it is open.", verb, d.Address, d.scheme())
	a.notef("Fingerprint: %s", rec.Fingerprint())
	switch weakness := d.Scheme.Weakness(); {
	case d.Scheme == cipher.Default.Scheme:
		a.notef("%s `inkveil key show` tracks the wear.", weakness)
	case weakness != "":
		a.notef("warning: %s is a weak scheme. %s", d.Scheme, weakness)
	}
}

func newKeyJoinCommand(a *app) *cobra.Command {
	var flags addFlags
	cmd := &cobra.Command{
		Use:   "join [DOC]",
		Short: "Add a key from an invite or a shared passphrase",
		Long: `Join reads an invite from stdin or at a prompt. Quotes, wrapped lines and the
message around it do no harm, and a mistyped invite is noticed. Joining twice
is fine; a different key is never replaced.

Name DOC to use the invite for a copy of its document. With DOC and --passphrase
no invite is read: the passphrase and the address make the key. Give --scheme
and --lang too if the key was not made with the defaults.`,
		Example: `  inkveil key join
  inkveil key join < invite.txt
  inkveil key join COPY < invite.txt
  inkveil key join DOC --passphrase`,
		Args:              arguments(0, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var doc editor.Document
			if len(args) > 0 {
				if doc, err = locate(args[0]); err != nil {
					return err
				}
			}
			switch {
			case flags.passphrase && len(args) > 0:
				return a.joinByPassphrase(cmd.Context(), doc, flags)
			case flags.scheme != "" || flags.lang != "":
				return usagef("an invite names its own scheme and language; --scheme and --lang go with DOC and --passphrase")
			}
			return a.joinByInvite(cmd.Context(), doc, flags)
		},
	}
	flags.register(cmd, "with DOC, join by a shared passphrase, without an invite")
	return cmd
}

func (a *app) joinByPassphrase(ctx context.Context, doc editor.Document, flags addFlags) error {
	params, err := flags.params()
	if err != nil {
		return err
	}
	keys, err := a.ops(a.writableKeys(ctx, flags.keyFile))
	if err != nil {
		return err
	}
	passphrase, err := a.documentPassphrase(flags, "The document's passphrase: ")
	if err != nil {
		return err
	}
	inv := &keystore.Invite{Document: doc, Params: params, NeedsPassphrase: true}
	rec, err := inv.Open(doc, passphrase)
	if err != nil {
		return err
	}
	if err := keys.Join(ctx, inv, rec); err != nil {
		return err
	}
	a.announce("Joined", rec)
	a.notef("Without an invite the passphrase cannot be checked here: compare the fingerprint with another editor's.")
	return nil
}

// joinByInvite binds the invite to doc or, if that is zero, to its own document.
func (a *app) joinByInvite(ctx context.Context, doc editor.Document, flags addFlags) error {
	inv, rest, err := a.readInvite()
	if err != nil {
		return err
	}
	keys, err := a.ops(a.writableKeys(ctx, flags.keyFile))
	if err != nil {
		return err
	}
	var rec *keystore.Record
	open := func(passphrase string) (err error) {
		rec, err = inv.Open(doc, passphrase)
		return err
	}
	if inv.NeedsPassphrase {
		err = a.withPassphrase(passphraseSource{file: flags.passphraseFile, piped: rest}, "The document's passphrase: ", open)
	} else {
		err = open("")
	}
	if err != nil {
		return err
	}
	if err := keys.Join(ctx, inv, rec); err != nil {
		return err
	}
	a.announce("Joined", rec)
	if rec.Document != inv.Document {
		a.notef("The invite was made for %s; this document is taken to be a copy of it.", editors.Address(inv.Document))
	}
	return nil
}
