package learn

import (
	"net/url"
	"slices"
	"strings"
	"unicode"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/recipe"
	"inkveil/internal/screen"
)

// secrets decides which of a recording's words may be written into a recipe.
type secrets struct {
	// address holds the parts of the pages' addresses, and named those of them that name the document.
	address, named map[string]bool
	// values holds the strings that messages, queries and headers carry, but for the words that name messages.
	values map[string]bool
}

var isMemberName = screen.Whole(`[$@]?[A-Za-z_][\w.:-]{0,39}`)

func secretsOf(rec *har.Recording) *secrets {
	s := &secrets{address: map[string]bool{}, named: map[string]bool{}, values: map[string]bool{}}
	for page := range groupBy(rec.Events, func(e har.Event) string { return e.Page }).all {
		u, err := url.Parse(page)
		if err != nil {
			continue
		}
		segments := strings.Split(strings.Trim(u.Path, "/"), "/")
		for _, part := range recipe.AddressParts(u) {
			// The first of several segments is the site's own, as in /notes/NAME.
			s.address[part], s.named[part] = true, part != segments[0] || len(segments) == 1 && u.RawQuery+u.Fragment == ""
		}
	}
	for _, e := range rec.Events {
		if u, err := url.Parse(e.URL); err == nil && e.IsHooked() && e.Method != editor.Socket {
			for name, values := range u.Query() {
				s.values[values[0]] = s.values[values[0]] || name != "transport"
			}
		}
		for _, header := range e.Headers {
			s.values[header[1]] = true
		}
	}
	for _, secret := range rec.Secrets {
		s.values[secret] = true
	}
	for _, set := range []map[string]bool{s.address, s.named, s.values} {
		delete(set, "")
	}
	return s
}

func (s *secrets) addValues(packets []*packet) {
	for _, p := range packets {
		for at, leaf := range p.leaves(nil) {
			// A letter is no secret, and the word in a step's path is a member's name.
			if at != "" && leaf.isText() && len(leaf.Text()) > 2 && !slices.Contains(p.tags, at) && (keyOf(leaf.step) != "" || at.name() == "") {
				s.values[leaf.Text()] = true
			}
		}
	}
}

func tokens(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// looksRandom tells an id from a word that a programmer chose.
func looksRandom(word string) bool {
	return slices.ContainsFunc(tokens(word), func(token string) bool {
		digits, turns, runes := 0, 0, []rune(token)
		for i, r := range runes {
			if unicode.IsDigit(r) {
				digits++
			}
			if i > 0 && (unicode.IsDigit(runes[i-1]) && !unicode.IsDigit(r) || unicode.IsLower(runes[i-1]) && unicode.IsUpper(r)) {
				turns++
			}
		}
		return len(token) > 32 || digits > 3 || len(token) >= 6 && (4*turns >= len(token) || digits > 0 && turns > 0 && digits+turns > 2)
	})
}

func hasMarker(text string) bool {
	text = strings.ToLower(text)
	return slices.ContainsFunc(markers, func(marker string) bool { return strings.Contains(text, marker) })
}

// allows reports whether a word that the protocol needs is free of ids and markers.
func (s *secrets) allows(word string) bool {
	return !looksRandom(word) && !hasMarker(word) && !s.named[word] && !slices.ContainsFunc(tokens(word), func(token string) bool { return s.named[token] })
}

func (s *secrets) isOnlyInAddress(word string) bool {
	return s.named[word] && !looksRandom(word) && !hasMarker(word)
}

// allowsName is stricter, for a member that the protocol can do without. A name that is also a value is someone's.
func (s *secrets) allowsName(name string) bool {
	return isMemberName(name) && s.allows(name) && (len(name) <= 2 || !s.values[name])
}

// starred puts a star in the place of each segment of a path that could name something of the user's.
func (s *secrets) starred(escaped string) string {
	segments := strings.Split(escaped, "/")
	for i, segment := range segments {
		// SockJS has a server's number and then a session's name.
		isSession := i > 0 && i < len(segments)-1 && segments[i-1] == "*" && len(segment) == 8
		if segment != "" && (isSession || !isMemberName(segment) || !s.allows(segment) || s.values[segment]) {
			segments[i] = "*"
		}
	}
	return strings.Join(segments, "/")
}
