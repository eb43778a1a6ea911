package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"inkveil/cipher"
	"inkveil/editor/editors"
	"inkveil/internal/keyops"
	"inkveil/keystore"
)

func init() { commands = append(commands, newKeyCommand) }

func newKeyCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "key",
		Short: "Make, share, inspect and back up the keys of documents",
		Long: `A document is protected when it has a key. Keys are kept in the system's
keychain, or in a key file if you have made one. A change takes effect in the
browser when the page is next loaded.`,
		Example: `  inkveil key new DOC > invite.txt
  inkveil key join < invite.txt
  inkveil key backup keys.backup`,
	}
	cmd.AddCommand(newKeyNewCommand(a), newKeyJoinCommand(a), newKeyListCommand(a), newKeyShowCommand(a),
		newKeyRemoveCommand(a), newKeyBackupCommand(a), newKeyRestoreCommand(a), newKeyRepairCommand(a))
	return cmd
}

// ops returns the operations on keys that have just been opened, unless that failed.
func (a *app) ops(keys *keystore.Store, err error) (keyops.Keys, error) {
	if err != nil {
		return keyops.Keys{}, err
	}
	counts, err := a.state()
	return keyops.Keys{Store: keys, State: counts, Warn: func(err error) { a.notef("warning: %v", err) }}, err
}

// A description is what `key list` and `key show` say of a key. It holds no secret.
type description struct {
	Document    string        `json:"document"`
	Address     string        `json:"address"`
	CopyOf      string        `json:"copyOf,omitempty"`
	Scheme      cipher.Scheme `json:"scheme"`
	Lang        string        `json:"lang,omitempty"`
	Secret      string        `json:"secret"`
	Fingerprint string        `json:"fingerprint,omitempty"`
	Wear        *cipher.Wear  `json:"wear,omitempty"`
}

func describe(e keystore.Entry) description {
	d := description{
		Document: e.Document.String(), Address: editors.Address(e.Document),
		Scheme: e.Params.Scheme, Lang: e.Params.Lang, Secret: "generated",
	}
	if e.Origin != e.Document {
		d.CopyOf = editors.Address(e.Origin)
	}
	if e.Passphrase {
		d.Secret = "passphrase"
	} else if e.Params.Scheme == "" {
		d.Secret = "unknown"
	}
	return d
}

func (d description) scheme() string {
	if d.Scheme == "" {
		return "unknown while locked"
	}
	if d.Lang == "" {
		return string(d.Scheme)
	}
	return fmt.Sprintf("%s (%s)", d.Scheme, d.Lang)
}

func (a *app) printJSON(v any) error {
	out := json.NewEncoder(a.stdout)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	return out.Encode(v)
}

func newKeyListCommand(a *app) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:               "list",
		Aliases:           []string{"ls"},
		Short:             "List the protected documents",
		Example:           "  inkveil key list\n  inkveil key list --json",
		Args:              arguments(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			keys, err := a.keys()
			if err != nil {
				return err
			}
			entries, err := keys.List(cmd.Context())
			if errors.Is(err, keystore.ErrLocked) && keys.UsesKeyFile() { // the list has to be rebuilt
				if keys, err = a.unlockedKeys(); err == nil {
					entries, err = keys.List(cmd.Context())
				}
			}
			if err != nil {
				return err
			}
			if keys.MayHideKeys(cmd.Context()) {
				a.notef("note: the keychain is locked, so the list could not be compared with its keys")
			}
			a.warnIfOverLimit(entries)
			return a.printList(entries, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) warnIfOverLimit(entries []keystore.Entry) {
	if warning := keystore.OverLimit(entries); warning != "" {
		a.notef("warning: %s", warning)
	}
}

func (a *app) printList(entries []keystore.Entry, asJSON bool) error {
	described := make([]description, len(entries))
	for i, e := range entries {
		described[i] = describe(e)
	}
	if asJSON {
		return a.printJSON(described)
	}
	if len(described) == 0 {
		a.notef("No document is protected. `inkveil key new DOC` protects one.")
		return nil
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "DOCUMENT\tSCHEME\tSECRET")
	for _, d := range described {
		fmt.Fprintf(table, "%s\t%s\t%s\n", d.Address, d.scheme(), d.Secret)
	}
	return table.Flush()
}

func newKeyShowCommand(a *app) *cobra.Command {
	var asJSON, invite, message bool
	cmd := &cobra.Command{
		Use:   "show DOC",
		Short: "Show a key's scheme, fingerprint and wear, or its invite",
		Long: `Show describes a document's key without giving it away. Two people have the
same key if their fingerprints match. Wear says whether so many symbols repeat
that the text is at risk, going by what this machine has seen.`,
		Example:           "  inkveil key show DOC\n  inkveil key show DOC --message\n  inkveil key show DOC --invite",
		Args:              arguments(1, 1),
		ValidArgsFunction: a.completeDocument(cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			doc, err := locate(args[0])
			if err != nil {
				return err
			}
			keys, err := a.ops(a.unlockedKeys())
			if err != nil {
				return err
			}
			rec, err := keys.Store.Load(cmd.Context(), keys.Holder(cmd.Context(), doc))
			if err != nil {
				return err
			}
			if message {
				_, err := fmt.Fprintln(a.stdout, keyops.Message(rec))
				return err
			}
			if invite {
				return a.printInvite(rec)
			}
			return a.printKey(rec, asJSON)
		},
	}
	cmd.Flags().BoolVar(&invite, "invite", false, "print only the invite, which is a secret")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&message, "message", false, "print the invite inside a message that says what to do with it")
	cmd.MarkFlagsMutuallyExclusive("invite", "message", "json")
	return cmd
}

func (a *app) printInvite(rec *keystore.Record) error {
	if _, err := fmt.Fprintln(a.stdout, rec.Invite()); err != nil {
		return fmt.Errorf("the key is stored, but its invite could not be printed; use `inkveil key show DOC --invite`: %w", err)
	}
	return nil
}

func (a *app) printKey(rec *keystore.Record, asJSON bool) error {
	d := describe(rec.Entry)
	d.Fingerprint = rec.Fingerprint()
	store, err := a.state()
	if err != nil {
		return err
	}
	if counts, err := store.Counts(rec.Document.String()); err != nil {
		a.notef("warning: the wear is unknown: %v", err)
	} else {
		d.Wear = new(cipher.MeasureWear(rec.Params, counts))
	}
	if asJSON {
		return a.printJSON(d)
	}
	rows := [][2]string{
		{"Document", d.Address}, {"Copy of", d.CopyOf}, {"Scheme", d.scheme()},
		{"Secret", d.Secret}, {"Fingerprint", d.Fingerprint},
	}
	if d.Wear != nil {
		rows = append(rows, wearRows(d.Scheme, *d.Wear)...)
	}
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		if row[1] != "" {
			fmt.Fprintf(table, "%s:\t%s\n", row[0], row[1])
		}
	}
	return table.Flush()
}

func wearRows(scheme cipher.Scheme, w cipher.Wear) [][2]string {
	verdict := [2]string{"Verdict", w.Verdict}
	if w.Level == cipher.WearUnlimited {
		return [][2]string{{"Wear", "none"}, verdict}
	}
	gauge := fmt.Sprintf("%.0f%% of the safe capacity", 100*w.Share)
	switch {
	case w.Level == cipher.WearWeak:
		gauge = "this scheme has no safe capacity"
	case scheme == cipher.Fresh && w.Level == cipher.WearWorn:
		gauge = "worn out"
	case scheme == cipher.Fresh:
		gauge = "none"
	}
	return [][2]string{
		{"Written", plural(w.Written, "character") + ", deleted text included"},
		{"Repeated", fmt.Sprintf("%s (%.1f%%)", plural(w.Repeated, "symbol"), 100*float64(w.Repeated)/float64(max(w.Written, 1)))},
		{"Wear", gauge},
		verdict,
	}
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func newKeyRemoveCommand(a *app) *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:     "remove DOC",
		Aliases: []string{"rm"},
		Short:   "Delete a document's key from this machine",
		Long: `Remove deletes the key, from every keyring that holds it, and the document's
symbol counts. From then on the document shows as ciphertext here, and what you
type into it is sent in clear. Only an invite, a backup or the passphrase brings
the key back. Other people keep theirs.`,
		Example:           "  inkveil key remove DOC\n  inkveil key remove DOC --force",
		Args:              arguments(1, 1),
		ValidArgsFunction: a.completeDocument(cobra.ShellCompDirectiveNoFileComp),
		RunE: func(cmd *cobra.Command, args []string) error {
			doc, err := locate(args[0])
			if err != nil {
				return err
			}
			keys, err := a.ops(a.unlockedKeys())
			if err != nil {
				return err
			}
			if _, err := keys.CheckRemove(cmd.Context(), doc); err != nil {
				return err
			}
			if !force {
				a.notef("Without its key you cannot read %s, and what you type there is sent in clear.\n"+
					"Only an invite, a backup or the passphrase brings a key back.", editors.Address(doc))
				if err := a.confirm("Remove the key?"); err != nil {
					return err
				}
			}
			if err := keys.Remove(cmd.Context(), doc); err != nil {
				return err
			}
			a.notef("Removed the key of %s.", editors.Address(doc))
			return nil
		},
	}
	cmd.Flags().BoolVarP(&force, "force", "f", false, "do not ask")
	return cmd
}
