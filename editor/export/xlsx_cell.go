package export

import (
	"strconv"
	"strings"

	"inkveil/internal/sheetvalue"
)

const (
	// maxExcelText is in UTF-16 units. Google's cells hold more.
	maxExcelText = 32_767
	// days1904 is 1 January 1904, as a count of days.
	days1904 = 1462
)

// A content is what a string stands for. The zero content was not sealed, or did not open.
type content = sheetvalue.Value

// A cell is the one being read.
type cell struct {
	content    content
	value      xlsxElement
	valueEnd   int
	hasFormula bool
}

// addRun leaves out the runs that only say how a text is pronounced.
func (x *xlsx) addRun(e xlsxElement) error {
	if len(e.content) == 0 || x.parent().Name.Local == "rPh" {
		return nil
	}
	element := &textElement{tag: e.tag, name: e.Name}
	return x.runs.add(run{e.from, x.from, string(e.content), func(spans []span) string {
		if strings.Contains(e.Name.Space, "drawingml") {
			return element.spell(spans)
		}
		for i, s := range spans {
			if s.decrypted {
				spans[i].text = escapeXString(s.text)
			}
		}
		return element.spell(spans)
	}})
}

// cellText decrypts the runs of a cell's string. Google cuts a token where its
// text changes format, so the text is cut at the same offsets.
func (x *xlsx) cellText() content {
	stored, runs := strings.Join(x.runs.texts(), ""), x.runs.runs
	x.runs.runs = runs[:0]
	v, ok := x.storedValue(stored)
	if !ok {
		return content{}
	}
	rest := toUnits(spellValue(v))
	if len(rest) > maxExcelText {
		x.note("a cell has more than 32,767 characters; Excel will offer to cut it, and LibreOffice will not")
	}
	for i, r := range runs {
		n := min(len(rest), len(toUnits(r.text)))
		if i == len(runs)-1 {
			n = len(rest)
		} else if 0 < n && n < len(rest) && isPair(rest[n-1], rest[n]) {
			n++
		}
		x.out.replace(r.from, r.to, r.spell([]span{{fromUnits(rest[:n]), true}}))
		rest = rest[n:]
	}
	return v
}

// storedValue opens a cell's string, unless the export has cut it short.
func (x *xlsx) storedValue(stored string) (content, bool) {
	if isCutToken(stored, maxExcelText) {
		x.note("a cell was too long for an .xlsx, so Google cut its ciphertext; download that tab as .csv")
		return content{}, false
	}
	return x.cellValue(stored)
}

// endCell gives a cell its value's type. A text stays in its string, where nothing is taken for a formula.
func (x *xlsx) endCell(e xlsxElement) {
	v := x.valueOfCell(e)
	if v.Kind == 0 {
		return
	}
	isInValue := attribute(e.StartElement, "t") == "str"
	if h, ok := x.book.headers[cellPlace{x.part, attribute(e.StartElement, "r")}]; ok && h.text == spellValue(v) {
		// Excel wants a string there, and the very name of the column.
		isInValue = isInValue || v.Kind != sheetvalue.Text || h.name != h.text
		v = content{Kind: sheetvalue.Text, Text: h.name}
	}
	style := attribute(e.StartElement, "s")
	fitted := x.book.styles.fitting(style, v)
	if v.Kind == sheetvalue.Text && !isInValue {
		if fitted != style {
			x.setAttributes(e, "s", fitted)
		}
		return
	}
	kind, inner := x.spellCell(e.prefix, v)
	x.out.replace(e.from, x.from, withAttributes(e.tag, "s", fitted, "t", kind)+inner)
}

func (x *xlsx) valueOfCell(e xlsxElement) content {
	stored := string(x.cell.value.content)
	switch kind := attribute(e.StartElement, "t"); {
	case x.cell.hasFormula:
		x.dropResult()
	case kind == "inlineStr":
		return x.cell.content
	case kind == "s":
		if i, err := strconv.Atoi(strings.TrimSpace(stored)); err == nil && 0 <= i && i < len(x.book.shared) {
			return x.book.shared[i]
		}
	case kind == "str":
		if v, ok := x.storedValue(stored); ok {
			return v
		}
	default:
		x.countClearCell(stored)
	}
	return content{}
}

// dropResult removes what Google computed for a formula, since it computed that over ciphertext.
func (x *xlsx) dropResult() {
	if x.opened == 0 {
		return
	}
	x.note("the file has formulas, which someone wrote without the key. Google's results were removed, " +
		"and a spreadsheet will run them over the decrypted cells: read them before you allow links to other files or sites")
	if x.cell.valueEnd > 0 {
		x.out.replace(x.cell.value.from, x.cell.valueEnd, "")
	}
}

// spellCell returns a cell's type and content.
func (x *xlsx) spellCell(prefix string, v content) (kind, inner string) {
	element := func(name, attributes, text string) string {
		return "<" + prefix + name + attributes + ">" + text + "</" + prefix + name + ">"
	}
	switch {
	case v.Kind == sheetvalue.Text:
		return "inlineStr", element("is", "", element("t", ` xml:space="preserve"`, escapeText(escapeXString(v.Text))))
	case v.Kind == sheetvalue.Boolean:
		return "b", element("v", "", map[bool]string{false: "0", true: "1"}[v.Bool])
	case x.book.from1904 && (v.Kind == sheetvalue.Date || v.Kind == sheetvalue.DateTime):
		v.Number -= days1904
	}
	return "", element("v", "", spellNumber(v.Number))
}
