package gsheets

import (
	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
	"inkveil/internal/sheetvalue"
)

const (
	formatOfNumber   = 3
	numberFormatType = 1
)

// calendarKinds is keyed by a number format's type.
var calendarKinds = map[int]sheetvalue.Kind{5: sheetvalue.Date, 6: sheetvalue.Time, 7: sheetvalue.DateTime}

// sign is what a number format may show as it is, with no word in it.
const sign = `[0#?.,%/:;@()+ '\p{Sc}-]`

// isCodesOnly matches a number format without words or figures: a condition such as [>1500] could be a cell's value.
var isCodesOnly = screen.Whole(`(?i)General|(` +
	`[\\_*]?` + sign + `|"` + sign + `*"|[ydmhse]|AM/PM|A/P|\?/\d{1,3}` +
	`|\[(h+|m+|s+|black|blue|cyan|green|magenta|red|white|yellow|color ?\d\d?|\$\p{Sc}?(-[0-9a-f]{1,8})?)\]` +
	`)*`)

// pattern seals a number format that holds words, as one quoted literal. Equal formats stay equal.
func pattern(s *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
	if v.Kind() == rawjson.String && !isCodesOnly(v.Text()) {
		*v = *rawjson.NewText(`"` + s.Key().SealIn("", v.Text(), cipher.AsCompact) + `"`)
	}
	return v.Kind() == rawjson.String
}

var (
	font = setting(`[\pL\pN .-]{1,48}(;[1-9]00)?|arial,sans,sans-serif`)

	numberFormat = shape("number-format", lenient, fields{"1 3 4": number, "2": leaf(pattern)})

	format = shape("format", lenient, fields{
		"1 2 9 10 11 12 16 17 18 19 20 21 22 23 26 27 28": number,
		"3":  numberFormat,
		"15": font,
		// Colours, borders, padding and rotation.
		"4 5 6 7 8 13 14 24 25": structure,
	})

	runFormat = shape("run-format", lenient, fields{"1 2": structure, "3": font, "4 5 6 7 8 9 10 14": number})
)
