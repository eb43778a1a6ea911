package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/editor"
	"inkveil/extension"
	"inkveil/installer"
	"inkveil/keystore"
)

func init() { commands = append(commands, newInstallCommand, newUninstallCommand) }

const chromeStep = `
One step is left, which browsers allow only by hand.

Chrome, Chromium, Edge, Brave, Vivaldi: open chrome://extensions, turn on
"Developer mode", choose "Load unpacked" and pick this folder:

    %s
`

const firefoxStep = `
Firefox ESR, Developer Edition or Nightly (ordinary Firefox keeps only signed
add-ons): in about:config set xpinstall.signatures.required to false, and close
Firefox. In the profile folder that about:support shows, %s

Then start Firefox and enable Inkveil in about:addons.
`

// firefoxLink says how to point a profile at the add-on. Firefox then reads the
// folder itself, and so sees upgrades and the list of protected documents.
func firefoxLink(dir string) string {
	if runtime.GOOS == "windows" {
		return fmt.Sprintf("make a file\nextensions\\%s with this one line:\n\n    %s", extension.FirefoxID, dir)
	}
	quoted := "'" + strings.ReplaceAll(dir, "'", `'\''`) + "'"
	return fmt.Sprintf("run:\n\n    mkdir -p extensions && ln -sfn %s extensions/%s", quoted, extension.FirefoxID)
}

func newInstallCommand(a *app) *cobra.Command {
	var userDataDir string
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Set up the browsers, or upgrade an earlier install",
		Long: `Install copies this program and the extension into the data folder, and tells
Chrome, Chromium, Edge, Brave, Vivaldi and Firefox where to find them. It needs
no administrator's rights and is safe to repeat. Run it again after an upgrade.`,
		Example: `  inkveil install
  inkveil install --user-data-dir ~/profiles/work`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("user-data-dir") && userDataDir == "" {
				return usagef("--user-data-dir needs a folder")
			}
			return a.install(cmd.Context(), userDataDir)
		},
	}
	cmd.Flags().StringVar(&userDataDir, "user-data-dir", "", "set up only the browser that is started with this `DIR` as its --user-data-dir")
	_ = cmd.MarkFlagDirname("user-data-dir") // fails only for an unknown flag
	return cmd
}

func (a *app) install(ctx context.Context, userDataDir string) error {
	home, err := a.home()
	if err != nil {
		return err
	}
	if user := os.Getenv("SUDO_USER"); user != "" && os.Geteuid() == 0 {
		a.notef("warning: this sets up root's browsers; to set up those of %s, run it without sudo", user)
	}
	report, err := installer.Install(installer.Options{Home: home, UserDataDir: userDataDir, Protected: a.protectedDocuments(ctx, home)})
	if report == nil {
		return err
	}
	if len(report.Browsers) > 0 {
		fmt.Fprintf(a.stdout, "Installed Inkveil %s for %s.\n", a.version(), strings.Join(report.Browsers, ", "))
		if report.Upgraded {
			fmt.Fprintln(a.stdout, "The extension has changed: restart the browsers that have loaded it, and skip the step below for them.")
		}
		fmt.Fprintf(a.stdout, chromeStep, installer.ExtensionDir(home, installer.Chrome))
		if userDataDir == "" {
			fmt.Fprintf(a.stdout, firefoxStep, firefoxLink(installer.ExtensionDir(home, installer.Firefox)))
		}
		fmt.Fprintln(a.stdout, "\n`inkveil doctor` checks the installation.")
	}
	for _, warning := range report.Warnings {
		a.notef("warning: %s", warning)
	}
	return err
}

// protectedDocuments falls back on what the extension was last told: a locked
// keychain must neither stop a repair nor make a document look unprotected.
func (a *app) protectedDocuments(ctx context.Context, home string) []editor.Document {
	keys, mirrored := keystore.Open(home), installer.Mirrored(home)
	entries, err := keys.List(ctx)
	if err == nil && len(entries) == 0 && len(mirrored) > 0 {
		err = keys.Check(ctx) // a lost list also looks empty where no keychain answers
	}
	if err != nil {
		a.notef("warning: cannot list the protected documents, so the extension's own list stands: %v", err)
		return mirrored
	}
	docs := make([]editor.Document, len(entries))
	for i, entry := range entries {
		docs[i] = entry.Document
	}
	return docs
}

func newUninstallCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "uninstall",
		Short: "Undo install, keeping the keys",
		Long: `Uninstall removes the host and the extension from the data folder and from the
browsers' lists. Keys stay. Without the extension, a protected document shows as
ciphertext, and whatever is typed into it is sent in clear.`,
		Example: "  inkveil uninstall",
		Args:    arguments(0, 0),
		RunE:    func(*cobra.Command, []string) error { return a.uninstall() },
	}
}

func (a *app) uninstall() error {
	home, err := a.home()
	if err != nil {
		return err
	}
	report, err := installer.Uninstall(installer.Options{Home: home})
	if report == nil {
		return err
	}
	if len(report.Browsers) == 0 {
		if err == nil {
			fmt.Fprintf(a.stdout, "No browser is set up to use %s.\n", home)
		}
		return err
	}
	fmt.Fprintf(a.stdout, "Removed Inkveil from %s.\n", strings.Join(report.Browsers, ", "))
	fmt.Fprintf(a.stdout, "Remove the extension on each browser's extensions page too.\n"+
		"Your keys are kept, and so is the data folder %s.\n", home)
	a.notef("warning: protected documents will show as ciphertext, and anything typed into them will be sent in clear")
	return err
}
