package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/export"
	"inkveil/internal/lazy"
	"inkveil/state"
)

func init() { commands = append(commands, newEncryptCommand, newDecryptCommand) }

// A conversion is one run of encrypt or decrypt.
type conversion struct {
	verb    string
	out     output
	options export.Options

	doc    editor.Document
	key    *cipher.Key
	isCopy bool
	name   string // of the input file; "" for stdin
	data   []byte
}

func (a *app) conversionCommand(cmd *cobra.Command, convert func(*conversion) error) *cobra.Command {
	c := conversion{verb: cmd.Name()}
	cmd.Args = arguments(1, 2)
	cmd.ValidArgsFunction = a.completeDocument(cobra.ShellCompDirectiveDefault)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := a.prepare(cmd.Context(), &c, args); err != nil {
			return err
		}
		return convert(&c)
	}
	cmd.Flags().StringVarP(&c.out.path, "output", "o", standardStream, "write to `FILE`, whole or not at all; - is stdout")
	cmd.Flags().BoolVarP(&c.out.replace, "force", "f", false, "replace the output file if it exists, even if it is the input")
	cmd.Flags().StringVar(&c.options.Encoding, "encoding", "", "the `name` of the input's encoding, such as windows-1252 (default: detect it)")
	return cmd
}

// prepare fetches the input and the key.
func (a *app) prepare(ctx context.Context, c *conversion, args []string) (err error) {
	if c.doc, err = locate(args[0]); err != nil {
		return orMisplacedFile(err, c.verb, args)
	}
	// A file's name can pass for an id, but then it has no key.
	if isFile(args[0]) && !a.protects(ctx, c.doc) {
		return documentComesFirst(c.verb)
	}
	if c.out.path == "" {
		return usagef("-o needs the name of a file")
	}
	if err := c.out.check(); err != nil {
		return err
	}
	path := standardStream
	if len(args) > 1 && args[1] != standardStream {
		path, c.name = args[1], args[1]
	}
	// Typed text must not be wasted for want of a key. Otherwise the input comes
	// first, so that two commands in one pipeline do not prompt at once.
	typed := path == standardStream && isTerminal(a.stdin)
	if !typed {
		if c.data, err = a.readInput(path, export.MaxInput); err != nil {
			return err
		}
	}
	rec, err := a.loadKey(ctx, c.doc)
	if err != nil {
		return err
	}
	c.isCopy = rec.Origin != rec.Document
	// A file has no placeholders, so private-use characters are encrypted like any other.
	if c.key, err = cipher.New(rec.Master(), rec.Params); err != nil {
		return err
	}
	if typed {
		a.notef("Reading from the terminal; end with Ctrl-D (on Windows, Ctrl-Z and Enter).")
		c.data, err = a.readInput(path, export.MaxInput)
	}
	return err
}

func documentComesFirst(verb string) error {
	return usagef("the document comes first, and then the file: `inkveil %s DOC FILE`. DOC is the address of the document "+
		"whose key to use; `inkveil key list` shows those that have one", verb)
}

var fileExtension = lazy.MustCompile(`(?i)\.(txt|text|md|markdown|html?|docx?|pptx?|xlsx?|od[tps]|rtf|pdf|[ct]sv)$`)

// orMisplacedFile explains err, about a first argument that names no document, if that looks like the file.
func orMisplacedFile(err error, verb string, args []string) error {
	_, lastErr := locate(args[len(args)-1])
	named := fileExtension.MatchString(args[0]) && !strings.Contains(args[0], "://")
	if lastErr == nil || named || args[0] == standardStream || isFile(args[0]) {
		return documentComesFirst(verb)
	}
	return err
}

func isFile(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// protects is false only if doc certainly has no key.
func (a *app) protects(ctx context.Context, doc editor.Document) bool {
	keys, err := a.keys()
	if err != nil {
		return true
	}
	protected, err := keys.Protected(ctx, doc)
	return protected || err != nil
}

// inputError says which file err is about.
func (c *conversion) inputError(err error) error {
	if c.name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", c.name, err)
}

func (a *app) deliver(c *conversion, result export.Result) error {
	if c.out.path == standardStream && isTerminal(a.stdout) && bytes.HasPrefix(result.Data, []byte("PK\x03\x04")) {
		return usagef("the result is not text; save it with -o FILE")
	}
	if err := c.out.write(a.stdout, result.Data); err != nil {
		return err
	}
	if c.out.path == standardStream && isTerminal(a.stdout) && !bytes.HasSuffix(result.Data, []byte("\n")) {
		a.notef("") // notes and the shell's prompt start on a line of their own
	}
	if len(c.data) == 0 { // as when an earlier command in a pipeline failed
		a.notef("warning: the input was empty")
	}
	for _, note := range result.Notes {
		a.notef("note: %s", note)
	}
	return nil
}

func newEncryptCommand(a *app) *cobra.Command {
	return a.conversionCommand(&cobra.Command{
		Use:   "encrypt DOC [FILE]",
		Short: "Encrypt a text file with a document's key",
		Long: `Encrypt reads a text file, or stdin, and writes its ciphertext as UTF-8. Line
ends and tabs stay as they are. It shares its symbol counts with the browser.
Under the default a character becomes one symbol or four, and none is used twice.`,
		Example: `  inkveil encrypt DOC notes.txt -o notes.encrypted.txt
  inkveil decrypt OLD download.txt | inkveil encrypt NEW > moved.txt`,
	}, a.encrypt)
}

func (a *app) encrypt(c *conversion) error {
	store, err := a.state()
	if err != nil {
		return err
	}
	name := c.doc.String()
	ledger, countsErr := store.FileLedger(name, c.key)
	if c.isCopy {
		ledger.Widen()
	}
	var result export.Result
	// Counts are saved first: too high a count is harmless, too low a one is not.
	for isClaimed := false; !isClaimed; {
		if result, err = export.Encrypt(ledger.Encrypt, c.name, c.data, c.options); err != nil {
			return c.inputError(err)
		}
		isClaimed, err = ledger.Claim(result.Stored)
		countsErr = cmp.Or(err, countsErr)
	}
	if err := a.deliver(c, result); err != nil {
		return err
	}
	if countsErr != nil && c.key.Params().Scheme == cipher.Fresh {
		a.notef("warning: the key's symbol counts are out of reach, which makes the result longer and no less safe: %v", countsErr)
	} else if countsErr != nil && !ledger.IsWide() {
		a.notef("warning: symbols may repeat sooner than they need to, because their counts are out of reach: %v", countsErr)
	}
	if wear := ledger.Wear(); wear.Level == cipher.WearWorn && (!ledger.IsWide() || isFirstWarning(store, name)) {
		a.notef("warning: this key is past its safe capacity. %s", wear.Verdict)
	}
	return nil
}

// isFirstWarning is for a key that has stopped wearing, of which one warning is enough.
func isFirstWarning(store *state.Store, doc string) bool {
	marks, _ := store.Marks(doc)
	_ = store.SetMark(doc, state.WornMark, true) // at worst it is given again
	return !slices.Contains(marks, state.WornMark)
}

func newDecryptCommand(a *app) *cobra.Command {
	var anyKey bool
	cmd := a.conversionCommand(&cobra.Command{
		Use:   "decrypt DOC [FILE]",
		Short: "Decrypt a text file or a downloaded document",
		Long: `Decrypt reads a file, or stdin, and writes it again with its text in clear. It
opens .txt, .md, .html, .docx, .odt, .pptx, .odp, .xlsx, .csv, .tsv and .etherpad,
keeps the formatting, and restores links and comments. It refuses PDF, and formats
such as JSON that it would break. Where it can tell that the key is the wrong one,
it writes nothing.

A spreadsheet's numbers and dates come back as such, and its texts as texts: in a
.csv or .tsv, one that starts with =, +, - or @ gets an apostrophe before it.`,
		Example: `  inkveil decrypt DOC download.txt
  inkveil decrypt DOC download.docx -o readable.docx
  inkveil decrypt DOC download.xlsx -o readable.xlsx`,
	}, func(c *conversion) error { return a.decrypt(c, anyKey) })
	cmd.Flags().BoolVar(&anyKey, "no-key-check", false, "write the result even if the key looks wrong")
	return cmd
}

func (a *app) decrypt(c *conversion, anyKey bool) error {
	result, err := export.Decrypt(c.key, c.name, c.data, c.options)
	if err != nil {
		return c.inputError(err)
	}
	if result.Fit == cipher.FitWrong && !anyKey {
		return c.inputError(fmt.Errorf("%w: the text was not written with the key of %s; check the address, and the fingerprint "+
			"in `inkveil key show`, or add --no-key-check", errWrongKey, editors.Address(c.doc)))
	}
	if err := a.deliver(c, result); err != nil {
		return err
	}
	tally := result.Tally
	switch cells := tally.Narrow + tally.Wide + tally.Damaged; {
	case cells == 0 && result.Fit != cipher.FitRight && len(c.data) > 0:
		a.notef("warning: found no ciphertext, so nothing was decrypted")
		return nil
	case cells > 0 && result.Fit == cipher.FitUnsure:
		a.notef("note: the text does not show whether this is the right key; if it reads as nonsense, it is not")
	}
	if tally.Damaged > 0 {
		a.notef("warning: %s could not be decrypted, and became U+FFFD", plural(tally.Damaged, "character"))
	}
	if tally.Clear > 0 {
		a.notef("note: the file held %s in clear, which the provider could read", plural(tally.Clear, "character"))
	}
	return nil
}
