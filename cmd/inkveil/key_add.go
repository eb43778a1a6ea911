package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/gdocs"
	"inkveil/internal/gslides"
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
		fmt.Sprintf("the text's `language`: %s (default %s); text in any other works too", strings.Join(cipher.Languages(), ", "), cipher.Default.Lang))
	flags.BoolVar(&f.passphrase, "passphrase", false, passphraseUsage)
	addPassphraseFileFlag(cmd, &f.passphraseFile)
	addKeyFileFlag(cmd, &f.keyFile)
	// Registering fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc("scheme", cobra.FixedCompletions(schemes, cobra.ShellCompDirectiveNoFileComp))
	_ = cmd.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions(cipher.Languages(), cobra.ShellCompDirectiveNoFileComp))
}

func (f *addFlags) givesPassphrase() bool { return f.passphrase || f.passphraseFile != "" }

// A fileName refuses to be set to "", as by a script's unset variable, since the flag would then be ignored.
type fileName string

func (f *fileName) String() string { return string(*f) }
func (*fileName) Type() string     { return "string" }

func (f *fileName) Set(name string) error {
	if *f = fileName(name); name == "" {
		return errors.New("it needs the name of a file")
	}
	return nil
}

func addPassphraseFileFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().Var((*fileName)(path), "passphrase-file", "read the passphrase from the first line of `FILE`")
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
and the others need the passphrase as well.

Google Slides and Google Sheets are experimental; give their whole address. A
protected spreadsheet refuses formulas, charts, pivot tables and validation,
since Google would compute them over ciphertext.`,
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
	a.warnOfEditor(doc)
	var passphrase string
	if flags.givesPassphrase() {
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
	if _, mayBeOther := gslides.App.Locate(address); mayBeOther && doc.Editor == (gdocs.Editor{}).Name() {
		a.notef("That was taken for a document in Google Docs. For a presentation or a spreadsheet, remove this key and give the address from its editor's address bar.")
	}
	a.notef("Text that is already in the document stays readable by the provider, so start with an empty one.")
	if rec.Passphrase {
		a.notef("Keep the passphrase safe: nobody can recover it. Others need it as well as the invite.")
	} else {
		a.notef("Save the invite or run `inkveil key backup`: nobody can recover a key. Whoever has the invite can read the document.")
	}
	a.notef("`inkveil key show DOC --message` prints the invite with instructions, ready to send.")
	return nil
}

// warnOfEditor comes before a key is stored, and before any passphrase is asked for.
func (a *app) warnOfEditor(doc editor.Document) {
	if caveat := keyops.CaveatFor(doc); caveat != nil {
		a.notef("warning: %s", caveat.Experimental)
		if caveat.Limits != "" {
			a.notef("warning: %s. %s", caveat.Title, caveat.Limits)
		}
	}
}

// documentPassphrase gets a passphrase for which there is no invite to check it against.
func (a *app) documentPassphrase(flags addFlags, prompt string) (string, error) {
	from := a.passphraseSource(flags.passphraseFile)
	// The first line of a piped message would pass for a passphrase. Its invite comes in the same read.
	var piped bytes.Buffer
	if from.piped != nil {
		from.piped = io.TeeReader(from.piped, &piped)
	}
	passphrase, err := a.uncheckedPassphrase(from, prompt)
	if err := cmp.Or(keyops.CheckPassphrase(passphrase), keyops.CheckPassphrase(piped.String())); err != nil {
		return "", usagef("%w; give it to `inkveil key join`, without --passphrase", err)
	}
	return passphrase, err
}

// announce says what a key that was just stored does and does not give.
func (a *app) announce(verb string, rec *keystore.Record) {
	d := describe(rec.Entry)
	if d.Scheme == cipher.Default.Scheme {
		a.notef("%s %s. Reload the page if it is open.", verb, d.Address)
	} else {
		a.notef("%s %s with the %s scheme. Reload the page if it is open.", verb, d.Address, d.scheme())
		if weakness := d.Scheme.Weakness(); weakness != "" {
			a.notef("warning: %s is a weak scheme. %s", d.Scheme, weakness)
		}
	}
	a.notef("Fingerprint: %s", rec.Fingerprint())
}
