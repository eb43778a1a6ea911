package replay

import (
	"net/url"
	"slices"
	"strings"
	"unicode"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/lazy"
	"inkveil/internal/screen"
)

// Hidden replaces a name that could be someone's word or id.
const Hidden = "(hidden)"

// Redact makes a report of a recording safe to publish. A name stays only if it has the form of one that a
// programmer chose, and is no part of the document's text, a cookie, the page's address or a value in the traffic.
func (r *Report) Redact(rec *har.Recording) {
	var c *censor
	for _, list := range []*Findings{&r.Stopped, &r.LeftOut, &r.Blocked, &r.Leaks} {
		redacted := Findings{}
		for _, f := range *list {
			if c == nil {
				c = newCensor(rec, r.typed, r.Loads > 0 && len(r.Positions) == 0)
			}
			f.Shape = c.shapeOf(f)
			f.Name, f.first = c.name(f.Name), nil
			redacted.Add(f)
		}
		*list = redacted
	}
	r.Text, r.typed, r.Positions = "", newTyped(), append(Findings{}, r.Positions...)
}

// A censor knows, in lower case, what a recording holds that is not for the public.
type censor struct {
	// private is the text, cookies and addresses. values are the traffic's other strings, which may be either that or the editor's own.
	private, values corpus
	code            *code
}

// A corpus is some words, and the texts that they came from.
type corpus struct {
	words map[string]bool
	texts strings.Builder
}

func (c *corpus) add(text string, byWord bool) {
	if text = strings.ToLower(text); !c.words[text] {
		c.words[text] = true
		c.texts.WriteString(text + "\n")
	}
	if byWord {
		for word := range strings.FieldsFuncSeq(text, isBetweenWords) {
			c.words[word] = true
		}
	}
}

// touches reports whether a name is a word of the corpus, or either has at least some letters and is part of the other.
func (c *corpus) touches(name string, least int) bool {
	name = strings.ToLower(name)
	if c.words[name] || len(name) >= least && strings.Contains(c.texts.String(), name) {
		return true
	}
	for from := range name {
		for to := from + least; to <= len(name); to++ {
			if c.words[name[from:to]] {
				return true
			}
		}
	}
	return false
}

const (
	// Shorter parts of a private text, or of a value, are in many a name by chance.
	leastPrivate, leastValue = 4, 8
	// maxValue is longer than any id or token.
	maxValue = 2048
)

// typeMembers hold what an editor calls a message or a command.
var typeMembers = []string{"a", "type", "ty", "event", "action", "name"}

// newCensor takes all the server's prose for the document, unless its text was followed throughout.
func newCensor(rec *har.Recording, text *typed, isFollowed bool) *censor {
	c := &censor{private: corpus{words: map[string]bool{}}, values: corpus{words: map[string]bool{}}, code: codeOf(rec.Events)}
	for _, private := range slices.Concat(text.passages, rec.Secrets) {
		c.private.add(private, true)
	}
	for i := range rec.Events {
		e := &rec.Events[i]
		c.addAddress(e.Page, true)
		c.addAddress(e.URL, e.Type == har.Document)
		if e.Kind == editor.Response && !isHandedOver(e) && e.Type != har.Document {
			continue
		}
		isFirst := true
		partsOf(e.Traffic, func(p part) {
			if p.isBare {
				return
			}
			// An event's name is the first string of its list.
			isType := p.place.Kind == "field" && p.place.Key != "name" && slices.Contains(typeMembers, p.place.Key) || p.place == inBody && isFirst
			isFirst = isFirst && p.place != inBody
			isProse := (e.Kind == editor.Request || !isFollowed) && p.place.Kind != "header" && strings.ContainsAny(p.text, " \n")
			if !p.isName && !isType && p.place != inPath && (isProse || len(p.text) <= maxValue) {
				c.values.add(p.text, isProse)
			}
		})
	}
	return c
}

// isPublicHost is true of the hosts that an adapter names.
var isPublicHost = screen.Whole(`([\w.-]+\.)?(google|googleapis|gstatic|googleusercontent)\.com`)

// These are Google's own words in a page's address.
var (
	googleEditor = lazy.MustCompile(`/(?:document|presentation|spreadsheets)/`)
	googlePlace  = lazy.MustCompile(`\b(?:slide=id\.|gid=|range=)`)
)

func (c *censor) addAddress(address string, isPage bool) {
	u, err := url.Parse(address)
	if err != nil {
		c.private.add(address, true)
		return
	}
	if !isPublicHost(u.Hostname()) {
		c.private.add(u.Hostname(), true)
	} else {
		u.Path = strings.TrimSuffix(googleEditor.ReplaceAllString(u.Path, "/"), "/edit")
		u.Fragment = googlePlace.ReplaceAllString(u.Fragment, "")
	}
	if isPage {
		c.private.add(u.Path+" "+u.Fragment, true)
		for _, values := range u.Query() {
			c.private.add(strings.Join(values, " "), true)
		}
	}
}

// ownKinds are the kinds of name whose keys Inkveil chooses, and ownKeys some more of those keys.
var (
	ownKinds = []string{"page", "save", "commit", "address", "feature"}
	ownKeys  = []string{editor.Unnamed, "", "edit", "body", "unmappable", "another site", "another document", "another-document", "another pad"}
)

func (c *censor) name(name string) string {
	kind, key, hasKey := strings.Cut(name, ":")
	if !hasKey || slices.Contains(ownKinds, kind) || slices.Contains(ownKeys, key) {
		return name
	}
	segments := strings.Split(key, "/")
	for i, segment := range segments {
		if labels := strings.Split(segment, "."); i == 0 && kind == "route" && isPublicHost(segment) {
			for j := range len(labels) - 2 {
				labels[j] = c.word(labels[j])
			}
			segments[i] = strings.Join(labels, ".")
		} else {
			segments[i] = c.word(segment)
		}
	}
	return kind + ":" + strings.Join(segments, "/")
}

var isName = screen.Whole(`_?[A-Za-z][\w.-]{0,39}`)

func (c *censor) word(word string) string {
	switch {
	case word == "" || word == editor.Unnamed || len(word) == 1 && isName(word):
		return word
	case !isName(word), looksRandom(word), c.private.touches(word, leastPrivate), c.values.touches(word, leastValue) && !c.code.quotes(word):
		return Hidden
	}
	// A route's name has dashes for dots.
	for piece := range strings.FieldsFuncSeq(word, isBetweenWords) {
		if len(piece) >= leastPrivate-1 && c.private.words[strings.ToLower(piece)] {
			return Hidden
		}
	}
	return word
}

// looksRandom is true of most ids, and of few names.
func looksRandom(word string) bool {
	var digits, turns, consonants, mostConsonants int
	previous := '_'
	for _, r := range word {
		if unicode.IsDigit(r) {
			digits++
		}
		if unicode.IsUpper(r) && unicode.IsLower(previous) || unicode.IsLetter(r) && unicode.IsDigit(previous) {
			turns++
		}
		if consonants++; !unicode.IsLetter(r) || strings.ContainsRune("aeiouyAEIOUY", r) || unicode.IsUpper(r) && unicode.IsLower(previous) {
			consonants = 0
		}
		mostConsonants, previous = max(mostConsonants, consonants), r
	}
	return digits > 2 || digits > 0 && turns > 0 && len(word) >= 6 || turns > 1 && 4*turns > len(word) || mostConsonants > 5
}
