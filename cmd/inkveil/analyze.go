package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/analysis"
	"inkveil/cipher"
	"inkveil/editor/export"
)

func init() { commands = append(commands, newAnalyzeCommand) }

// maxAnalyzeInput is many times what analysis.MaxLimit characters take in any encoding.
const maxAnalyzeInput = 16 << 20

// An analyzeRun holds the flags of analyze.
type analyzeRun struct {
	options analysis.Options
	reading export.Options
	asJSON  bool
	page    output
}

func newAnalyzeCommand(a *app) *cobra.Command {
	var run analyzeRun
	cmd := &cobra.Command{
		Use:   "analyze FILE",
		Short: "Measure what each scheme would give away about a text",
		Long: fmt.Sprintf(`Analyze encrypts a text file under every scheme with a throwaway key, attacks
the ciphertext as the provider could, and prints what it learned. It needs no
key, and stores and sends nothing. FILE may be - for stdin.

It takes files of up to %d MiB, and uses their first %s characters unless
--limit says otherwise. That many can take a minute, or a few minutes with
--html. The solver is a floor, not a proof: a better one may read more.`,
			maxAnalyzeInput>>20, analysis.Thousands(analysis.DefaultLimit)),
		Example: `  inkveil analyze draft.txt
  inkveil analyze draft.txt --html report.html
  inkveil analyze draft.txt --lang de --json`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := run.checkFlags(cmd, args[0]); err != nil {
				return err
			}
			return a.analyze(cmd.Context(), &run, args[0])
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&run.asJSON, "json", false, "print JSON in place of the table")
	flags.StringVar(&run.page.path, "html", "", "also write a page with plots to `FILE`; it holds counts of the text's characters")
	flags.BoolVarP(&run.page.replace, "force", "f", false, "replace the page if it exists")
	flags.StringVar(&run.options.Lang, "lang", "", "the text's `language`: "+strings.Join(cipher.Languages(), ", ")+" (default: detect it)")
	flags.BoolVar(&run.options.Paper, "paper", false, "use the paper's symbols, U+0020 to U+D7FF, in place of Inkveil's")
	flags.IntVar(&run.options.Limit, "limit", analysis.DefaultLimit, "use the first `N` characters, up to "+analysis.Thousands(analysis.MaxLimit))
	flags.StringVar(&run.reading.Encoding, "encoding", "", "the `name` of the file's encoding, such as windows-1252 (default: detect it)")
	_ = cmd.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions(cipher.Languages(), cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

// checkFlags refuses what would otherwise fail only after the solver has run.
func (run *analyzeRun) checkFlags(cmd *cobra.Command, input string) error {
	if run.options.Limit < 1 || run.options.Limit > analysis.MaxLimit {
		return usagef("--limit must be from 1 to %d", analysis.MaxLimit)
	}
	if run.options.Lang = strings.ToLower(run.options.Lang); run.options.Lang != "" {
		if err := (cipher.Params{Scheme: cipher.Fresh, Lang: run.options.Lang}).Validate(); err != nil {
			return usageError{err}
		}
	}
	run.options.Curve = cmd.Flags().Changed("html")
	switch {
	case !run.options.Curve:
		return nil
	case run.page.path == "" || strings.HasPrefix(run.page.path, "--"):
		return usagef("--html needs the name of a file")
	case run.page.path == standardStream && run.asJSON:
		return usagef("the page and the JSON cannot both go to stdout; give --html the name of a file")
	case sameFile(input, run.page.path):
		return usagef("the page would replace the text; give --html another name")
	}
	return run.page.check()
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

func (a *app) analyze(ctx context.Context, run *analyzeRun, path string) error {
	name := path
	if path == standardStream {
		name = "stdin"
		if isTerminal(a.stdin) {
			a.notef("Reading from the terminal; end with Ctrl-D (on Windows, Ctrl-Z and Enter).")
		}
	}
	data, err := a.readInput(path, maxAnalyzeInput)
	if err != nil {
		return err
	}
	if len(data) > maxAnalyzeInput {
		return fmt.Errorf("%s is larger than %d MiB; analyze a part of it", name, maxAnalyzeInput>>20)
	}
	text, err := export.ReadText(data, run.reading)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	run.options.Progress = a.showAttacks
	report, err := analysis.Analyze(ctx, text, run.options)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	// The figures come first, so that a page that cannot be written does not lose them.
	if err := a.printReport(run, report); err != nil || !run.options.Curve {
		return err
	}
	var page bytes.Buffer
	if err := report.WriteHTML(&page, filepath.Base(name)); err != nil {
		return err
	}
	if err := run.page.write(a.stdout, page.Bytes()); err != nil || run.page.path == standardStream {
		return err
	}
	a.notef("Wrote %s. It holds counts of the text's characters, so share it with care.", run.page.path)
	return nil
}

func (a *app) printReport(run *analyzeRun, report *analysis.Report) error {
	switch {
	case run.page.path == standardStream:
		return nil
	case run.asJSON:
		encoder := json.NewEncoder(a.stdout)
		encoder.SetIndent("", "  ")
		return fileError("write", "the output", encoder.Encode(report))
	}
	return fileError("write", "the output", report.WriteTable(a.stdout))
}

// showAttacks keeps one line up to date on a terminal, and writes a few lines to a log.
func (a *app) showAttacks(done, total int) {
	const logLines = 6
	line := fmt.Sprintf("Attacking the ciphertexts: %d of %d done", done, total)
	switch {
	case !isTerminal(a.stderr):
		if done == 0 || done*logLines/total > (done-1)*logLines/total {
			a.notef("%s", line)
		}
	case done < total:
		_, _ = fmt.Fprint(a.stderr, "\r"+line)
	default:
		_, _ = fmt.Fprint(a.stderr, "\r"+strings.Repeat(" ", len(line))+"\r")
	}
}
