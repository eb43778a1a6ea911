package etherpad

import (
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// The server starts a pad with a welcome text, in clear. Nobody typed it, so it is worth no notice.

// systemAuthor has the welcome text in the latest releases. In the earliest nobody has, and in between the first visitor.
const systemAuthor = "a.etherpad-system"

var isDefaultWelcome = screen.Whole(`Welcome to Etherpad!` +
	`|This pad text is synchronized as you type, so [\w ]{40,60}\. This allows you to collaborate seamlessly on documents!` +
	`|(Get involved with Etherpad at|Etherpad on Github:) https?://(etherpad\.org|github\.com/ether/etherpad(-lite)?)/?` +
	`|Warning: DirtyDB is used\. This is [\w ]{20,60}\.( -- To suppress these warning messages [\w ]{40,70}\.json)?`)

// WithoutWelcome implements editor.Welcoming.
func (Editor) WithoutWelcome(text string) string {
	lines := slices.Collect(strings.Lines(text))
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return isDefaultWelcome(strings.TrimSpace(line)) }), "")
}

// typedInClear returns what someone wrote in a whole pad without the key.
func typedInClear(pad changeset, p pool) (found engine.Clear) {
	// Once someone has cleared the authors' colours, text without an author may be anyone's.
	mayBeCleared := p.entry("author", "") != ""
	p.mark(pad.Ops)
	end := 0
	for o, run := range pad.Runs {
		end += len(run)
		if by := p.author(o); by == systemAuthor || by == "" && !mayBeCleared {
			scanForSigns(&found, pad.Bank, end-len(run), end, o.Marks)
			continue
		}
		// What is typed into the welcome cuts it.
		for piece := range strings.FieldsFuncSeq(rawjson.FromUnits(run), isCiphertext) {
			found.Scan(rawjson.ToUnits(Editor{}.WithoutWelcome(piece)), o.Marks)
		}
	}
	return found
}

// isSignOrFigure matches what can change a figure, and is unlike anything that typing leaves of a welcome.
var isSignOrFigure = screen.Whole(`\PL*[-+*#\pN\pS\p{Pd}\p{Cf}]\PL*`)

// scanForSigns takes in the signs and figures of text[from:to] that stand alone beside a cell.
func scanForSigns(found *engine.Clear, text []uint16, from, to int, isMarker engine.Marker) {
	isCell := func(at int) bool { return at >= 0 && at < len(text) && cipher.IsSymbol(text[at]) }
	for start := from; start < to; start++ {
		end := start
		for end < to && text[end] != '\n' && !isCell(end) {
			end++
		}
		if piece := text[start:end]; len(piece) > 0 && (isCell(start-1) || isCell(end)) && isSignOrFigure(rawjson.FromUnits(piece)) {
			found.Scan(piece, isMarker)
		}
		start = end
	}
}

func isCiphertext(r rune) bool { return r <= 0xFFFF && cipher.IsSymbol(uint16(r)) }

func (p pool) author(o op) string {
	for _, entry := range strings.Split(o.Attribs, "*")[1:] {
		if a := p["*"+entry]; a.key == "author" {
			return a.value
		}
	}
	return ""
}
