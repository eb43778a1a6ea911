package export

import (
	"cmp"
	"strconv"
	"strings"

	"inkveil/internal/sheetvalue"
)

// cellStyles are those of a workbook, and the variants of them that decrypted cells need.
type cellStyles struct {
	all []cellStyle
	// given is how many the file had. It is set once they have all been read.
	given    int
	variants map[styleVariant]int
	// codes holds the workbook's own number formats, by id.
	codes map[string]string
}

type cellStyle struct{ tag, rest, format string }

// A styleVariant is a style with another number format, or else with the mark that keeps a text from becoming a formula when it is edited.
type styleVariant struct {
	of     int
	format string
}

// maxStyles is Excel's limit.
const maxStyles = 65_490

// The ids of built-in number formats. Those of dates follow the reader's region.
const (
	generalFormat  = "0"
	textFormat     = "49"
	durationFormat = "46"
)

var dateFormats = map[sheetvalue.Kind]string{sheetvalue.Date: "14", sheetvalue.Time: "21", sheetvalue.DateTime: "22"}

// endStyle reads the styles on the first pass over their part, and adds the variants on the second.
func (x *xlsx) endStyle(e xlsxElement) {
	switch s := &x.book.styles; {
	case e.Name.Local == "numFmt" && x.parent().Name.Local == "numFmts":
		if s.codes == nil {
			s.codes = map[string]string{}
		}
		s.codes[attribute(e.StartElement, "numFmtId")] = attribute(e.StartElement, "formatCode")
	case e.Name.Local == "xf" && x.parent().Name.Local == "cellXfs" && s.given == 0:
		s.all = append(s.all, cellStyle{e.tag, x.out.source[e.inner:x.to], cmp.Or(attribute(e.StartElement, "numFmtId"), generalFormat)})
	case e.Name.Local == "cellXfs" && s.given == 0:
		s.given, s.variants = len(s.all), map[styleVariant]int{}
	case e.Name.Local == "cellXfs" && len(s.all) > s.given && x.from < x.to:
		var added strings.Builder
		for _, style := range s.all[s.given:] {
			added.WriteString(style.tag + style.rest)
		}
		x.setAttributes(e, "count", strconv.Itoa(len(s.all)))
		x.out.replace(x.from, x.to, added.String()+x.raw())
		s.given = len(s.all)
	}
}

// fitting returns the style for a value in a cell of some style. That is the same one, unless it would show a date as a bare number.
func (s *cellStyles) fitting(style string, v content) string {
	index, err := strconv.Atoi(cmp.Or(style, "0"))
	if err != nil || index < 0 || index >= s.given {
		return style
	}
	own := s.all[index]
	variant := styleVariant{index, dateFormats[v.Kind]}
	if v.Kind == sheetvalue.Time && v.Number >= 1 {
		variant.format = durationFormat
	}
	var change []string
	switch {
	case v.Kind == sheetvalue.Text && riskyStart.MatchString(v.Text):
		change = []string{"quotePrefix", "1"}
	case variant.format != "" && s.isBare(own.format):
		change = []string{"numFmtId", variant.format, "applyNumberFormat", "1"}
	default:
		return style
	}
	if _, isMade := s.variants[variant]; !isMade {
		if len(s.all) >= maxStyles {
			return style
		}
		s.variants[variant] = len(s.all)
		s.all = append(s.all, cellStyle{tag: withAttributes(own.tag, change...), rest: own.rest})
	}
	return strconv.Itoa(s.variants[variant])
}

func (s *cellStyles) isBare(format string) bool {
	if code, isOwn := s.codes[format]; isOwn {
		return code == "@" || strings.EqualFold(code, "General")
	}
	return format == generalFormat || format == textFormat
}

// numberFormat opens a pattern that had words in it. It was sealed whole, and put in quotes to stay a pattern.
func (x *xlsx) numberFormat(stored string) (string, bool) {
	if !isQuoted(stored) {
		return "", false
	}
	return x.unseal(stored[1 : len(stored)-1])
}
