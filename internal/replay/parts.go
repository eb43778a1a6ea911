package replay

import (
	"encoding/base64"
	"encoding/hex"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/lazy"
	"inkveil/internal/screen"
)

// A part is a string that a message holds, in any spelling, however its editor frames it.
type part struct {
	// place is what the report calls it.
	place screen.Name
	text  string
	// isName marks the name of a member, a parameter or a header.
	isName bool
	// isBare marks a stretch of JSON that has only numbers and signs.
	isBare bool
}

// The places that have no name of the editor's.
var (
	inPath = screen.Name{Kind: "address", Key: "path"}
	inBody = screen.Name{Kind: "message", Key: "body"}
)

// maxSpellings is how many layers are taken off: base 64 in JSON in JSON in a form is four.
const maxSpellings = 6

// partsOf calls found with each innermost part of some traffic.
func partsOf(t editor.Traffic, found func(part)) {
	if t.Method != editor.Socket {
		path, query, _ := strings.Cut(t.URL, "?")
		for segment := range strings.SplitSeq(path, "/") {
			unwrap(part{place: inPath, text: unescape(segment)}, 1, found)
		}
		unwrapForm(query, 1, found)
	}
	for _, header := range t.Headers {
		place := screen.Name{Kind: "header", Key: strings.ToLower(header[0])}
		found(part{place: place, text: header[0], isName: true})
		unwrap(part{place: place, text: header[1]}, 1, found)
	}
	body := part{place: inBody, text: t.Body}
	if t.Method != editor.Socket && isForm(t.Body) {
		unwrapForm(t.Body, 0, found)
	} else {
		unwrap(body, 0, found)
	}
}

var (
	isForm      = lazy.MustCompile(`^[\w.%\[\]-]+=[^"]*$`).MatchString
	isEscaped   = lazy.MustCompile(`%[0-9a-fA-F]{2}`).MatchString
	inBase64    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\w+/-]{6,}`) })
	fromURLSafe = strings.NewReplacer("-", "+", "_", "/")
)

func unescape(s string) string {
	if plain, err := url.QueryUnescape(s); err == nil {
		return plain
	}
	return s
}

func unwrapForm(form string, depth int, found func(part)) {
	for field := range strings.FieldsFuncSeq(form, func(r rune) bool { return r == '&' }) {
		name, value, _ := strings.Cut(field, "=")
		place := screen.Name{Kind: "parameter", Key: unescape(name)}
		found(part{place: place, text: place.Key, isName: true})
		unwrap(part{place: place, text: unescape(value)}, depth+1, found)
	}
}

func unwrap(p part, depth int, found func(part)) {
	if p.text == "" {
		return
	}
	if depth < maxSpellings && strings.ContainsAny(p.text, "[{") && unwrapJSON(p, depth, found) {
		return
	}
	found(p)
	if depth >= maxSpellings {
		return
	}
	if isEscaped(p.text) && unescape(p.text) != p.text {
		unwrap(part{place: p.place, text: unescape(p.text)}, depth+1, found)
	}
	for _, token := range inBase64().FindAllString(p.text, -1) {
		standard := fromURLSafe.Replace(token)
		for _, decode := range []func(string) ([]byte, error){hex.DecodeString, base64.RawStdEncoding.DecodeString} {
			if data, err := decode(standard); err == nil && utf8.Valid(data) {
				unwrap(part{place: p.place, text: string(data)}, depth+1, found)
			}
		}
	}
}

// unwrapJSON finds the strings of any JSON in a part, whatever stands around it, and reports whether there are any.
func unwrapJSON(p part, depth int, found func(part)) bool {
	rest, place := p.text, p.place
	between := func(text string) {
		if hasLetter(text) {
			found(part{place: p.place, text: text})
		} else if len(text) >= minNumber {
			found(part{place: place, text: text, isBare: true})
		}
	}
	for {
		before, literal, after := cutString(rest)
		value, err := rawjson.Parse(literal)
		if err != nil {
			break
		}
		between(before)
		if rest = after; strings.HasPrefix(strings.TrimLeft(rest, " \t\r\n"), ":") {
			place = screen.Field(value.Text())
			found(part{place: place, text: place.Key, isName: true})
		} else {
			unwrap(part{place: place, text: value.Text()}, depth+1, found)
		}
	}
	if len(rest) < len(p.text) {
		between(rest)
	}
	return len(rest) < len(p.text)
}

// cutString cuts around the first string of some JSON.
func cutString(source string) (before, literal, after string) {
	start := strings.IndexByte(source, '"')
	for at := start + 1; start >= 0 && at < len(source); at++ {
		switch source[at] {
		case '\\':
			at++
		case '"':
			return source[:start], source[start : at+1], source[at+1:]
		}
	}
	return source, "", ""
}
