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
as a browser would, and has it try the keychain. Each failure comes with its fix,
and makes the exit code 1.`,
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
	checks, err := installer.Diagnose(ctx, installer.Options{Home: home, Protected: a.protectedDocuments(ctx, home)})
	if err != nil {
		return err
	}
	failures := 0
	for _, check := range checks {
		fmt.Fprintf(a.stdout, "%-8s %-10s %s\n", check.Status, check.Link, check.Detail)
		if check.Status == installer.Failure {
			failures++
		}
	}
	if failures > 0 {
		return fmt.Errorf("%d of %d checks failed; the fixes are above", failures, len(checks))
	}
	fmt.Fprintln(a.stdout, "\nOnly a browser can tell whether it has loaded the extension: click Inkveil's icon there.")
	return nil
}
