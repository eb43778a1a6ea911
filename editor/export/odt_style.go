package export

import (
	"encoding/xml"
	"strconv"
	"strings"
	"unicode/utf8"
)

// An odtFont is an automatic style that names a fallback font. Google makes an
// .odt from its .docx, so the fallbacks are the same.
type odtFont struct {
	fontUse
	from, to int // the tag with the font
}

// style reads the start of an element that may define or use a style, and returns what its text is set in.
func (x *odt) style(tag xml.StartElement) *fontUse {
	switch name := tag.Name.Local; {
	case name == "automatic-styles", name == "styles", name == "master-styles", name == "body":
		x.automatic = name == "automatic-styles"
	case name == "style" && x.automatic:
		x.defining = attribute(tag, "name")
	case name == "text-properties" && x.defining != "":
		// A second face of one font has a number after its name.
		if isFallback(strings.TrimRight(attribute(tag, "font-name"), "0123456789")) {
			x.fonts[x.defining] = &odtFont{from: x.from, to: x.to}
		}
	case name == "span", name == "p", name == "h":
		if font := x.fonts[attribute(tag, "style-name")]; font != nil {
			return &font.fontUse
		}
	}
	return x.current().font
}

// restoreFonts lets decrypted text inherit its paragraph's font.
func (x *odt) restoreFonts() {
	for _, font := range x.fonts {
		if !font.decrypted {
			continue
		}
		dropped := []string{"font-name", "font-name-complex"}
		if !font.eastAsian {
			dropped = append(dropped, "font-name-asian")
		}
		x.out.replace(font.from, font.to, retag(x.out.source[font.from:font.to], dropped, ""))
	}
	clear(x.fonts)
}

// listLevel opens the prefix of a list's level. OpenDocument has no placeholders:
// a level shows its last few counters, joined by dots, between a prefix and a suffix.
func (x *odt) listLevel(tag xml.StartElement) {
	const counter = "\x00" // which no opened text holds
	numbered := tag.Name.Local != "list-level-style-bullet"
	label, ok := x.listPrefix(attribute(tag, "num-prefix")+attribute(tag, "num-suffix"), verbatim, func(int) string { return counter })
	if !ok {
		return
	}
	parts, style := strings.Split(label, counter), prefixOf(x.raw(), "num-suffix", "num-prefix")
	dropped := []string{"num-prefix", "num-suffix", "num-list-format"}
	var added string
	switch last := len(parts) - 1; {
	case !numbered:
		label = strings.Join(parts, bullet)
		glyph, _ := utf8.DecodeRuneInString(label + bullet)
		dropped = append(dropped, "bullet-char")
		added = spellAttribute(style+"num-suffix", label) + spellAttribute(x.prefix()+"bullet-char", string(glyph))
	case last == 0:
		dropped = append(dropped, "num-format")
		added = spellAttribute(style+"num-suffix", label) + spellAttribute(style+"num-format", "")
	default:
		format := attribute(tag, "num-format")
		if format == "" {
			format = "1"
			x.note(guessedNumbers)
		}
		dropped = append(dropped, "num-format", "display-levels")
		added = spellAttribute(style+"num-prefix", parts[0]) + spellAttribute(style+"num-suffix", parts[last]) +
			spellAttribute(style+"num-format", format) + spellAttribute(x.prefix()+"display-levels", strconv.Itoa(last))
	}
	x.out.replace(x.from, x.to, retag(x.raw(), dropped, added))
}
