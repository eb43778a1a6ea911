package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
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

Developer mode has to stay on, and that folder has to stay where it is.
Otherwise the browser drops the extension, and what you type is not encrypted.
`

const storeStep = `
For Inkveil from a store there is no more to do here: add it to the browser,
and skip the step below.
`

const upgradeNote = `The extension has changed; skip the step below for browsers that have it. They
take it up once no protected tab has unsaved edits. Coming from the first
release, restart them.
`

const firefoxStep = `
Firefox ESR, Developer Edition or Nightly (ordinary Firefox keeps only signed
add-ons): in about:config set xpinstall.signatures.required to false, and close
Firefox. In the profile folder that about:support shows, %s

Then start Firefox, enable Inkveil in about:addons, and press "Give access" on
its "Keys and backup" page. Until then it protects nothing.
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
	var o installer.Options
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Set up the browsers, or upgrade an earlier install",
		Long: `Install copies this program and the extension into the data folder, and tells
Chrome, Chromium, Edge, Brave, Vivaldi and Firefox where to find them. It needs
no administrator's rights, and changes only what is wrong. Run it again after an
upgrade, after moving the data folder, and for a newly added beta browser.`,
		Example: `  inkveil install
  inkveil install --user-data-dir ~/profiles/work
  inkveil install --extension-id abcdefghijklmnopabcdefghijklmnop`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("user-data-dir") && o.UserDataDir == "" {
				return usagef("--user-data-dir needs a folder")
			}
			if cmd.Flags().Changed("extension-id") && len(o.StoreIDs) == 0 {
				return usageError{installer.ErrStoreID}
			}
			return a.install(cmd.Context(), o)
		},
	}
	cmd.Flags().StringVar(&o.UserDataDir, "user-data-dir", "", "set up only the browser that is started with this `DIR` as its --user-data-dir")
	_ = cmd.MarkFlagDirname("user-data-dir") // fails only for an unknown flag
	cmd.Flags().StringSliceVar(&o.StoreIDs, "extension-id", nil, "let Inkveil from a Chrome store, which gave it this `ID`, reach your keys, from now on")
	cmd.Flags().BoolVar(&o.ForgetStoreIDs, "forget-extension-ids", false, "undo every earlier --extension-id")
	return cmd
}

func (a *app) install(ctx context.Context, o installer.Options) error {
	home, err := a.home()
	if err != nil {
		return err
	}
	if user := os.Getenv("SUDO_USER"); user != "" && os.Geteuid() == 0 {
		a.notef("warning: this sets up root's browsers; to set up those of %s, run it without sudo", user)
	}
	o.Home = home
	if o.Protected, err = protectedDocuments(ctx, home); err != nil {
		a.notef("warning: the extension's own list stands: %v", err)
	}
	report, err := installer.Install(o)
	if errors.Is(err, installer.ErrStoreID) {
		return usageError{err}
	}
	if report == nil {
		return err
	}
	if len(report.Browsers) > 0 {
		fmt.Fprintf(a.stdout, "Installed Inkveil %s for %s.\n", a.version(), strings.Join(report.Browsers, ", "))
		if report.Upgraded {
			fmt.Fprint(a.stdout, upgradeNote)
		}
		if len(o.StoreIDs) > 0 {
			fmt.Fprint(a.stdout, storeStep)
		}
		fmt.Fprintf(a.stdout, chromeStep, installer.ExtensionDir(home, installer.Chrome))
		if o.UserDataDir == "" {
			fmt.Fprintf(a.stdout, firefoxStep, firefoxLink(installer.ExtensionDir(home, installer.Firefox)))
		}
		fmt.Fprintln(a.stdout, "\n`inkveil doctor` checks the installation, and says which browsers have it on.")
	}
	for _, warning := range report.Warnings {
		a.notef("warning: %s", warning)
	}
	return err
}

// protectedDocuments adds, with an error, what the extension was last told: a locked
// keychain must neither stop a repair nor make a document look unprotected.
func protectedDocuments(ctx context.Context, home string) ([]editor.Document, error) {
	keys := keystore.Open(home)
	entries, err := keys.List(ctx)
	docs := make([]editor.Document, len(entries))
	for i, entry := range entries {
		docs[i] = entry.Document
	}
	unlisted := slices.DeleteFunc(installer.Mirrored(home), func(doc editor.Document) bool { return slices.Contains(docs, doc) })
	// A lost or older list also looks complete where no keychain answers.
	if err == nil && len(unlisted) > 0 {
		if err = keys.Check(ctx); err != nil {
			err = fmt.Errorf("cannot tell whether %s still has a key: %w", unlisted[0], err)
		}
	}
	if err != nil {
		return append(docs, unlisted...), err
	}
	return docs, nil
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
