package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"inkveil/installer"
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
	if listErr != nil {
		checks = append(checks, installer.Check{Link: "list", Status: installer.Failure, Detail: "cannot tell which documents are protected: " + listErr.Error()})
	}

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
