package export

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"fmt"
	"path"
	"slices"
	"strings"

	"inkveil/internal/lazy"
)

// A workbook holds what the parts of an .xlsx know of each other.
type workbook struct {
	shared []content // the shared strings
	styles cellStyles
	names  workbookNames
	// sheetOf holds the part that each table's part belongs to.
	sheetOf map[string]string
	headers map[cellPlace]header
	// from1904 means that its dates count from that year.
	from1904 bool
}

// readFirst lists the parts that others depend on, by how their names start.
var readFirst = []string{"xl/styles", "xl/worksheets/_rels/", "xl/tables/", "xl/workbook", "xl/sharedstrings"}

func (d *decrypter) workbookParts(files []*zip.File) (parts []part) {
	rank := func(f *zip.File) int {
		name := strings.ToLower(f.Name)
		if i := slices.IndexFunc(readFirst, func(start string) bool { return strings.HasPrefix(name, start) }); i >= 0 {
			return i
		}
		return len(readFirst)
	}
	slices.SortStableFunc(files, func(a, b *zip.File) int { return cmp.Compare(rank(a), rank(b)) })

	book := &workbook{names: newWorkbookNames(), sheetOf: map[string]string{}, headers: map[cellPlace]header{}}
	for _, f := range files {
		parts = append(parts, d.xmlParts(func(p *xmlPart) xmlFormat {
			return &xlsx{xmlPart: p, book: book, part: f.Name, stack: []xlsxElement{{}}, runs: paragraph{where: sealedOnly}}
		}, f)...)
	}
	// The cells may have asked for further styles.
	if rank(files[0]) == 0 {
		parts = append(parts, parts[0])
	}
	return parts
}

// xlsx decrypts a part of a workbook. Elements are known by their local names.
type xlsx struct {
	*xmlPart
	book  *workbook
	part  string
	stack []xlsxElement // the open elements

	runs  paragraph // of the string, note or paragraph being read
	cell  cell
	named []xlsxElement // of the list being read, whose names must differ
}

// An xlsxElement has been read as far as its content, or to its end.
type xlsxElement struct {
	xml.StartElement
	from, inner int // where its start tag lies
	tag, prefix string
	content     []byte
}

func (x *xlsx) parent() *xlsxElement { return &x.stack[len(x.stack)-1] }

func (x *xlsx) start(tag xml.StartElement) {
	x.stack = append(x.stack, xlsxElement{StartElement: tag, from: x.from, inner: x.to, tag: x.raw(), prefix: x.prefix()})
	switch tag.Name.Local {
	case "c":
		x.cell = cell{}
	case "workbookPr":
		x.book.from1904 = x.book.from1904 || slices.Contains([]string{"1", "true"}, attribute(tag, "date1904"))
	case "cellXfs", "xf", "sheet", "definedName", "table", "tableColumn": // their ends may rewrite the tag
	default:
		if isRelationship(tag, "table") {
			x.noteTable(attribute(tag, "Target"))
		}
		x.attributes(tag, func(name, value string) (string, bool) { return x.attribute(tag, name, value) })
	}
}

func (x *xlsx) attribute(tag xml.StartElement, name, value string) (string, bool) {
	switch {
	case name == "Target" && isRelationship(tag, "hyperlink"):
		return x.link(value)
	case name == "location":
		return x.formula(value)
	case name == "sheet":
		tab, ok := x.book.names.tabs.renamed[value]
		return escapeXString(tab), ok
	case name == "formatCode":
		return x.numberFormat(value)
	case slices.Contains(writtenAttributes, name), name == "display", name == "name" && tag.Name.Local == "cNvPr":
		return x.textAt(sealedOnly, value)
	}
	return "", false
}

// noteTable is for a sheet's relationships, which lie in a folder beside it.
func (x *xlsx) noteTable(target string) {
	folder := path.Dir(path.Dir(x.part))
	table, isAbsolute := strings.CutPrefix(target, "/")
	if !isAbsolute {
		table = path.Join(folder, target)
	}
	x.book.sheetOf[table] = path.Join(folder, strings.TrimSuffix(path.Base(x.part), ".rels"))
}

func (x *xlsx) text(text string) error {
	x.parent().content = append(x.parent().content, text...)
	return nil
}

func (x *xlsx) end(xml.EndElement) error {
	e := *x.parent()
	x.stack = x.stack[:len(x.stack)-1]
	switch e.Name.Local {
	case "t":
		return x.addRun(e)
	case "si":
		x.book.shared = append(x.book.shared, x.cellText())
	case "is":
		x.cell.content = x.cellText()
	case "v":
		x.cell.value, x.cell.valueEnd = e, x.to
	case "c":
		x.endCell(e)
	case "p":
		x.flush(&x.runs, &x.out)
	case "text", "title", "subject", "description": // a note has runs, and a comment in a thread has none
		x.flush(&x.runs, &x.out)
		x.rewrite(e, func(text string) (string, bool) { return x.textAt(sealedOnly, text) })
	case "lpstr":
		x.rewrite(e, func(text string) (string, bool) { tab, ok := x.book.names.tabs.renamed[text]; return tab, ok })
	case "f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula", "definedName":
		x.cell.hasFormula = true
		x.rewrite(e, x.formula)
	case "numFmt", "xf", "cellXfs":
		x.endStyle(e)
	}
	x.endNamed(e)
	return nil
}

// rewrite offers the text of an element that has just ended to decrypt.
func (x *xlsx) rewrite(e xlsxElement, decrypt func(string) (string, bool)) {
	if plain, ok := decrypt(string(e.content)); ok && len(e.content) > 0 {
		x.out.replace(e.inner, x.from, escapeText(plain))
	}
}

// setAttributes takes names and values in turn.
func (x *xlsx) setAttributes(e xlsxElement, pairs ...string) {
	x.out.replace(e.from, e.inner, withAttributes(e.tag, pairs...))
}

// withAttributes takes names and values in turn. An empty value removes its attribute.
func withAttributes(tag string, pairs ...string) string {
	var names []string
	var added string
	for pair := range slices.Chunk(pairs, 2) {
		if names = append(names, pair[0]); pair[1] != "" {
			added += spellAttribute(pair[0], pair[1])
		}
	}
	return retag(tag, names, added)
}

var xStringSpecial = lazy.MustCompile(`_(?:x[[:xdigit:]]{4})|[\x00-\x08\x0B-\x1F\x{FFFE}\x{FFFF}]`)

// escapeXString keeps what XML cannot, by a workbook's own escapes, and keeps text from being read as one.
func escapeXString(text string) string {
	return xStringSpecial.ReplaceAllStringFunc(text, func(special string) string {
		runes := []rune(special)
		return fmt.Sprintf("_x%04X_%s", runes[0], string(runes[1:]))
	})
}
