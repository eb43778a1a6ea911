package export

import (
	"encoding/xml"
	"fmt"
	"strings"

	"inkveil/internal/lazy"
)

const (
	odfText = "urn:oasis:names:tc:opendocument:xmlns:text:1.0"
	mathML  = "http://www.w3.org/1998/Math/MathML"
)

// odt decrypts a part of an OpenDocument text or presentation.
type odt struct {
	*xmlPart
	open []odtElement

	fonts     map[string]*odtFont // by the name of the style
	automatic bool                // among the automatic styles
	defining  string              // the one of them that is open
}

// An odtElement says what the character data directly inside an element is.
type odtElement struct {
	paragraph *paragraph // the paragraph that it belongs to, if any
	spell     func([]span) string
	font      *fontUse // set if it is in a fallback font
	owner     bool     // the paragraph ends with this element
	aside     bool     // it belongs to no paragraph, but people write it
	comment   bool     // inside a comment
}

func newODT(p *xmlPart) xmlFormat {
	return &odt{xmlPart: p, open: []odtElement{{}}, fonts: map[string]*odtFont{}}
}

func (x *odt) current() odtElement { return x.open[len(x.open)-1] }

func (x *odt) start(tag xml.StartElement) {
	e := x.classify(tag.Name, x.current())
	e.font = x.style(tag)
	x.open = append(x.open, e)
	switch tag.Name.Local {
	case "list-level-style-number", "list-level-style-bullet", "outline-level-style":
		x.listLevel(tag)
		return
	case "text-properties": // restoreFonts may rewrite the tag
		return
	}
	x.attributes(tag, func(name, value string) (string, bool) {
		switch {
		case name == "href" && tag.Name.Local == "a":
			return x.link(value)
		case name == "title", name == "value" && tag.Name.Local == "label":
			return x.asideText(value)
		}
		return "", false
	})
}

func (x *odt) classify(name xml.Name, parent odtElement) odtElement {
	e := odtElement{comment: parent.comment}
	switch name.Space {
	case odfText:
		switch name.Local {
		case "p", "h":
			e.paragraph, e.spell, e.owner = &paragraph{where: body}, spellODT(x.prefix()), true
			if e.comment {
				e.paragraph.where = aside
			}
		case "span", "a", "meta", "meta-field", "ruby", "ruby-base":
			e.paragraph, e.spell = parent.paragraph, spellODT(x.prefix())
		case "s", "tab", "line-break":
			x.flush(parent.paragraph, &x.out)
		default: // fields: a date or an author's name is not ciphertext
			e.aside = true
		}
	case mathML:
		e.paragraph, e.spell = parent.paragraph, spellText
		if name.Local == "math" || name.Local == "annotation" {
			e.paragraph, e.owner = &paragraph{where: body}, true
		}
	default:
		switch name.Local {
		case "annotation":
			e.comment = true
		case "title", "desc", "subject", "description":
			e.aside = true
		}
	}
	return e
}

func (x *odt) text(text string) error {
	e := x.current()
	if e.paragraph != nil {
		return e.paragraph.add(run{x.from, x.to, text, e.font.watch(e.spell)})
	}
	if e.aside {
		x.asideRun(text)
	}
	return nil
}

func (x *odt) end(tag xml.EndElement) error {
	if e := x.current(); e.owner {
		x.flush(e.paragraph, &x.out)
	}
	if tag.Name.Local == "style" {
		x.defining = ""
	}
	if x.open = x.open[:len(x.open)-1]; len(x.open) == 1 {
		x.restoreFonts()
	}
	return nil
}

// A reader collapses white space, across elements too. Only a single space
// between two other characters is sure to survive.
var fragileSpace = lazy.MustCompile(`^ +| +$| {2,}|[\t\n] *`)

// spellODT returns a writer of paragraph content, given the prefix of the text
// namespace.
func spellODT(prefix string) func([]span) string {
	spellSpace := func(space string) string {
		var out string
		switch space[0] {
		case '\t':
			out, space = "<"+prefix+"tab/>", space[1:]
		case '\n':
			out, space = "<"+prefix+"line-break/>", space[1:]
		}
		if len(space) > 1 && prefix != "" { // an attribute needs a prefix to be in a namespace
			return out + fmt.Sprintf(`<%ss %[1]sc="%d"/>`, prefix, len(space))
		}
		return out + strings.Repeat("<"+prefix+"s/>", len(space))
	}
	return func(spans []span) string {
		var out strings.Builder
		for _, s := range spans {
			text := escapeText(s.text)
			if s.decrypted {
				text = fragileSpace.ReplaceAllStringFunc(text, spellSpace)
			}
			out.WriteString(text)
		}
		return out.String()
	}
}
