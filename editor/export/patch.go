package export

import (
	"cmp"
	"slices"
	"strings"
)

// A patch replaces stretches of an HTML or XML source. The rest is kept byte
// for byte, which a parse and a rewrite would not do.
type patch struct {
	source  string
	splices []splice
}

type splice struct {
	from, to int
	text     string
}

// replace may be called in any order. A stretch that starts inside another is passed over.
func (p *patch) replace(from, to int, text string) {
	p.splices = append(p.splices, splice{from, to, text})
}

func (p *patch) apply() string {
	slices.SortFunc(p.splices, func(a, b splice) int { return cmp.Compare(a.from, b.from) })
	var out strings.Builder
	at := 0
	for _, s := range p.splices {
		if s.from < at {
			continue
		}
		out.WriteString(p.source[at:s.from])
		out.WriteString(s.text)
		at = s.to
	}
	out.WriteString(p.source[at:])
	return out.String()
}

// A run is text that a stretch of the source spells.
type run struct {
	from, to int
	text     string
	spell    func([]span) string // writes what replaces the stretch
}

// A paragraph gathers runs that are to be decrypted as one.
type paragraph struct {
	where place
	runs  []run
}

func (p *paragraph) add(r run) error {
	if len(p.runs) == maxRuns {
		return errManyRuns
	}
	p.runs = append(p.runs, r)
	return nil
}

func (p *paragraph) texts() []string {
	texts := make([]string, len(p.runs))
	for i, r := range p.runs {
		texts[i] = r.text
	}
	return texts
}

// flush decrypts the runs gathered in p, which may be nil, and empties it.
func (d *decrypter) flush(p *paragraph, out *patch) {
	if p == nil || len(p.runs) == 0 {
		return
	}
	for i, spans := range d.decryptRuns(p.texts(), p.where) {
		if r := p.runs[i]; joinSpans(spans) != r.text {
			out.replace(r.from, r.to, r.spell(spans))
		}
	}
	d.endParagraph()
	p.runs = p.runs[:0]
}

// markupSafe replaces the characters that XML forbids, and gives line ends one
// spelling. A sealed token can hold any bytes.
func markupSafe(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\r' || r == '\v' || r == '\f':
			return '\n'
		case r < ' ' && r != '\t' && r != '\n', r == 0xFFFE, r == 0xFFFF:
			return '\uFFFD'
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
}

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "'", "&#39;", "\n", "&#10;", "\t", "&#9;")
)

func escapeText(text string) string { return textEscaper.Replace(markupSafe(text)) }

// spellText writes spans for an element that can hold no other element.
func spellText(spans []span) string { return escapeText(joinSpans(spans)) }
