package export

import (
	"encoding/xml"
	"slices"
	"strings"
)

// wordFonts takes the fallback font off the runs and list levels of a .docx part
// that were decrypted. Google leaves the font of a paragraph's mark alone, so
// they get that one; without it, their style's applies.
type wordFonts struct {
	open []wordScope
}

// A wordScope is an open element.
type wordScope struct {
	name      string
	paragraph *wordParagraphFonts
	run       *wordFont
}

type wordParagraphFonts struct {
	mark []xml.Attr
	runs []*wordFont
}

// A wordFont is the rFonts element of a run or a list level.
type wordFont struct {
	fontUse
	name     string // "" if it is no fallback
	from, to int
	prefix   string
}

func (f *wordFonts) current() wordScope {
	if len(f.open) == 0 {
		return wordScope{}
	}
	return f.open[len(f.open)-1]
}

// use returns the record of the open run, or nil.
func (f *wordFonts) use() *fontUse {
	if run := f.current().run; run != nil {
		return &run.fontUse
	}
	return nil
}

// inPropertiesOf is false for the earlier properties that a tracked change holds, which lie deeper.
func (f *wordFonts) inPropertiesOf(owners ...string) bool {
	n := len(f.open)
	return n >= 2 && f.open[n-1].name == "rPr" && slices.Contains(owners, f.open[n-2].name)
}

func (f *wordFonts) start(p *xmlPart, tag xml.StartElement) {
	scope := f.current()
	switch scope.name = tag.Name.Local; {
	case scope.name == "p":
		scope.paragraph, scope.run = &wordParagraphFonts{}, nil
	case scope.name == "lvl":
		scope.paragraph, scope.run = &wordParagraphFonts{}, &wordFont{}
	case scope.name == "r":
		scope.run = &wordFont{}
	case scope.name != "rFonts" || scope.paragraph == nil:
	case f.inPropertiesOf("pPr"):
		scope.paragraph.mark = tag.Copy().Attr
	case f.inPropertiesOf("r", "lvl") && scope.run.name == "" && strings.HasSuffix(p.raw(), "/>"):
		if name := attribute(tag, "ascii"); isFallback(name) || slices.Contains(eastAsianFonts, name) {
			scope.run.name, scope.run.from, scope.run.to, scope.run.prefix = name, p.from, p.to, p.prefix()
			scope.paragraph.runs = append(scope.paragraph.runs, scope.run)
		}
	}
	f.open = append(f.open, scope)
}

// end must follow the decryption of a paragraph that ends here.
func (f *wordFonts) end(out *patch) {
	scope := f.current()
	f.open = f.open[:len(f.open)-1]
	if scope.name != "p" && scope.name != "lvl" {
		return
	}
	own := xml.StartElement{Attr: scope.paragraph.mark}
	for _, run := range scope.paragraph.runs {
		if run.decrypted && run.name != attribute(own, "ascii") {
			out.replace(run.from, run.to, run.restored(own))
		}
	}
}

// restored keeps the fallback for East Asian characters only, and only if the run has some.
func (r *wordFont) restored(own xml.StartElement) string {
	var attributes strings.Builder
	for _, name := range []string{"ascii", "cs", "eastAsia", "hAnsi"} {
		font := attribute(own, name)
		if name == "eastAsia" && r.eastAsian {
			font = r.name
		}
		if font != "" {
			attributes.WriteString(spellAttribute(r.prefix+name, font))
		}
	}
	if attributes.Len() == 0 {
		return ""
	}
	return "<" + r.prefix + "rFonts" + attributes.String() + "/>"
}
