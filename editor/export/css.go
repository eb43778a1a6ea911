package export

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"inkveil/internal/lazy"
)

// A style sheet is read only as far as it keeps to the little CSS that Google
// writes. Past that point a string could be part of an address, and opening it
// would send the text to whoever wrote the page.
const (
	cssString    = `"(?:[^"\\<&\r\n\f]|\\[^<&\r\n\f])*"|'(?:[^'\\<&\r\n\f]|\\[^<&\r\n\f])*'`
	cssArguments = `\([\w\s,.%-]*\)`
)

var (
	cssRule = lazy.MustCompile(`^\s*(?:/\*[^*<&]*\*/|@import\s+url\((?:[\w:/.?=%-]*|` + cssString + `)\);|` +
		`([\w\s.,:>#*+~-]+)\{((?:[\w\s.,:;#%!+-]|` + cssArguments + `|` + cssString + `)*)\})`)
	cssStrings   = lazy.MustCompile(cssString)
	cssEscape    = lazy.MustCompile(`\\(?:([0-9a-fA-F]{1,6})\s?|(.))`)
	cssContent   = lazy.MustCompile(`^\s*content\s*:((?:\s|counter` + cssArguments + `|` + cssString + `)*)(?:;|$)`)
	cssCounter   = lazy.MustCompile(`counter\(\s*([\w-]+)\s*,\s*([\w-]+)\s*\)`)
	listSelector = lazy.MustCompile(`^\.lst-([\w-]+)-(\d)\s*>\s*li::?before$`)
)

// A styleRule has its declarations at an offset of the page.
type styleRule struct {
	selector, declarations string
	offset                 int
}

func styleRules(sheet string, offset int) (rules []styleRule) {
	for m := cssRule.FindStringSubmatchIndex(sheet); m != nil; m = cssRule.FindStringSubmatchIndex(sheet) {
		if m[2] >= 0 {
			rules = append(rules, styleRule{strings.TrimSpace(sheet[m[2]:m[3]]), sheet[m[4]:m[5]], offset + m[4]})
		}
		sheet, offset = sheet[m[1]:], offset+m[1]
	}
	return rules
}

// A listSheet is what a style sheet says about its lists. Google calls a level
// .lst-ID-LEVEL, and its counter lst-ctn-ID-LEVEL.
type listSheet struct {
	selectors map[string]bool   // without white space
	numerals  map[string]string // by counter
}

// listRules opens the prefixes of list items.
func (d *decrypter) listRules(rules []styleRule, out *patch) {
	sheet := listSheet{map[string]bool{}, map[string]string{}}
	for _, rule := range rules {
		sheet.selectors[strings.Join(strings.Fields(rule.selector), "")] = true
		for _, m := range cssCounter.FindAllStringSubmatch(rule.declarations, -1) {
			sheet.numerals[m[1]] = m[2]
		}
	}
	for _, rule := range rules {
		list, content := listSelector.FindStringSubmatch(rule.selector), cssContent.FindStringSubmatch(rule.declarations)
		if list == nil || content == nil {
			continue
		}
		var missing strings.Builder
		counter := func(level int) string {
			return d.cssCounter(sheet, list[1]+"-"+strconv.Itoa(level), &missing)
		}
		opened := cssStrings.ReplaceAllStringFunc(content[0], func(stored string) string {
			if plain, ok := d.listPrefix(unescapeCSS(stored[1:len(stored)-1]), escapeCSS, counter); ok {
				return `"` + plain + `"`
			}
			return stored
		})
		if opened != content[0] {
			// The stretch takes in the closing brace, which the missing rules follow.
			out.replace(rule.offset, rule.offset+len(rule.declarations)+1, opened+rule.declarations[len(content[0]):]+"}"+missing.String())
		}
	}
}

// cssCounter spells a level's counter inside a string, and writes the rules that the sheet lacks for it.
func (d *decrypter) cssCounter(sheet listSheet, level string, missing *strings.Builder) string {
	if sheet.selectors["ul.lst-"+level] && !sheet.selectors["ol.lst-"+level] {
		return bullet
	}
	counter := "lst-ctn-" + level
	for _, rule := range [][2]string{
		{".lst-" + level + ">li", "counter-increment:" + counter},
		{"ol.lst-" + level + ".start", "counter-reset:" + counter + " 0"},
	} {
		if !sheet.selectors[rule[0]] {
			sheet.selectors[rule[0]] = true
			missing.WriteString(rule[0] + "{" + rule[1] + "}")
		}
	}
	numerals := sheet.numerals[counter] // a deeper level may show this one's
	if numerals == "" {
		numerals = "decimal"
		d.note(guessedNumbers)
	}
	return `" counter(` + counter + "," + numerals + `) "`
}

func unescapeCSS(source string) string {
	return cssEscape.ReplaceAllStringFunc(source, func(escape string) string {
		if code, err := strconv.ParseInt(strings.TrimSpace(escape[1:]), 16, 32); err == nil {
			return string(rune(code))
		}
		return escape[1:]
	})
}

// escapeCSS leaves nothing that could end a string, a rule or the style element.
func escapeCSS(text string) string {
	var out strings.Builder
	for _, r := range text {
		if isAlphanumeric(r) || strings.ContainsRune(" .,:-", r) || r > unicode.MaxASCII && unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, `\%06x `, r)
		}
	}
	return out.String()
}
