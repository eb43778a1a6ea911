package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"inkveil/internal/cookbook"
	"inkveil/internal/recipe"
)

func newRecipeAddCommand(a *app) *cobra.Command {
	var pages []string
	var replace bool
	cmd := &cobra.Command{
		Use:   "add NAME|FILE --pages PATTERN",
		Short: "Use a recipe for a site's pages",
		Long: `Add makes a built-in recipe, or one from a file, the recipe for some pages, and
says what it lets pass in clear. It protects nothing by itself: give each
document a key. A recipe decides what is encrypted, so add only one that you trust.

PATTERN is the address of a document with * for its name, in quotes. A * does
not match a slash. The name may also be in the query or the fragment.`,
		Example: `  inkveil recipe add sharedb --pages 'https://notes.example/n/*'
  inkveil recipe add mine.yaml --pages 'https://wiki.example/edit?page=*'`,
		Args:              arguments(1, 1),
		ValidArgsFunction: a.completeRecipe(cobra.ShellCompDirectiveDefault),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(pages) == 0 {
				return usagef("say which pages the recipe is for, as in --pages 'https://notes.example/n/*'")
			}
			return a.addRecipe(args[0], pages, replace)
		},
	}
	cmd.Flags().StringArrayVar(&pages, "pages", nil, "the `PATTERN` of the documents' addresses; may be repeated")
	cmd.Flags().BoolVarP(&replace, "force", "f", false, "replace a different recipe of the same name, on all its pages")
	return cmd
}

func (a *app) addRecipe(nameOrFile string, pages []string, replace bool) error {
	patterns, err := parsePatterns(pages)
	if err != nil {
		return err
	}
	r, err := a.findRecipe(nameOrFile)
	if err != nil {
		return err
	}
	book, err := a.cookbook()
	if err != nil {
		return err
	}
	if err := book.Add(r, patterns, replace); errors.Is(err, cookbook.ErrDiffers) {
		return fmt.Errorf("a different recipe called %s %w; change the name in the file, or add --force to replace it on all its pages", r.Name, errFileExists)
	} else if err != nil {
		return err
	}
	for _, p := range patterns {
		a.notef("Added %s (%s) for %s", r.Name, harmless(r.Title), p)
	}
	a.notePasses(r)
	a.notef("A document there is protected once it has a key: use `inkveil key new ADDRESS`, `inkveil key join` or the toolbar button.")
	return nil
}

func parsePatterns(texts []string) ([]cookbook.Pattern, error) {
	patterns := make([]cookbook.Pattern, len(texts))
	for i, text := range texts {
		var err error
		if patterns[i], err = cookbook.ParsePattern(text); err != nil {
			return nil, usageError{err}
		}
	}
	return patterns, nil
}

// findRecipe reads a NAME|FILE argument. A recipe that was added hides a built-in one, and either hides a file.
func (a *app) findRecipe(arg string) (*recipe.Recipe, error) {
	book, _ := a.cookbook() // Without a data folder none was added.
	problem := usagef("there is no recipe or file called %.80q; see `inkveil recipe list`", arg)
	if e, ok := book.Entry(arg); ok {
		r, err := e.Recipe()
		if err == nil {
			return r, nil
		}
		problem = fmt.Errorf("the recipe %s %w; add it again from its file", arg, err)
	}
	if r, ok := recipe.Builtin(arg); ok {
		return r, nil
	}
	if arg != standardStream && !isFile(arg) {
		return nil, problem
	}
	// Windows' editors and shells write UTF-16, which takes twice the room.
	source, err := a.readInput(arg, 2*recipe.MaxSource+2)
	if err != nil {
		return nil, err
	}
	if source, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), source); err != nil {
		return nil, fileError("read", arg, err)
	}
	r, err := recipe.Parse(source)
	if err != nil {
		return nil, fmt.Errorf("%s: %s", arg, harmless(err.Error()))
	}
	return r, nil
}

func newRecipeRemoveCommand(a *app) *cobra.Command {
	var pages []string
	cmd := &cobra.Command{
		Use:   "remove NAME",
		Short: "Stop using a recipe",
		Long: `Remove takes a recipe off all its pages, or off those of one pattern. Keys stay,
and their documents stay closed in the browser until the recipe is added again.`,
		Example:           "  inkveil recipe remove sharedb\n  inkveil recipe remove sharedb --pages 'https://notes.example/n/*'",
		Args:              arguments(1, 1),
		ValidArgsFunction: a.completeRecipe(cobra.ShellCompDirectiveNoFileComp),
		RunE:              func(_ *cobra.Command, args []string) error { return a.removeRecipe(args[0], pages) },
	}
	cmd.Flags().StringArrayVar(&pages, "pages", nil, "only this `PATTERN`, as `recipe list` shows it; may be repeated")
	return cmd
}

func (a *app) removeRecipe(name string, pages []string) error {
	patterns, err := parsePatterns(pages)
	if err != nil {
		return err
	}
	home, err := a.home()
	if err != nil {
		return err
	}
	book := cookbook.Open(home)
	if err := book.Remove(name, patterns); err != nil {
		return err
	}
	if len(patterns) == 0 {
		a.notef("Removed the recipe %s.", name)
	}
	for _, p := range patterns {
		a.notef("Removed the recipe %s from %s", name, p)
	}
	for _, doc := range a.keysIn(home).Listed() {
		if doc.Editor == name && book.Check(doc) != nil {
			a.notef("Keeps its key, and stays closed until the recipe is added again: %s", doc.ID)
		}
	}
	return nil
}
