package replay

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/sheetvalue"
)

const (
	// A word of minWord letters or more is sought as a whole word, and any gramLength characters in a row anywhere.
	// Anything shorter would turn up by chance.
	minWord    = 4
	gramLength = 8
	// A spreadsheet's number is sought if it has minNumber digits in a row, and is not too round to be the editor's own.
	minNumber, minDigitKinds = 5, 4
	// reach is how far a word may run on either side of an edit.
	reach = 32
	// maxNeedles bounds the memory that large pastes take.
	maxNeedles = 1 << 20
	// maxSymbols is many times what it takes to recognise ciphertext.
	maxSymbols = 1 << 12
)

// typed is what the document has held.
type typed struct {
	// needles are the words and grams of the page's own edits and sealed fields, with the index of the event that first had each.
	needles map[string]int
	// pieces are the texts that were loaded or inserted, by anyone.
	pieces map[string]bool
	// passages adds their surroundings, in which keystrokes become words.
	passages []string
	// symbols are the inserted units that could be ciphertext.
	symbols []uint16
}

func newTyped() *typed { return &typed{needles: map[string]int{}, pieces: map[string]bool{}} }

func hasLetter(s string) bool { return strings.ContainsFunc(s, unicode.IsLetter) }

func (t *typed) addPiece(text string) {
	if text = strings.TrimSpace(text); hasLetter(text) && !t.pieces[text] {
		t.pieces[text], t.passages = true, append(t.passages, text)
	}
}

func (t *typed) isPiece(value string) bool { return t.pieces[strings.TrimSpace(value)] }

// insertions yields what was inserted in each text, alone and within its neighbours.
func insertions(before, after *engine.Texts) iter.Seq2[[]uint16, string] {
	return func(yield func([]uint16, string) bool) {
		for name, text := range after.All() {
			edit := before.Get(name).Diff(text)
			// A deletion too can make a word.
			if len(edit.Insert)+edit.Remove > 0 && !yield(edit.Insert, rawjson.FromUnits(text.Units(max(0, edit.At-reach), edit.At+len(edit.Insert)+reach))) {
				return
			}
		}
	}
}

func insertedText(o engine.Outcome) (text string) {
	for inserted := range insertions(o.Before, o.After) {
		text += rawjson.FromUnits(inserted)
	}
	return text + o.Values
}

func (t *typed) addRevision(before, after *engine.Texts) {
	for inserted, passage := range insertions(before, after) {
		t.addPiece(rawjson.FromUnits(inserted))
		t.passages = append(t.passages, passage)
		t.addSymbols(inserted)
	}
}

func (t *typed) addSymbols(inserted []uint16) {
	for _, unit := range inserted {
		if cipher.IsSymbol(unit) && len(t.symbols) < maxSymbols {
			t.symbols = append(t.symbols, unit)
		}
	}
}

// addField takes in what a sealed field held.
func (t *typed) addField(inner string, at int) {
	value, isValue := sheetvalue.Parse(inner)
	if !isValue {
		value.Text = inner
	}
	t.addPiece(value.Text)
	t.addNeedles(value.Text, at)
	for digits := range strings.FieldsFuncSeq(strconv.FormatFloat(value.Number, 'f', -1, 64), isBetweenWords) {
		if kinds := slices.Compact(slices.Sorted(slices.Values([]byte(digits)))); len(digits) >= minNumber && len(kinds) >= minDigitKinds {
			t.addNeedle(digits, at)
		}
	}
}

// addEdit takes in one of the page's own edits.
func (t *typed) addEdit(o engine.Outcome, at int) {
	t.addRevision(o.Before, o.After)
	t.addSymbols(rawjson.ToUnits(o.Values))
	// Some of them are never sealed, such as a refused formula.
	t.addPiece(o.Values)
	for name, text := range o.After.All() {
		edit := o.Before.Get(name).Diff(text)
		if len(edit.Insert) == 0 {
			continue
		}
		// Of its neighbours, only the words and grams that it touches are new.
		from, end := max(0, edit.At-reach), edit.At+len(edit.Insert)
		before, after := text.Units(from, edit.At), text.Units(end, end+reach)
		start, stop := max(0, len(before)-gramLength+1), min(len(after), gramLength-1)
		for start > 0 && !isBetweenWords(rune(before[start-1])) {
			start--
		}
		for stop < len(after) && !isBetweenWords(rune(after[stop])) {
			stop++
		}
		t.addNeedles(rawjson.FromUnits(slices.Concat(before[start:], edit.Insert, after[:stop])), at)
	}
}

func (t *typed) addNeedles(text string, at int) {
	for needle := range needlesOf(text) {
		if isTelling(needle) {
			t.addNeedle(needle, at)
		}
	}
}

func (t *typed) addNeedle(needle string, at int) {
	if first, isKnown := t.needles[needle]; (!isKnown || at < first) && len(t.needles) < maxNeedles {
		t.needles[needle] = at
	}
}

// isTelling is false of a needle such as a row of digits or dashes, which any message may hold.
func isTelling(needle string) bool {
	letters := 0
	for _, r := range needle {
		if unicode.IsLetter(r) || r > unicode.MaxASCII {
			letters++
		}
	}
	return letters >= minWord-1
}

func isBetweenWords(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// needlesOf yields the words and grams of a text.
func needlesOf(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for word := range strings.FieldsFuncSeq(text, isBetweenWords) {
			if len(word) >= minWord && !yield(word) {
				return
			}
		}
		var starts [gramLength]int
		count := 0
		for at := range text + " " {
			if count >= gramLength && !yield(text[starts[count%gramLength]:at]) {
				return
			}
			starts[count%gramLength] = at
			count++
		}
	}
}
