package main

import (
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"inkveil/cmd/inkveil/internal/demo"
)

func init() { commands = append(commands, newDemoCommand) }

func newDemoCommand(a *app) *cobra.Command {
	var headless bool
	screenshot := output{replace: true}
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "See two editors beside what the provider stores",
		Long: `Demo starts a local stand-in for Google Docs and two Chromium browsers that have
Inkveil and share a key. Type in either, and watch what the provider stores.
With no display it only types a few lines, prints the three views and saves a
screenshot.

It needs Chromium, and uses neither the network nor your keychain, keys or
browser profiles. Its own keys and folders are removed when it ends.`,
		Example: `  inkveil demo
  inkveil demo --headless --screenshot views.png`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if screenshot.path == "" || screenshot.path == standardStream {
				return usagef("--screenshot needs a file's name")
			}
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
			defer stop()
			if !headless && !cmd.Flags().Changed("screenshot") && demo.HasDisplay() {
				return demo.Show(ctx, a.stderr)
			}
			if err := screenshot.check(); err != nil {
				return err
			}
			image, err := demo.Print(ctx, a.stdout, a.stderr)
			if err == nil {
				err = screenshot.write(a.stdout, image)
			}
			if err == nil {
				a.notef("Saved a screenshot as %s.", screenshot.path)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&headless, "headless", false, "open no windows, even if there is a display")
	cmd.Flags().StringVar(&screenshot.path, "screenshot", "demo.png", "run headless, and save the screenshot as `FILE`, replacing any there")
	return cmd
}
