package export

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"

	"inkveil/internal/lazy"
	"inkveil/internal/sheetvalue"
)

// Likeliest first, where lines hold several: beside semicolons, a comma is a decimal one.
const separators = "\t;,|"

const quotedField = `"(?:[^"]|"")*"`

var (
	quotedFields = lazy.MustCompile(quotedField)
	formulaStart = lazy.MustCompile(`^\s*(?:[=@]|[+-].*[(|!])`)
	// Some programs trim spaces first, and some take the full-width signs too.
	riskyStart = lazy.MustCompile(`^(?:[\t\r]|[\s\pZ\x{FEFF}]*[=+\-@＝＋－＠])`)
	// The reader may split at another separator than ours. Quotes also mark "007" as text, for those that heed them.
	needsQuotes = lazy.MustCompile(`["\r\n` + separators + `]|^\s|\s$|^[\d.:/eE+%-]*$|^(?i:true|false)$`)

	errMaybeTable = errors.New("this looks like a table, whose columns the decrypted text would break; " +
		"save it under a name that ends in .csv to have fields quoted, or in .txt if it is plain text")
)

// table decrypts CSV or TSV, and quotes the fields that then need it. All else keeps its spelling.
func (d *decrypter) table(source, separator string) string {
	fields := regexp.MustCompile(` *` + quotedField + `|[^` + separator + `\r\n]+`)
	if d.holdsValues(source) {
		return fields.ReplaceAllStringFunc(source, d.sheetField)
	}
	return fields.ReplaceAllStringFunc(source, func(field string) string {
		spans := d.decryptRuns([]string{field}, body)[0]
		d.endParagraph()
		plain, bare := joinSpans(spans), strings.TrimLeft(field, " ")
		if plain == field {
			return field
		}
		quoted := isQuoted(bare)
		if formulaStart.MatchString(strings.TrimLeft(plain, ` "`)) {
			d.note("a decrypted field starts as a formula does; import the file as text, so that a spreadsheet does not run it")
		}
		if !quoted && !strings.ContainsAny(plain, separator+"\"\r\n") {
			return plain
		}
		for i, s := range spans {
			if s.decrypted || !quoted {
				spans[i].text = strings.ReplaceAll(s.text, `"`, `""`)
			}
		}
		if quoted {
			return joinSpans(spans)
		}
		return `"` + joinSpans(spans) + `"`
	})
}

func isQuoted(field string) bool {
	return len(field) > 1 && field[0] == '"' && field[len(field)-1] == '"'
}

// sheetField decrypts a field of a spreadsheet's export, where it is known what was text.
func (d *decrypter) sheetField(field string) string {
	// An accounting format pads its cells with spaces.
	stored := strings.TrimSpace(field)
	if isQuoted(stored) {
		stored = strings.TrimSpace(strings.ReplaceAll(stored[1:len(stored)-1], `""`, `"`))
	}
	v, ok := d.cellValue(stored)
	if !ok {
		// An export has only the results of formulas, so one in clear was text too. It could read the decrypted cells.
		if !formulaStart.MatchString(stored) {
			return field
		}
		v.Text = stored
	}
	text := spellValue(v)
	if v.Kind != sheetvalue.Text {
		return text
	}
	if riskyStart.MatchString(text) {
		text = "'" + text
		d.guarded++
	}
	if needsQuotes.MatchString(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// separatorOf returns the separator that most lines hold.
func separatorOf(name, source string) string {
	if ext := extension(name); ext == ".tsv" || ext == ".tab" {
		return "\t"
	}
	head := quotedFields.ReplaceAllString(source[:min(len(source), sniffBytes)], "")
	best, most := ",", 0
	for _, separator := range separators {
		lines := 0
		for line := range strings.Lines(head) {
			if strings.ContainsRune(line, separator) {
				lines++
			}
		}
		if lines > most {
			best, most = string(separator), lines
		}
	}
	return best
}

// breaksTable reports whether a file of no known kind may be a table, and would have come out otherwise as one.
func (d *decrypter) breaksTable(name, source, result string) bool {
	if _, named := kindsByExtension[extension(name)]; named || encryptedWhole(source) {
		return false
	}
	separator, trial := separatorOf(name, source), decrypter{key: d.key}
	return looksLikeTable(source, separator) && trial.table(source, separator) != result
}

// looksLikeTable reports whether every line has the same columns. A comma in
// protected text is ciphertext, so those in clear are likely to be separators.
func looksLikeTable(source, separator string) bool {
	reader := csv.NewReader(strings.NewReader(source))
	reader.Comma, reader.ReuseRecord = rune(separator[0]), true
	first, err := reader.Read()
	if err != nil || len(first) < 2 || strings.TrimSpace(first[0]) == "" { // an indented list, or a Markdown table
		return false
	}
	for rows := 1; ; rows++ {
		if _, err := reader.Read(); err != nil {
			return errors.Is(err, io.EOF) && (rows > 1 || !strings.ContainsAny(source, " \t"))
		}
	}
}
