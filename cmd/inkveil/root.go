package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/editor/editors"
)

// commands holds the top-level commands. Each file adds its own from init.
var commands []func(*app) *cobra.Command

// run carries out a command line and returns the exit code.
func (a *app) run(args []string) int {
	if home, err := a.home(); err == nil {
		editors.Consult(home, a.keysIn(home).Listed)
	}
	root := newRootCommand(a)
	root.SetArgs(args)
	started := false
	walk(root, func(cmd *cobra.Command) {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	})
	cmd, err := root.ExecuteC()
	if err == nil {
		return exitOK
	}
	if !started { // cobra refused the flags or the arguments
		err = usageError{err}
	}
	a.notef("inkveil: %v", err)
	if _, ok := errors.AsType[usageError](err); ok {
		a.notef("See `%s --help`.", cmd.CommandPath())
	}
	return exitCode(err)
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "inkveil",
		Short: "Edit a shared document while its provider stores only ciphertext",
		Long: `Inkveil lets people edit together in Google Docs, Slides or Sheets, or in
Etherpad, while the provider stores only ciphertext. Slides and Sheets are
experimental. It does not hide structure, formatting, lengths or timing. For
other editors, see ` + "`inkveil recipe`" + `.

DOC stands for a document's address, as copied from the browser, or its id.

` + exitCodeHelp,
		Example: `  inkveil install
  inkveil key new https://docs.google.com/document/d/ID/edit
  inkveil key join
  inkveil decrypt DOC download.docx -o readable.docx`,
		Version:       a.version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("inkveil {{.Version}}\n")
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	addBuiltInCommands(root)
	walk(root, func(cmd *cobra.Command) {
		if cmd.HasSubCommands() && !cmd.Runnable() {
			cmd.Args, cmd.RunE = cobra.ArbitraryArgs, helpOrUnknown
		}
	})
	return root
}

// addBuiltInCommands adds cobra's own commands early, to give them examples.
func addBuiltInCommands(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	examples := map[string]string{
		"help":       "inkveil help key new",
		"completion": "source <(inkveil completion bash)",
		"bash":       "inkveil completion bash > ~/.local/share/bash-completion/completions/inkveil",
		"zsh":        `inkveil completion zsh > "${fpath[1]}/_inkveil"`,
		"fish":       "inkveil completion fish > ~/.config/fish/completions/inkveil.fish",
		"powershell": "inkveil completion powershell | Out-String | Invoke-Expression",
	}
	walk(root, func(cmd *cobra.Command) {
		if example, ok := examples[cmd.Name()]; ok {
			cmd.Example = "  " + example
		}
	})
}

// helpOrUnknown runs a command that only groups others. Left to itself, cobra
// would answer a mistyped subcommand with help and success.
func helpOrUnknown(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return cmd.Help()
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return usagef("unknown command %.20q; did you mean %s?", args[0], strings.Join(near, " or "))
	}
	return usagef("unknown command %.20q", args[0])
}

func walk(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		walk(sub, visit)
	}
}

// arguments accepts from least to most arguments. Its errors quote none of
// them, since a stray one may be a secret.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		usage := strings.TrimSuffix(cmd.UseLine(), " [flags]")
		switch {
		case len(args) < least:
			return fmt.Errorf("an argument is missing; the form is `%s`", usage)
		case len(args) > most && cmd.Flags().Changed("passphrase"):
			return errors.New("--passphrase takes no value, because other programs can see arguments; type it at the prompt, or use --passphrase-file")
		case len(args) > most:
			return fmt.Errorf("too many arguments; the form is `%s`", usage)
		}
		return nil
	}
}
