package learn

import (
	"encoding/base64"
	"encoding/hex"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"inkveil/editor/rawjson"
	"inkveil/internal/har"
	"inkveil/internal/recipe"
	"inkveil/internal/screen"
)

// gramLength is how many characters a string must share with the typed text to be taken for a piece of it.
const gramLength = 6

// evidence is what a theory says of the values in a recording.
type evidence struct {
	// editAt holds, by its record, the index of each edit plus 1.
	editAt map[*node]int
	// wholes holds every text that the document had, and grams and words its pieces in small letters.
	wholes, grams, words map[string]bool
	// given holds the strings that the server or the address gave, and early those that travelled before anything was typed.
	given, early map[string]bool
	// earlyNames holds the names of members that cannot have been typed.
	earlyNames map[string]bool
	// start is the event of the first edit.
	start *har.Event
	// positions and lengths hold the ends of the paths that have been found to hold those of cursors, and counts those of other numbers in edits.
	positions, lengths, counts map[path]bool
}

func newEvidence(t *theory) *evidence {
	e := &evidence{
		editAt: map[*node]int{}, wholes: map[string]bool{}, grams: map[string]bool{}, words: map[string]bool{},
		given: map[string]bool{}, early: map[string]bool{}, earlyNames: map[string]bool{},
		positions: map[path]bool{}, lengths: map[path]bool{}, counts: map[path]bool{}, start: t.edits[0].packet().event,
	}
	var keys strings.Builder
	for i, edit := range t.edits {
		e.editAt[edit.record] = i + 1
		if before, after, isKnown := t.around(i); isKnown {
			e.wholes[rawjson.FromUnits(before)], e.wholes[rawjson.FromUnits(after)] = true, true
		}
		for _, p := range edit.parts {
			keys.WriteString(p.text)
		}
	}
	for _, text := range []string{keys.String(), t.final()} {
		text = strings.ToLower(text)
		for at := 0; at+gramLength <= len(text); at++ {
			e.grams[text[at:at+gramLength]] = true
		}
		for _, word := range tokens(text) {
			e.words[word] = true
		}
	}
	for part := range t.secrets.address {
		e.given[part] = true
	}
	// What the server sends back, it did not give.
	chosen := map[string]bool{}
	for _, p := range t.script.packets {
		isEarly := p.index <= t.edits[0].packet().index
		for n := range p.all {
			e.earlyNames[keyOf(n.step)] = e.earlyNames[keyOf(n.step)] || isEarly || n.parent != nil && n.parent.parent == nil
			switch {
			case !n.isScalar():
			case p.isSent:
				chosen[n.word()], e.early[n.word()] = true, e.early[n.word()] || isEarly && (t.listOf(p) == nil || !n.path.isWithin(t.listOf(p).path))
			case !chosen[n.word()] && !strings.Contains(string(n.path), "/"+inJSON):
				// The engine opens the JSON in a string only where a template says so.
				e.given[n.word()], e.early[n.word()] = true, e.early[n.word()] || isEarly && !t.wholeIn(p, n)
			}
		}
	}
	return e
}

// wholeIn reports whether a part of a packet is a part of the text that it loads.
func (t *theory) wholeIn(p *packet, n *node) bool { return t.isLoad(p) && n.path.isWithin(t.at) }

func (t *theory) listOf(p *packet) *node {
	if t.in[p] == nil {
		return nil
	}
	return t.edits[t.in[p][0]].list
}

// A value is a string that was sent.
type value struct {
	text  string
	event *har.Event
}

func (d *draft) isTyped(text string) bool {
	spellings := []string{text}
	if plain, err := url.QueryUnescape(text); err == nil {
		spellings = append(spellings, plain)
	}
	if plain, err := hex.DecodeString(text); err == nil {
		spellings = append(spellings, string(plain))
	}
	if plain, err := base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", "_", "/", "=", "").Replace(text)); err == nil {
		spellings = append(spellings, string(plain))
	}
	return slices.ContainsFunc(spellings, func(plain string) bool {
		plain = strings.ToLower(plain)
		isPiece := len(plain) > 2 && d.words[plain]
		for at := 0; at+gramLength <= len(plain) && !isPiece; at++ {
			isPiece = d.grams[plain[at:at+gramLength]]
		}
		return hasMarker(plain) || isPiece && !d.early[text]
	})
}

// allowsName also keeps out a name that was typed, as in an index of words.
func (d *draft) allowsName(name string) bool {
	return d.secrets.allowsName(name) && (!d.words[strings.ToLower(name)] || len(name) < 4 || d.earlyNames[name])
}

func (d *draft) namesDocument(text string) bool {
	return d.secrets.named[text] || slices.ContainsFunc(tokens(text), func(token string) bool { return d.secrets.named[token] })
}

// isWholeText reports whether a place holds the whole text, as it was at some revision.
func (d *draft) isWholeText(nodes []*node) bool {
	long := filter(nodes, func(n *node) bool { return len(n.Text()) >= gramLength })
	return len(long) > 0 && every(nodes, (*node).isText) && 2*count(long, func(n *node) bool { return d.wholes[n.Text()] }) > len(long)
}

var (
	isDocumentName = screen.Whole(`(?i)d|(doc|document|note|pad|room|file|page)_?(id|name)?`)
	isProseName    = screen.Whole(`(?i).*(title|text|comment|label|subject|caption|query|search|description|preview|summary|body|content|message|alt)`)
	isPlainWord    = screen.Whole(`[A-Za-z]+`)
	isAddress      = screen.Whole(`(?i)(https?|mailto):\S+`)
)

// tightForms are tried in order. The last two are for tokens too long for $id.
var tightForms = []string{
	`#[0-9a-fA-F]{3,8}|(rgb|hsl)a?\([0-9.,% ]{5,40}\)`,
	uuid,
	`[0-9a-f]{16,64}`,
	`(Bearer |Basic |Token )?[\w-]{10,}\.[\w-]{10,}\.[\w-]{10,}`,
	`(Bearer|Basic|Token) [\w.~+/=-]{8,500}`,
}

const uuid = `[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`

// stringForm picks the narrowest form for some strings that were sent under a name. In doubt it seals them.
func (d *draft) stringForm(name string, values []value) *rawjson.Value {
	values = filter(values, func(v value) bool { return v.text != "" })
	all := func(holds func(string) bool) bool { return every(values, func(v value) bool { return holds(v.text) }) }
	sealed := hole("$sealed")
	if len(values) > 0 && all(isAddress) {
		sealed = hole("$sealed-url")
	}
	switch {
	case !all(func(text string) bool { return !d.isTyped(text) }):
		return sealed
	case all(func(text string) bool { return d.given[text] }) && (len(values) > 0 || !isProseName(name)):
		return hole("$given")
	case isProseName(name):
		return sealed
	case all(recipe.IsNumeral):
		return hole("$number")
	}
	for _, form := range tightForms {
		if all(screen.Whole(form)) {
			return wrap("$form", rawjson.NewText(form))
		}
	}
	// A word that first comes after the typing began could be the user's.
	if all(recipe.IsID) && every(values, func(v value) bool {
		isEarly := d.early[v.text] || d.given[v.text] || v.event.Time.Before(d.start.Time)
		return isEarly || !isAddress(v.text) && (d.namesDocument(v.text) || isIDName(name) || len(values) > 1 && !isPlainWord(v.text) && strings.ContainsFunc(v.text, unicode.IsDigit) || looksRandom(v.text))
	}) {
		return hole("$id")
	}
	return sealed
}

var isIDName = screen.Whole(`(?i).*(id|token|session|key)|src|t|_|ref|nonce`)
