// Package export encrypts text files, and decrypts them and the files that an
// editor exports: plain text, Markdown, HTML, zipped web pages, .docx, .odt,
// .pptx, .odp, .xlsx, CSV and Etherpad's own format.
//
// Start with [Decrypt]. It replaces the ciphertext in a file and leaves the
// markup around it alone, so formatting survives without being understood. The
// package works on bytes in memory and does no I/O.
//
// Google exports ciphertext in a fallback font and keeps no record of the first, so
// decrypted text takes its paragraph's. It cannot number a sealed list prefix: a
// web page or an .odt that does not name the numerals then counts 1, 2, 3, an .odt
// joins the levels with dots, and .txt and .md keep the placeholder. Language tags
// and anchors that were made from ciphertext stay. In the comments of .txt and .md,
// which look like body text, East Asian text in clear reads as noise. A Markdown
// export with no formatting is taken for an encrypted file, and is not escaped.
//
// No export of a protected Google document has been seen. The tests build files
// after public exports of unprotected ones, which showed no fallback font in HTML or
// .odt; the link wrapper and the list of comments follow their commonly known shape.
// Etherpad 1.8.14 exports and imports pads in the tests, and 3.3.1 has done so outside
// them. LibreOffice 7.4 has opened decrypted .docx and .odt files, though none with
// restored fonts or list prefixes, and public .xlsx and .pptx exports that were
// encrypted and decrypted again. Microsoft Office has not been tried.
package export

import (
	"errors"
	"fmt"
	"html"
	"unicode/utf8"

	"inkveil/cipher"
)

const (
	// MaxInput is the size in bytes of the largest file accepted.
	MaxInput = 128 << 20
	// maxPlainUnits keeps Encrypt's result, at up to 12 bytes a unit, small
	// enough for Decrypt.
	maxPlainUnits = 10_000_000
	// maxNesting is many times the depth that tables within tables reach.
	maxNesting = 256
	// maxRuns bounds the stretches of text and markup held for one paragraph.
	maxRuns = 500_000
)

var (
	errTooLarge = fmt.Errorf("the file is larger than %d MiB; split the document, or export it without its images", MaxInput>>20)
	errTooDeep  = fmt.Errorf("markup is nested more than %d deep; download the document as .txt instead", maxNesting)
	errManyRuns = fmt.Errorf("a paragraph changes format more than %d times; download the document as .txt instead", maxRuns)
)

// Options says how to read a file. The zero value suits nearly all.
type Options struct {
	// Encoding names a text file's encoding, such as "windows-1252"; ""
	// detects it. A byte-order mark overrules it.
	Encoding string
}

// Result is a converted file and what was learned on the way.
type Result struct {
	Data   []byte       // the new file; text is always UTF-8
	Stored []uint16     // the ciphertext written or read, without markup
	Tally  cipher.Tally // the cells in Stored, or in all of a pad's revisions
	Fit    cipher.Fit   // whether the key is this file's; set by Decrypt
	Notes  []string     // things to tell the user, a line each
	Sealed []string     // the first few sealed fields, whatever their key; set by Decrypt
}

// ReadText returns the text of a text file, without its byte-order mark and
// with its line ends as they are.
func ReadText(data []byte, opts Options) ([]uint16, error) {
	f, err := readTextFile(data, opts)
	return toUnits(f.text), err
}

func readTextFile(data []byte, opts Options) (textFile, error) {
	if len(data) > MaxInput {
		return textFile{}, errTooLarge
	}
	if format := binaryFormat(data); format != "" {
		return textFile{}, fmt.Errorf("this is %s, not a text file; save its text as .txt or .md and use that", format)
	}
	return decodeText(data, opts)
}

// Encrypt encrypts a whole text file, any markup included. It calls encrypt
// once, and only if the file is accepted.
func Encrypt(encrypt func(dst, plain []uint16) []uint16, name string, data []byte, opts Options) (Result, error) {
	f, err := readTextFile(data, opts)
	if err != nil {
		return Result{}, err
	}
	plain := toUnits(f.text)
	if cipher.LooksEncrypted(plain) || kindOf(name, f.text) == htmlText && cipher.LooksEncrypted(symbolsOf(html.UnescapeString(f.text))) {
		return Result{}, errors.New("this is already ciphertext; to read it, use inkveil decrypt")
	}
	if len(plain) > maxPlainUnits {
		return Result{}, fmt.Errorf("the text is longer than %d million characters; split it", maxPlainUnits/1_000_000)
	}
	res := Result{Stored: encrypt(nil, plain), Notes: f.notes()}
	res.Data = f.bytes(fromUnits(res.Stored))
	passed := 0
	for rest := res.Stored; len(rest) > 0; rest = rest[cipher.CellLen(rest):] {
		switch {
		case cipher.IsLead(rest[0]):
			res.Tally.Wide++
		case cipher.IsSymbol(rest[0]):
			res.Tally.Narrow++
		case !cipher.IsStructure(rest[0]):
			passed++
		}
	}
	if passed > 0 {
		res.Notes = append(res.Notes, count(passed, "private-use character")+" stayed in clear: the editor keeps that range for itself")
	}
	return res, nil
}

// Decrypt returns the file with its text, comments and links in clear. The
// name, which may be "", serves only to tell the file's kind.
//
// A wrong key is not an error here: check Result.Fit before using Result.Data.
func Decrypt(key *cipher.Key, name string, data []byte, opts Options) (Result, error) {
	if len(data) > MaxInput {
		return Result{}, errTooLarge
	}
	d := &decrypter{key: key}
	var out []byte
	var err error
	switch format := binaryFormat(data); format {
	case "":
		out, err = d.textFile(name, data, opts)
	case zipArchive:
		out, err = d.archive(data, opts)
	default:
		err = cannotDecrypt(format)
	}
	if err != nil {
		return Result{}, err
	}
	return d.result(out), nil
}

func (d *decrypter) textFile(name string, data []byte, opts Options) ([]byte, error) {
	f, err := decodeText(data, opts)
	if errors.Is(err, errBinary) {
		return nil, fmt.Errorf("%w, or %s", err, downloadAgain)
	}
	if err != nil {
		return nil, err
	}
	d.note(f.notes()...)
	var text string
	kind := kindOf(name, f.text)
	if _, named := kindsByExtension[extension(name)]; !named && (kind == plainText || kind == markdownText) && d.holdsValues(f.text) {
		kind = tableText
	}
	switch kind {
	case plainText:
		text = d.plainText(f.text)
		// An export with no formatting at all cannot be told from a file that
		// was encrypted whole, whose markup must come back as it was.
		if ext := extension(name); (ext == ".md" || ext == ".markdown") && activeMarkup.MatchString(text) {
			d.note("the file had no Markdown in clear, so nothing in it was escaped; it holds HTML or a script link, so read it as text before rendering it")
		}
	case markdownText:
		text, err = d.markdown(f.text)
	case htmlText:
		text, err = d.html(f.text)
		var declared bool
		text, declared = declareUTF8(text)
		// Without a mark or a declaration, a browser guesses a code page.
		f.marked = f.marked || !declared && len(text) != utf8.RuneCountInString(text)
	case tableText:
		text = d.table(f.text, separatorOf(name, f.text))
	case padText:
		text, err = d.pad(f.text)
		f.marked = false // Etherpad cannot import a file with a mark
	case structuredText:
		err = wouldDamage(structuredFormat(name, f.text))
	}
	if (kind == plainText || kind == markdownText) && d.breaksTable(name, f.text, text) {
		err = errMaybeTable
	}
	return f.bytes(text), err
}

func symbolsOf(text string) []uint16 {
	var symbols []uint16
	for _, r := range text {
		if isSymbol(r) {
			symbols = append(symbols, uint16(r))
		}
	}
	return symbols
}

func isSymbol(r rune) bool { return r <= 0xFFFF && cipher.IsSymbol(uint16(r)) }

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
