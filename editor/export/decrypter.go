package export

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/internal/signs"
)

// A decrypter works through one file, and keeps account of what it finds.
type decrypter struct {
	key      *cipher.Key
	stored   []uint16
	tally    cipher.Tally
	opened   int // sealed tokens
	unopened int
	samples  []string // the first of both
	guarded  int      // texts in a table that were given an apostrophe
	withheld []string // link targets left sealed
	notes    []string
}

// A span is a stretch of the result. Only what was decrypted needs escaping.
type span struct {
	text      string
	decrypted bool
}

// A place says what symbols mean in some part of a file.
type place int

const (
	// body is text that the editor stores as cells: every symbol is ciphertext.
	body place = iota
	// aside is text that is sealed whole, if at all: comments, alt text, titles.
	// Symbols there are real Chinese, Japanese or Korean unless shown otherwise.
	aside
	// sealedOnly is text that never holds cells: names, and all of a spreadsheet.
	sealedOnly
)

// symbolBytes is the length in UTF-8 of every symbol.
const symbolBytes = 3

// decryptRuns decrypts consecutive runs of text as one, because an export cuts
// runs wherever formatting changes: inside a wide cell, a surrogate pair or a
// sealed token too. Each of those goes to the run in which it starts.
func (d *decrypter) decryptRuns(runs []string, where place) [][]span {
	text := strings.Join(runs, "")
	out := &spanWriter{runs: runs, spans: make([][]span, len(runs))}
	for at := 0; at < len(text); {
		from, to, _ := cipher.FindSealed(text[at:])
		d.decryptCells(out, text[at:at+from], at, where)
		field := text[at+from : at+to]
		if plain, ok := d.unseal(field); ok {
			out.decrypted(at+from, plain)
		} else {
			out.clear(at+from, field)
		}
		at += to
	}
	return out.spans
}

// decryptCells decrypts text, which holds no sealed token and starts at offset.
func (d *decrypter) decryptCells(out *spanWriter, text string, offset int, where place) {
	if where == sealedOnly || where == aside && !d.shownEncrypted(text) {
		out.clear(offset, text)
		return
	}
	for start := offset; text != ""; {
		n := prefixLen(text, func(r rune) bool { return !isSymbol(r) })
		d.countClear(text[:n], offset > start, n < len(text))
		out.clear(offset, text[:n])
		text, offset = text[n:], offset+n

		n = prefixLen(text, isSymbol)
		d.decryptSymbols(out, text[:n], offset)
		text, offset = text[n:], offset+n
	}
}

func (d *decrypter) shownEncrypted(text string) bool {
	if !strings.ContainsFunc(text, isSymbol) {
		return false
	}
	units := toUnits(text)
	return cipher.LooksEncrypted(units) || d.key.Judge(units) == cipher.FitRight
}

// countClear ignores bare spaces and punctuation, which exports add themselves.
func (d *decrypter) countClear(text string, followsCell, precedesCell bool) {
	stored := d.store(text)
	leading, trailing := signs.Typed(stored, followsCell, precedesCell)
	d.tally.Clear += leading + trailing
	if strings.ContainsFunc(text, isAlphanumeric) {
		_, tally := d.key.Decrypt(nil, stored)
		d.tally.Add(tally)
	}
}

func (d *decrypter) decryptSymbols(out *spanWriter, symbols string, offset int) {
	stored := d.store(symbols)
	plain, tally := d.key.Decrypt(nil, stored)
	d.tally.Add(tally)
	for len(plain) > 0 {
		start, end, n := offset, out.seek(offset), 0
		for n < len(plain) && (offset < end || isPair(plain[n-1], plain[n])) {
			width := cipher.CellLen(stored)
			stored, offset, n = stored[width:], offset+width*symbolBytes, n+1
		}
		out.decrypted(start, fromUnits(plain[:n]))
		plain = plain[n:]
	}
}

func (d *decrypter) store(text string) []uint16 {
	n := len(d.stored)
	d.stored = appendUnits(d.stored, text)
	return d.stored[n:]
}

// endParagraph keeps a damaged cell in Stored from taking in the next one.
func (d *decrypter) endParagraph() {
	if n := len(d.stored); n > 0 && d.stored[n-1] != '\n' {
		d.stored = append(d.stored, '\n')
	}
}

// asideText decrypts text that stands alone, such as an attribute's value.
func (d *decrypter) asideText(text string) (string, bool) { return d.textAt(aside, text) }

func (d *decrypter) textAt(where place, text string) (string, bool) {
	plain := joinSpans(d.decryptRuns([]string{text}, where)[0])
	return plain, plain != text
}

// countClearCell counts what a spreadsheet's cell holds outside sealed fields. An export adds only spaces to it.
func (d *decrypter) countClearCell(text string) {
	for text != "" {
		from, to, _ := cipher.FindSealed(text)
		d.tally.Clear += len(toUnits(strings.TrimSpace(text[:from])))
		text = text[to:]
	}
}

func (d *decrypter) plainText(text string) string {
	return joinSpans(d.decryptRuns([]string{text}, body)[0])
}

func (d *decrypter) note(notes ...string) {
	for _, n := range notes {
		if !slices.Contains(d.notes, n) {
			d.notes = append(d.notes, n)
		}
	}
}

// maxListedLinks keeps the notes readable.
const maxListedLinks = 10

func (d *decrypter) result(data []byte) Result {
	fit := d.key.Judge(d.stored)
	if fit == cipher.FitUnsure && d.opened > 0 {
		fit = cipher.FitRight // a token opens under one key only
	}
	if d.opened == 0 && d.unopened > 0 && !slices.ContainsFunc(d.stored, cipher.IsSymbol) {
		fit = cipher.FitWrong // as for a spreadsheet, which has no cells to judge
	}
	if d.unopened > 0 {
		d.note(count(d.unopened, "sealed field") + " (values, links, comments or alt text) did not open: damaged, or sealed under another key")
	}
	if d.guarded > 0 {
		d.note("an apostrophe was put before " + count(d.guarded, "text") + " that a spreadsheet would take for a formula or a number; " +
			"an .xlsx download needs none")
	}
	for _, target := range d.withheld[:min(len(d.withheld), maxListedLinks)] {
		d.note(fmt.Sprintf("a link to %.200q stays sealed, because following it could run a program or open a file", target))
	}
	if more := len(d.withheld) - maxListedLinks; more > 0 {
		d.note("the same goes for " + count(more, "more link"))
	}
	return Result{Data: data, Stored: d.stored, Sealed: d.samples, Tally: d.tally, Fit: fit, Notes: d.notes}
}

// A spanWriter hands text back to the runs that it came from. Offsets count
// bytes of the joined runs, and must not decrease.
type spanWriter struct {
	runs  []string
	spans [][]span
	index int // the current run
	start int // its offset
}

// seek moves to the run that holds offset, and returns where that run ends.
func (w *spanWriter) seek(offset int) int {
	for offset >= w.start+len(w.runs[w.index]) {
		w.start += len(w.runs[w.index])
		w.index++
	}
	return w.start + len(w.runs[w.index])
}

func (w *spanWriter) decrypted(offset int, text string) {
	w.seek(offset)
	w.spans[w.index] = append(w.spans[w.index], span{text, true})
}

func (w *spanWriter) clear(offset int, text string) {
	for text != "" {
		n := min(len(text), w.seek(offset)-offset)
		w.spans[w.index] = append(w.spans[w.index], span{text[:n], false})
		text, offset = text[n:], offset+n
	}
}

func joinSpans(spans []span) string {
	var out strings.Builder
	for _, s := range spans {
		out.WriteString(s.text)
	}
	return out.String()
}

func prefixLen(s string, in func(rune) bool) int {
	if n := strings.IndexFunc(s, func(r rune) bool { return !in(r) }); n >= 0 {
		return n
	}
	return len(s)
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func isPair(high, low uint16) bool {
	return utf16.DecodeRune(rune(high), rune(low)) != unicode.ReplacementChar
}
