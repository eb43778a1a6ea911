package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/internal/har"
	"inkveil/internal/learn"
	"inkveil/internal/recipe"
)

func newRecipeStepsCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:               "steps",
		Short:             "Say what to do while recording an editor",
		Example:           "  inkveil recipe steps",
		Args:              arguments(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Fprint(a.stdout, learn.Steps)
			return fileError("write", "the output", err)
		},
	}
}

func newRecipeLearnCommand(a *app) *cobra.Command {
	var out output
	var name string
	cmd := &cobra.Command{
		Use:   "learn FILE.har",
		Short: "Write a recipe from a recording of an editor",
		Long: fmt.Sprintf(`Learn works out an editor's messages from a recording of a scratch document, made
as 'inkveil recipe steps' says. It writes a recipe only if the recording, replayed
under it, ends in the right text and lets no typed text pass. Otherwise it says what
is in the way. It sends nothing, and adds nothing. A file may have %d MiB.

The recipe holds no text, cookie, token or id. What the recording lacks is not sent.`, har.MaxSize>>20),
		Example: "  inkveil recipe learn scratch.har -o notes.yaml\n  inkveil recipe add notes.yaml --pages 'https://notes.example/n/*'",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("name") {
				name = nameAfter(out.path)
			} else if !recipe.IsName(name) {
				return usagef("--name takes up to 32 small letters and digits, and starts with a letter")
			}
			return a.learnRecipe(args[0], name, out)
		},
	}
	cmd.Flags().StringVarP(&out.path, "output", "o", standardStream, "write the recipe to `FILE`, whole or not at all; - is stdout")
	cmd.Flags().BoolVarP(&out.replace, "force", "f", false, "replace the output file if it exists")
	cmd.Flags().StringVar(&name, "name", "", "the recipe's `NAME`, which invites hold (default: that of the output file)")
	return cmd
}

// nameAfter makes a recipe's name of its file's.
func nameAfter(path string) string {
	stem, _, _ := strings.Cut(strings.ToLower(filepath.Base(path)), ".")
	if name := strings.NewReplacer("-", "", "_", "", " ", "").Replace(stem); recipe.IsName(name) {
		return name
	}
	return "learned"
}

func (a *app) learnRecipe(path, name string, out output) error {
	if recording, err := os.Stat(path); err == nil {
		if target, err := os.Stat(out.path); err == nil && os.SameFile(recording, target) {
			return usagef("the recipe would replace the recording; give -o another name")
		}
	}
	if err := out.check(); err != nil {
		return err
	}
	rec, err := a.readRecording(path)
	if err != nil {
		return err
	}
	result, err := learn.Learn(rec, name, func(stage string) { a.notef("%s.", stage) })
	if err != nil {
		return err
	}
	if err := out.write(a.stdout, result.Recipe.Source); err != nil {
		return err
	}
	a.notef("Learned. Replayed under it, %d edits end in the final text, and no typed text passes.", result.Report.Proved)
	if len(result.Report.LeftOut)+len(result.Report.Blocked) > 0 {
		a.notef("Some of the recording would not be sent. To see what: inkveil check FILE.har --recipe RECIPE")
	}
	a.notePasses(result.Recipe)
	a.notef("Read it, and then use it with: inkveil recipe add RECIPE --pages PATTERN")
	return nil
}
