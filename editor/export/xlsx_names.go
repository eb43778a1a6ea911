package export

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"inkveil/cipher"
	"inkveil/internal/lazy"
)

// Excel refuses a file whose names break its rules, which are narrower than Google's.
const (
	maxTabName = 31
	maxName    = 255
)

// A nameSpace holds names that must differ, whatever their case.
type nameSpace struct {
	maxUnits int
	legal    func(string) string
	// suffix numbers a name that is taken.
	suffix string
	// uses counts how often each name was wanted.
	uses map[string]int
	// renamed holds the new names by the stored ones.
	renamed map[string]string
}

func newNameSpace(maxUnits int, legal func(string) string, suffix string) *nameSpace {
	return &nameSpace{maxUnits, legal, suffix, map[string]int{}, map[string]string{}}
}

func (n *nameSpace) reserve(name string) { n.uses[strings.ToLower(name)]++ }

// give returns the nearest name that is legal and free.
func (n *nameSpace) give(stored, wanted string) string {
	wanted = n.legal(firstUnits(n.legal(wanted), n.maxUnits))
	name, key := wanted, strings.ToLower(wanted)
	for n.uses[strings.ToLower(name)] > 0 {
		n.uses[key]++
		suffix := fmt.Sprintf(n.suffix, n.uses[key])
		name = firstUnits(wanted, n.maxUnits-len(suffix)) + suffix
	}
	n.reserve(name)
	n.renamed[stored] = name
	return name
}

func firstUnits(text string, n int) string {
	units := toUnits(text)
	if len(units) <= n {
		return text
	}
	if isPair(units[n-1], units[n]) {
		n--
	}
	return fromUnits(units[:n])
}

// workbookNames are those that formulas refer to.
type workbookNames struct {
	tabs *nameSpace
	// ranges includes tables.
	ranges *nameSpace
	// columns holds those of all tables by their stored names.
	columns map[string]string
}

func newWorkbookNames() workbookNames {
	names := workbookNames{newNameSpace(maxTabName, legalTab, " (%d)"), newNameSpace(maxName, legalRange, "_%d"), map[string]string{}}
	names.tabs.reserve("History") // Excel's own
	return names
}

func legalTab(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune("[]:*?/\\\uFFFE\uFFFF", r) {
			return '_'
		}
		return r
	}, name)
	return cmp.Or(strings.Trim(name, "' "), "Sheet")
}

var (
	notInRangeName = lazy.MustCompile(`[^\pL\pM\pN_.]`)
	notARangeName  = lazy.MustCompile(`(?i)^(?:[\pN\pM.].*|[a-z]{1,3}\d+|(?:r\d*)?(?:c\d*)?|true|false|_xl.*)$`)
)

func legalRange(name string) string {
	if name = notInRangeName.ReplaceAllString(name, "_"); notARangeName.MatchString(name) {
		return "_" + name
	}
	return name
}

func legalColumn(name string) string { return cmp.Or(name, "Column") }

// isCutToken reports whether an export cut a sealed field to the length that Excel allows.
func isCutToken(stored string, maxUnits int) bool {
	if len(stored) < maxUnits || hasToken(stored) {
		return false
	}
	// Given an end, it is a token again. The shortest plain one needs some digits too.
	return hasToken(stored+"ǂ") && cipher.LooksEncrypted(toUnits(stored)) || isToken(stored+strings.Repeat("a", 64)+"0")
}

// endNamed gathers the members of a list, and names them when it ends: those in clear keep their names.
func (x *xlsx) endNamed(e xlsxElement) {
	switch e.Name.Local {
	case "sheet", "definedName", "tableColumn":
		x.named = append(x.named, e)
		return
	case "sheets":
		x.nameTabs()
	case "definedNames":
		x.renameAll(x.book.names.ranges)
	case "tableColumns":
		x.nameColumns(*x.parent())
	case "table":
		stored := attribute(e.StartElement, "displayName")
		if text, ok := x.textAt(sealedOnly, stored); ok {
			name := x.book.names.ranges.give(stored, text)
			x.setAttributes(e, "name", name, "displayName", name)
		} else {
			x.book.names.ranges.reserve(stored)
		}
	default:
		return
	}
	x.named = nil
}

// renameAll returns the decrypted names, by their places in the list, and the names that they were given.
func (x *xlsx) renameAll(space *nameSpace) map[int]header {
	opened := map[int]header{}
	for i, e := range x.named {
		stored := attribute(e.StartElement, "name")
		if text, ok := x.textAt(sealedOnly, stored); ok {
			opened[i] = header{text: text}
		} else if e.Name.Local == "sheet" && isCutToken(stored, maxTabName) {
			x.note("Google cut the ciphertext of a long tab name to the 31 characters that Excel allows, so that tab is called by its number")
			opened[i] = header{text: "Sheet " + strconv.Itoa(i+1)}
		} else {
			space.reserve(stored)
		}
	}
	for i, e := range x.named {
		if h, ok := opened[i]; ok {
			h.name = space.give(attribute(e.StartElement, "name"), h.text)
			x.setAttributes(e, "name", strings.ReplaceAll(escapeXString(h.name), "\n", "_x000a_"))
			opened[i] = h
		}
	}
	return opened
}

func (x *xlsx) nameTabs() {
	for _, tab := range x.renameAll(x.book.names.tabs) {
		if tab.name != tab.text {
			x.note("a tab's name was changed to one that Excel accepts")
		}
	}
}

// A header is a decrypted name, and what it had to become.
type header struct{ text, name string }

// A cellPlace is a sheet's part and a reference such as B3.
type cellPlace struct{ part, reference string }

var rangeStart = lazy.MustCompile(`^([A-Z]{1,3})(\d+)`)

// nameColumns leaves word for the cells in a table's first row, which must read the same.
func (x *xlsx) nameColumns(table xlsxElement) {
	space := newNameSpace(maxName, legalColumn, " %d")
	space.renamed = x.book.names.columns
	opened, corner := x.renameAll(space), rangeStart.FindStringSubmatch(attribute(table.StartElement, "ref"))
	if corner == nil || attribute(table.StartElement, "headerRowCount") == "0" {
		return
	}
	first := 0
	for _, letter := range corner[1] {
		first = first*26 + int(letter-'A') + 1
	}
	for i, h := range opened {
		reference := corner[2]
		for n := first + i; n > 0; n = (n - 1) / 26 {
			reference = string(rune('A'+(n-1)%26)) + reference
		}
		x.book.headers[cellPlace{x.book.sheetOf[x.part], reference}] = h
	}
}

var (
	// formulaWord matches a string, a quoted tab, a table's column, or a bare name with any "!" after it.
	formulaWord   = lazy.MustCompile(quotedField + `|'(?:[^']|'')*'!|\[[^\[\]]*\]|(?:[\w.]|[^\x00-\x7F])+!?`)
	columnEscaper = strings.NewReplacer("'", "''", "[", "'[", "]", "']", "#", "'#", "@", "'@")
)

// formula makes references follow the new names. Its strings stay sealed, since one may be an address to open.
func (x *xlsx) formula(stored string) (string, bool) {
	names := x.book.names
	plain := formulaWord.ReplaceAllStringFunc(stored, func(word string) string {
		tab, isTab := strings.CutSuffix(word, "!")
		switch {
		case isTab:
			if strings.HasPrefix(tab, "'") {
				tab = strings.ReplaceAll(tab[1:len(tab)-1], "''", "'")
			}
			if name, ok := names.tabs.renamed[tab]; ok {
				return "'" + strings.ReplaceAll(name, "'", "''") + "'!"
			}
		case word[0] == '[':
			if name, ok := names.columns[word[1:len(word)-1]]; ok {
				return "[" + columnEscaper.Replace(name) + "]"
			}
		}
		return cmp.Or(names.ranges.renamed[word], word)
	})
	return plain, plain != stored
}
