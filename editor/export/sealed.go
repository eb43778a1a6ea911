package export

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/sheetvalue"
)

// maxSamples is enough sealed fields to try a key on, even if some are another key's.
const maxSamples = 16

// open opens a whole field, and counts it. One that is no cell's value is a text, in valid UTF-8.
func (d *decrypter) open(field string) (sheetvalue.Value, bool) {
	inner, ok := d.key.Unseal(field)
	switch {
	case ok:
		d.opened++
	case hasToken(field):
		d.unopened++
	default:
		return sheetvalue.Value{Kind: sheetvalue.Text}, false
	}
	if len(d.samples) < maxSamples {
		d.samples = append(d.samples, field)
	}
	v, isValue := sheetvalue.Parse(inner)
	if !isValue {
		return sheetvalue.Value{Kind: sheetvalue.Text, Text: strings.ToValidUTF8(inner, "\uFFFD")}, ok
	}
	v.Text = fromUnits(rawjson.ToUnits(v.Text)) // without lone surrogates
	return v, true
}

// unseal is open for a place that holds only text.
func (d *decrypter) unseal(field string) (string, bool) {
	v, ok := d.open(field)
	return spellValue(v), ok
}

// cellValue opens what a spreadsheet's cell holds, and counts what is in clear. Tokens among other text make a text.
func (d *decrypter) cellValue(stored string) (sheetvalue.Value, bool) {
	if stored = recomposed(stored); isToken(stored) {
		return d.open(stored)
	}
	d.countClearCell(stored)
	text, ok := d.textAt(sealedOnly, stored)
	return sheetvalue.Value{Kind: sheetvalue.Text, Text: text}, ok
}

// recomposed mends a cell's token that a program has decomposed, as some do with Korean syllables.
func recomposed(stored string) string {
	if !norm.NFC.IsNormalString(stored) && isToken(norm.NFC.String(stored)) {
		return norm.NFC.String(stored)
	}
	return stored
}

func hasToken(text string) bool {
	_, _, found := cipher.FindSealed(text)
	return found
}

func isToken(text string) bool {
	from, to, found := cipher.FindSealed(text)
	return found && from == 0 && to == len(text)
}

// holdsValues reports whether the first sealed field that opens is the value of a spreadsheet's cell.
func (d *decrypter) holdsValues(text string) bool {
	for text = norm.NFC.String(text); text != ""; {
		from, to, _ := cipher.FindSealed(text)
		if inner, ok := d.key.Unseal(text[from:to]); ok {
			_, isValue := sheetvalue.Parse(inner)
			return isValue
		}
		text = text[to:]
	}
	return false
}
