package export

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"

	"inkveil/internal/lazy"
)

// docx decrypts a part of an Office Open XML document. Elements are known by
// their local names, which the transitional and strict namespaces share, as do
// text, equations and drawings.
type docx struct {
	*xmlPart
	paragraphs []*paragraph // a text box puts paragraphs inside a paragraph
	field      paragraph    // the instruction of the field being read
	comments   int          // open comment elements
	title      bool         // in a document property that people write
	element    *textElement
	fonts      wordFonts
	bulleted   bool // the list level being read has no numbers
}

// A textElement is an open element that holds nothing but text.
type textElement struct {
	from    int
	tag     string
	prefix  string
	name    xml.Name
	content strings.Builder
	// lineBreak, if set, stands for a line end in a drawing's text.
	lineBreak string
}

// maxLineBreaks is more than a slide can show. Further ones stay line ends.
const maxLineBreaks = 200

func newDocx(p *xmlPart) xmlFormat { return &docx{xmlPart: p, paragraphs: []*paragraph{{}}} }

func (x *docx) paragraph() *paragraph { return x.paragraphs[len(x.paragraphs)-1] }

func (x *docx) start(tag xml.StartElement) {
	x.fonts.start(x.xmlPart, tag)
	x.element, x.title = nil, false
	switch tag.Name.Local {
	case "t", "delText", "instrText", "delInstrText":
		x.element = &textElement{from: x.from, tag: x.raw(), prefix: x.prefix(), name: tag.Name}
		return
	case "rFonts": // x.fonts may rewrite the tag
		return
	case "p":
		p := &paragraph{where: body}
		if x.comments > 0 {
			p.where = aside
		}
		x.paragraphs = append(x.paragraphs, p)
	case "comment":
		x.comments++
	case "br", "cr", "tab":
		x.flush(x.paragraph(), &x.out)
	case "fldChar":
		x.flushField()
	case "title", "subject", "description":
		x.title = true
	case "lvl", "numFmt":
		x.bulleted = attribute(tag, "val") == "bullet"
	}
	x.attributes(tag, func(name, value string) (string, bool) {
		switch {
		case name == "Target" && isRelationship(tag, "hyperlink"):
			return x.link(value)
		case name == "instr":
			return x.instruction(value)
		case name == "val" && tag.Name.Local == "lvlText":
			return x.levelText(value)
		case slices.Contains(writtenAttributes, name), name == "val" && slices.Contains(writtenValues, tag.Name.Local),
			tag.Name.Local == "listItem":
			return x.asideText(value)
		}
		return "", false
	})
}

func isRelationship(tag xml.StartElement, kind string) bool {
	return tag.Name.Local == "Relationship" && strings.HasSuffix(attribute(tag, "Type"), "/"+kind)
}

// What people write: alt text, a dropdown's choice, a watermark, and the elements whose val is theirs.
var (
	writtenAttributes = []string{"descr", "title", "alt", "tooltip", "lastValue", "string"}
	writtenValues     = []string{"tblCaption", "tblDescription", "alias", "dateFormat"}
)

// levelText opens a list's prefix. Word numbers its levels from 1.
func (x *docx) levelText(stored string) (string, bool) {
	plain, ok := x.listPrefix(stored, verbatim, func(level int) string {
		if x.bulleted {
			return bullet
		}
		return "%" + strconv.Itoa(level+1)
	})
	if use := x.fonts.use(); ok && use != nil {
		use.saw(plain)
	}
	return plain, ok
}

func (x *docx) text(text string) error {
	if x.element != nil {
		x.element.content.WriteString(text)
	} else if x.title {
		x.asideRun(text)
	}
	return nil
}

func (x *docx) end(tag xml.EndElement) error {
	defer x.fonts.end(&x.out)
	e := x.element
	x.element, x.title = nil, false
	switch {
	case e != nil && e.content.Len() > 0:
		r := run{e.from, x.from, e.content.String(), e.spell}
		if e.name.Local == "instrText" || e.name.Local == "delInstrText" {
			return x.field.add(r)
		}
		r.spell = x.fonts.use().watch(r.spell)
		if len(x.paragraphs) == 1 { // outside any paragraph, so no end will flush it
			defer x.flush(x.paragraph(), &x.out)
		}
		return x.paragraph().add(r)
	case tag.Name.Local == "p":
		x.flushField()
		x.flush(x.paragraph(), &x.out)
		x.paragraphs = x.paragraphs[:len(x.paragraphs)-1]
	case tag.Name.Local == "comment":
		x.comments--
	}
	return nil
}

var spaceAttribute = lazy.MustCompile(`\sxml:space\s*=\s*(?:"[^"]*"|'[^']*')`)

// spell writes the start tag again with the content, because Word drops spaces
// at the ends of an element that lacks xml:space.
func (e *textElement) spell(spans []span) string {
	text := spellText(spans)
	if strings.Contains(e.name.Space, "drawingml") { // keeps its spaces, and forbids the attribute
		return e.tag + strings.Replace(text, "\n", cmp.Or(e.lineBreak, "\n"), maxLineBreaks)
	}
	tag := strings.TrimSuffix(spaceAttribute.ReplaceAllString(e.tag, ""), ">") + ` xml:space="preserve">`
	if !strings.Contains(e.name.Space, "wordprocessingml") {
		return tag + text
	}
	closing := "</" + e.prefix + e.name.Local + ">"
	var out strings.Builder
	out.WriteString(tag)
	for _, s := range spans {
		text := escapeText(s.text)
		if s.decrypted {
			text = strings.ReplaceAll(text, "\t", closing+"<"+e.prefix+"tab/>"+tag)
			text = strings.ReplaceAll(text, "\n", closing+"<"+e.prefix+"br/>"+tag)
		}
		out.WriteString(text)
	}
	return out.String()
}

// flushField rewrites a field's instruction, which is split like any text.
func (x *docx) flushField() {
	if plain, ok := x.instruction(strings.Join(x.field.texts(), "")); ok {
		for _, r := range x.field.runs {
			x.out.replace(r.from, r.to, r.spell([]span{{text: plain}}))
			plain = ""
		}
	}
	x.field.runs = x.field.runs[:0]
}

var hyperlinkField = lazy.MustCompile(`(?is)^(\s*HYPERLINK\s+)(?:"([^"]*)"|([^\s"]+))(.*)`)

// instruction opens the target of a HYPERLINK field. Other fields stay sealed:
// some of them read files or start programs.
func (x *docx) instruction(stored string) (string, bool) {
	m := hyperlinkField.FindStringSubmatch(stored)
	if m == nil {
		return "", false
	}
	target, ok := x.link(m[2] + m[3])
	return m[1] + `"` + target + `"` + m[4], ok
}
