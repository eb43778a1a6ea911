package export

import (
	"encoding/xml"
	"slices"
	"strings"
)

// pptx decrypts a part of a presentation. Its paragraphs, alt text and links are
// those of a drawing in a .docx, so it adds only what those lack.
type pptx struct {
	*docx
	open []openElement
}

type openElement struct {
	name string
	from int
}

func newPptx(p *xmlPart) xmlFormat { return &pptx{newDocx(p).(*docx), []openElement{{}}} }

// nameAttributes hold the names of shapes, layouts, themes and sections, and bullets.
var nameAttributes = []string{"name", "matchingName", "char"}

func (x *pptx) start(tag xml.StartElement) {
	x.docx.start(tag)
	parent := x.open[len(x.open)-1]
	x.open = append(x.open, openElement{tag.Name.Local, x.from})
	switch tag.Name.Local {
	case "t":
		switch parent.name {
		case "fld": // such as the slide's number, whose text is the exporter's
			x.element = nil
		case "r":
			x.element.lineBreak = x.lineBreak(parent.from)
		}
	case "cm":
		x.comments++
	case "text", "lpstr": // a comment of the older kind; a slide's title among the properties
		x.title = true
	}
	x.attributes(tag, func(name, value string) (string, bool) {
		if !slices.Contains(nameAttributes, name) {
			return "", false
		}
		return x.textAt(sealedOnly, value)
	})
}

// maxRunHead is many times the markup of a run's properties. Each break repeats it.
const maxRunHead = 2000

// lineBreak returns what ends the open text and its run, breaks the line, and starts both again.
func (x *pptx) lineBreak(runFrom int) string {
	head, prefix := x.out.source[runFrom:x.to], x.prefix()
	if len(head) > maxRunHead || !strings.HasPrefix(head, "<"+prefix+"r") {
		return ""
	}
	return "</" + prefix + "t></" + prefix + "r><" + prefix + "br/>" + head
}

func (x *pptx) end(tag xml.EndElement) error {
	if x.open = x.open[:len(x.open)-1]; tag.Name.Local == "cm" {
		x.comments--
	}
	return x.docx.end(tag)
}
