package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"inkveil/internal/cookbook"
	"inkveil/internal/recipe"
)

func init() { commands = append(commands, newRecipeCommand) }

func newRecipeCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "recipe",
		Short: "Use Inkveil with other editors",
		Long: `A recipe is a file that describes an editor's traffic. It is data, and cannot run
code. Once it is added for a site's pages, they can be protected as a pad can.
Everyone who edits such a document needs its recipe; an invite does not add it.`,
		Example: `  inkveil recipe list
  inkveil recipe add sharedb --pages 'https://notes.example/n/*'
  inkveil key new https://notes.example/n/plans`,
	}
	cmd.AddCommand(newRecipeListCommand(a), newRecipeShowCommand(a), newRecipeAddCommand(a), newRecipeRemoveCommand(a),
		newRecipeStepsCommand(a), newRecipeLearnCommand(a))
	return cmd
}

func (a *app) cookbook() (cookbook.Book, error) {
	home, err := a.home()
	return cookbook.Open(home), err
}

// A recipeSummary is a line of `recipe list`.
type recipeSummary struct {
	Name    string             `json:"name"`
	Title   string             `json:"title"`
	BuiltIn bool               `json:"builtIn"`
	Caveat  string             `json:"caveat,omitempty"`
	Pages   []cookbook.Pattern `json:"pages"`
	// Problem says why a recipe that was added cannot be used.
	Problem string `json:"problem,omitempty"`
}

func summarise(book cookbook.Book) (all []recipeSummary) {
	for _, e := range book.Entries() {
		s := recipeSummary{Name: e.Name, Pages: append([]cookbook.Pattern{}, e.Pages...)}
		if r, err := e.Recipe(); err != nil {
			s.Problem = fmt.Sprintf("it %v, and its documents stay closed until it is added again", err)
		} else {
			s.Title, s.Caveat, s.BuiltIn = harmless(r.Title), harmless(r.Caveat), e.Source == ""
		}
		all = append(all, s)
	}
	for _, r := range recipe.Builtins() {
		if _, isAdded := book.Entry(r.Name); !isAdded {
			all = append(all, recipeSummary{Name: r.Name, Title: r.Title, Caveat: r.Caveat, BuiltIn: true, Pages: []cookbook.Pattern{}})
		}
	}
	slices.SortFunc(all, func(a, b recipeSummary) int { return strings.Compare(a.Name, b.Name) })
	return all
}

func newRecipeListCommand(a *app) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:               "list",
		Short:             "List the recipes, and the pages that each is for",
		Example:           "  inkveil recipe list\n  inkveil recipe list --json",
		Args:              arguments(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			book, err := a.cookbook()
			if err != nil {
				return err
			}
			if asJSON {
				return a.printJSON(summarise(book))
			}
			return a.printRecipes(summarise(book))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) printRecipes(all []recipeSummary) error {
	table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tFROM\tPAGES\tEDITOR")
	for _, s := range all {
		from, about, first := "file", s.Title, "(not added)"
		if s.BuiltIn {
			from = "built in"
		}
		if s.Caveat != "" {
			about += " (" + s.Caveat + ")"
		}
		if s.Problem != "" {
			from, about, first = "?", s.Problem, "?"
		}
		if len(s.Pages) > 0 {
			first = s.Pages[0].String()
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", s.Name, from, first, about)
		for _, p := range s.Pages[min(1, len(s.Pages)):] {
			fmt.Fprintf(table, "\t\t%s\t\n", p)
		}
	}
	return table.Flush()
}

func newRecipeShowCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "show NAME|FILE",
		Short: "Print a recipe, and what it lets pass in clear",
		Long: `Show prints a recipe on stdout, and on stderr what it lets pass unencrypted. Given
a file, it checks it and adds nothing.`,
		Example:           "  inkveil recipe show sharedb > mine.yaml\n  inkveil recipe show mine.yaml",
		Args:              arguments(1, 1),
		ValidArgsFunction: a.completeRecipe(cobra.ShellCompDirectiveDefault),
		RunE: func(_ *cobra.Command, args []string) error {
			r, err := a.findRecipe(args[0])
			if err != nil {
				return err
			}
			for line := range strings.Lines(string(r.Source)) {
				if isTerminal(a.stdout) {
					line = harmless(strings.TrimRight(line, "\r\n")) + "\n"
				}
				if _, err := fmt.Fprint(a.stdout, line); err != nil {
					return fileError("write", "the output", err)
				}
			}
			a.notePasses(r)
			return nil
		},
	}
}

func (a *app) notePasses(r *recipe.Recipe) {
	a.notef("The recipe %s lets the server see this in clear:", r.Name)
	for _, line := range r.Passes() {
		a.notef("  %s", harmless(line))
	}
	if r.Caveat != "" {
		a.notef("Caveat: %s", harmless(r.Caveat))
	}
}

// harmless keeps a line of someone else's text from acting on a terminal, or from hiding or reordering what is beside it.
func harmless(line string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r) && !unicode.Is(unicode.Join_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, line)
}

func (a *app) completeRecipe(rest cobra.ShellCompDirective) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		book, _ := a.cookbook() // The built-in ones are still offered.
		for _, s := range summarise(book) {
			names = append(names, s.Name)
		}
		return names, rest
	}
}
