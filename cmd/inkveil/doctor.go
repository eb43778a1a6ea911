package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"inkveil/editor"
	"inkveil/installer"
	"inkveil/keystore"
)

func init() { commands = append(commands, newDoctorCommand) }

func newDoctorCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check each link from the browser to the keychain",
		Long: `Doctor reads the browsers' manifests and the unpacked extension, starts the host
as a browser would, and has it try the keychain. It reads each browser profile
to say whether Inkveil is loaded, enabled and current there. Each failure comes
with its fix, and makes the exit code 1.`,
		Example: "  inkveil doctor",
		Args:    arguments(0, 0),
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.doctor(cmd.Context()) },
	}
}

func (a *app) doctor(ctx context.Context) error {
	home, err := a.home()
	if err != nil {
		return err
	}
	protected, listErr := protectedDocuments(ctx, home)
	checks, err := installer.Diagnose(ctx, installer.Options{Home: home, Protected: protected})
	if err != nil {
		return err
	}
	fail := func(link string, err error) {
		checks = append(checks, installer.Check{Link: link, Status: installer.Failure, Detail: err.Error()})
	}
	if listErr != nil {
		fail("list", listErr)
	} else if slices.ContainsFunc(checks, func(c installer.Check) bool { return c.Link == "keychain" && c.Status == installer.OK }) {
		if err := loadEach(ctx, keystore.Open(home), protected); err != nil {
			fail("keys", err)
		}
	}
	// This comes after the host's check, which mends a keyring that is still loaded.
	for _, path := range keystore.DamagedKeyrings() {
		fail("keyring", fmt.Errorf("%s: %w, which docs/troubleshooting.md explains", path, keystore.ErrDamagedKeyring))
	}
	return a.printChecks(checks)
}

// loadEach finds keys that are gone, as after a data folder is restored without its keychain.
func loadEach(ctx context.Context, keys *keystore.Store, docs []editor.Document) error {
	var lost []error
	for _, doc := range docs {
		if _, err := keys.Load(ctx, doc); errors.Is(err, keystore.ErrLost) {
			lost = append(lost, err)
		} else if err != nil {
			return err
		}
	}
	if len(lost) > 0 {
		return fmt.Errorf("%d of %d cannot be read; the first: %w", len(lost), len(docs), lost[0])
	}
	return nil
}

func (a *app) printChecks(checks []installer.Check) error {
	counts, sawProfile := map[installer.Status]int{}, false
	for _, check := range checks {
		fmt.Fprintf(a.stdout, "%-8s %-10s %s\n", check.Status, check.Link, check.Detail)
		counts[check.Status]++
		sawProfile = sawProfile || check.Link == installer.ProfileLink
	}
	if sawProfile {
		fmt.Fprintln(a.stdout, "\nA running browser takes up to ten seconds to record a change.")
	}
	switch {
	case counts[installer.Failure] > 0:
		return fmt.Errorf("%d of %d checks failed; the fixes are above", counts[installer.Failure], len(checks))
	case !sawProfile:
		fmt.Fprintln(a.stdout, "\nNo browser profile was found. To see whether a browser has loaded the extension, click Inkveil's icon there.")
	case counts[installer.Warning] > 0:
		fmt.Fprintf(a.stdout, "No check failed, but %d of %d need a look.\n", counts[installer.Warning], len(checks))
	default:
		fmt.Fprintln(a.stdout, "All is well.")
	}
	return nil
}
