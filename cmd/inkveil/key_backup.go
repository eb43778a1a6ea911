package main

import (
	"bytes"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"inkveil/editor/editors"
	"inkveil/keystore"
)

func newKeyBackupCommand(a *app) *cobra.Command {
	var out output
	var passphraseFile string
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save all keys in one file, encrypted under a passphrase",
		Long: `Backup writes every key to FILE, or to stdout if FILE is "-". The file and its
passphrase are all that a new machine needs. It is an ordinary age file, and
holds only the keys that exist now: make another after adding one.`,
		Example: `  inkveil key backup keys.backup
  inkveil key backup keys.backup --force --passphrase-file passphrase.txt`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			out.path = args[0]
			return a.backUp(cmd.Context(), out, passphraseFile)
		},
	}
	cmd.Flags().BoolVarP(&out.replace, "force", "f", false, "replace FILE if it exists")
	addPassphraseFileFlag(cmd, &passphraseFile)
	return cmd
}

func (a *app) backUp(ctx context.Context, out output, passphraseFile string) error {
	if err := out.check(); err != nil {
		return err
	}
	keys, err := a.unlockedKeys()
	if err != nil {
		return err
	}
	passphrase, err := a.uncheckedPassphrase(a.passphraseSource(passphraseFile), "Choose a passphrase for the backup: ")
	if err != nil {
		return err
	}
	var file bytes.Buffer
	n, lost := keys.Backup(ctx, &file, passphrase)
	if n == 0 {
		return lost
	}
	if lost != nil {
		// An earlier backup may be the last place that has the lost key.
		if out.replace = false; out.check() != nil {
			return fmt.Errorf("%s was not replaced, since it may hold a key that is lost here; back up under another name:\n%w", out.path, lost)
		}
	}
	if err := out.write(a.stdout, file.Bytes()); err != nil {
		return err
	}
	a.notef("Saved %s. Keep the backup away from this machine; nobody can recover its passphrase.", plural(n, "key"))
	if lost != nil {
		return fmt.Errorf("the backup is incomplete:\n%w", lost)
	}
	return nil
}

func newKeyRestoreCommand(a *app) *cobra.Command {
	var passphraseFile string
	var keyFile bool
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Add the keys from a backup",
		Long: `Restore adds the keys in FILE, or on stdin if FILE is "-". It replaces none:
where a document has a different key here, that key is kept and reported.`,
		Example: `  inkveil key restore keys.backup
  inkveil key restore keys.backup --key-file`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			backup, err := a.readBackup(args[0])
			if err != nil {
				return err
			}
			keys, err := a.writableKeys(cmd.Context(), keyFile)
			if err != nil {
				return err
			}
			var report keystore.RestoreReport
			err = a.withPassphrase(a.passphraseSource(passphraseFile), "The backup's passphrase: ", func(passphrase string) (err error) {
				report, err = keys.Restore(cmd.Context(), bytes.NewReader(backup), passphrase)
				return err
			})
			if err != nil {
				return err
			}
			entries, _ := keys.List(cmd.Context()) // only a warning is lost with them
			a.warnIfOverLimit(entries)
			return a.reportRestore(report)
		},
	}
	addPassphraseFileFlag(cmd, &passphraseFile)
	addKeyFileFlag(cmd, &keyFile)
	return cmd
}

func (a *app) readBackup(path string) ([]byte, error) {
	if path == standardStream {
		return keystore.ReadBackup(a.stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	defer f.Close()
	return keystore.ReadBackup(f)
}

func (a *app) reportRestore(report keystore.RestoreReport) error {
	a.notef("Restored %s; %d already here.", plural(len(report.Added), "key"), len(report.Present))
	if len(report.Conflicts) == 0 {
		return nil
	}
	for _, doc := range report.Conflicts {
		a.notef("Not restored: %s", editors.Address(doc))
	}
	return fmt.Errorf("%w for %s, and differs from the backup's; to use the backup's, save this one's invite, "+
		"run `inkveil key remove DOC` and restore again: text written with a removed key cannot be read without it",
		keystore.ErrExists, plural(len(report.Conflicts), "document"))
}
