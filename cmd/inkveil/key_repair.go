package main

import (
	"errors"

	"github.com/spf13/cobra"

	"inkveil/keystore"
)

func newKeyRepairCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "repair",
		Short: "Repair a GNOME keyring that an earlier Inkveil kept from loading",
		Long: `An earlier Inkveil stored an entry of several lines, and GNOME Keyring cannot
load a keyring with no password that holds one. Repair copies each such file,
and then puts that entry on one line. It changes no other program's secret.`,
		Example:           "  inkveil key repair",
		Args:              arguments(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) (failed error) {
			damaged := keystore.DamagedKeyrings()
			if len(damaged) == 0 {
				a.notef("No keyring needs this repair. `inkveil doctor` checks the keychain.")
			}
			for _, path := range damaged {
				saved, err := keystore.RepairKeyring(path)
				if err != nil {
					failed = errors.Join(failed, err)
					continue
				}
				a.notef("Repaired %s. Log out and in again to load it.", path)
				a.notef("The file as it was is %s. It holds the same secrets in clear: delete it once your programs work.", saved)
			}
			return failed
		},
	}
}
