package gsheets

import (
	"cmp"
	"errors"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
	"inkveil/internal/sheetvalue"
)

// The fields of a cell. Its formula, references and format are indices into the command's tables.
const (
	cellCleared    = 1
	cellSet        = 2
	cellValue      = 3
	cellFormula    = 4
	cellReferences = 5
	cellFormat     = 6
	cellComputed   = 7
	cellValidation = 12
	cellPivot      = 15
	cellNote       = 20
	cellRule       = 21
	cellLink       = 24
	cellLinkRuns   = 27

	runLink = 2
)

// slots gives each field's bit in the masks of what a cell clears and sets.
var slots = map[int]int{
	3: 0, 6: 1, 4: 2, 5: 3, 7: 4, 8: 5, 10: 6, 11: 8, 12: 9, 21: 9, 13: 10, 15: 11, 16: 12, 17: 13,
	14: 14, 19: 16, 24: 17, 20: 18, 26: 21, 27: 22, 28: 23, 29: 24, 30: 25, 31: 26, 100: 30,
}

func bit(field int) int { return 1 << slots[field] }

// A run starts at an offset into the value. That needs no mapping, since a token is longer than its text.
func runs(title string, what rule) rule {
	return some(shape(title, lenient, fields{"1": number, "2": what}))
}

var (
	chip = shape("chip", strict, fields{
		"1": shape("person-chip", needing, fields{"1": email, "2": number}),
		"2": shape("file-chip", needing, fields{"1": link, "2": setting(`(application|audio|image|text|video)/[\w.+-]{1,80}`)}),
		"3": shape("place-chip", needing, fields{"1 2": text}),
		"4": shape("link-chip", needing, fields{"1": link, "2": text}),
		// A rating is a number, in a field that takes no token.
		"5": missed,
	})

	cellFields = shape("cell", lenient, fields{
		// 25 repeats an earlier cell of the command.
		"1 2 6 11 13 14 19 25": number,

		"3":     value,
		"8":     numberFormat,
		"20":    text,
		"24":    link,
		"26":    runs("style-run", runFormat),
		"27":    runs("link-run", link),
		"30 31": runs("chip-run", chip),

		"4 5":   computing("formula"),
		"12 21": computing("validation"),
		"15":    computing("pivot"),
		"28":    computing("data-source"),

		"7 10 16 17 29": derived,
	})

	positionedCells = all(shape("positioned-cell", needing, fields{"1 2": number, "3": cell}))

	tables = shape("tables", lenient, fields{
		"2":     all(format),
		"6":     all(cell),
		"7 8 9": all(number),
		// Formulas, references, validation and pivots: the cells that use them are refused.
		"1 3 4 5": derived,
	})

	picture = shape("picture", needing, fields{"1 4 5": number, "2": id, "3": link})

	imageValue = shape("value", needing, fields{
		"1": number,
		"8": shape("cell-image", needing, fields{"1 2 3 4 5 6": number, "7": picture, "8 9": text}),
	})
)

// cell clears whatever it cannot set. The editor has overwritten that, and what was there before would be wrong.
func cell(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	m := message{v, o.spelling}
	set, before := m.integer(cellSet), slotsIn(m)
	o.numberKind = sheetvalue.Number
	if m.has(cellFormat) {
		given := o.tables.item(tableOfFormats, m.integer(cellFormat)).child(formatOfNumber)
		o.numberKind = cmp.Or(calendarKinds[given.integer(numberFormatType)], sheetvalue.Number)
	}
	if !cellFields(o, name, v) {
		return false
	}
	if lost := set & before &^ slotsIn(m); lost != 0 {
		set &^= lost
		// A formula takes the place of a value, and is of no use without its references.
		if lost&(bit(cellFormula)|bit(cellPivot)) != 0 {
			lost |= bit(cellValue) &^ set
		}
		if lost&bit(cellReferences) != 0 {
			lost |= bit(cellFormula)
		}
		m.set(cellSet, rawjson.NewInt(set))
		m.set(cellCleared, rawjson.NewInt(m.integer(cellCleared)|lost))
	}
	return true
}

// slotsIn returns the mask of the fields that a cell has.
func slotsIn(m message) (mask int) {
	m.keep(func(field int, _ *rawjson.Value) bool {
		if slot, ok := slots[field]; ok {
			mask |= 1 << slot
		}
		return true
	})
	return mask
}

// value seals a cell's value whole. What the server gets is spelt the same way for every type.
func value(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	m := message{v, o.spelling}
	typed, isTyped := readValue(m)
	switch kind, hasKind := m.get(valueType).Int(); {
	case isTyped:
	case kind == typeImage:
		return imageValue(o, name, v)
	case kind == typeEmpty && (hasKind || m.exists() && len(v.Items) == 0):
		m.keep(func(field int, _ *rawjson.Value) bool { return field == valueType })
		return true
	default:
		// An error or a sparkline: the result of a formula, pasted as a value.
		o.Refuse(name, &resultNotice, screen.Strings(v)...)
		return false
	}
	if typed.Kind == sheetvalue.Number {
		typed.Kind = o.numberKind
	}
	token, err := sheetvalue.Seal(o.Key(), o.NextContext(), typed)
	if errors.Is(err, sheetvalue.ErrTooLong) {
		o.Refuse(name, &tooLongNotice, typed.Text)
	}
	*v = *o.spelling.spell(textValue(token))
	return err == nil
}
