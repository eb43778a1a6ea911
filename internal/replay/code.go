package replay

import (
	"strings"

	"inkveil/editor"
	"inkveil/internal/har"
)

// code is the scripts that a page loaded. They are the same for every user, and hold the editor's own words.
type code struct {
	source string
	known  map[search]bool
}

// maxSearches bounds the work where there is much to look up. Past it, nothing counts as the editor's.
const maxSearches = 2000

func codeOf(events []har.Event) *code {
	var source strings.Builder
	isTaken := map[string]bool{}
	for i := range events {
		// A script with a query may be data in disguise.
		if e := &events[i]; e.Kind == editor.Response && e.Type == "script" && !isTaken[e.URL] && !strings.Contains(e.URL, "callback=") {
			isTaken[e.URL] = true
			source.WriteString(e.Body)
		}
	}
	return &code{source.String(), map[search]bool{}}
}

// A search is for a text between one of some signs and one of others.
type search struct{ before, text, after string }

// quotes reports whether the code has a whole text as a string, or as a part of a path.
func (c *code) quotes(text string) bool { return c.has(search{"\"'`/", text, "\"'`/?"}) }

// names reports whether the code has a member of that name.
func (c *code) names(name string) bool { return c.has(search{"\"'.,{ \t\n", name, "\"':=,;)} "}) }

func (c *code) has(s search) bool {
	isFound, isKnown := c.known[s]
	if isKnown || len(c.known) >= maxSearches || s.text == "" {
		return isFound
	}
	for rest := c.source; !isFound; {
		before, after, isIn := strings.Cut(rest, s.text)
		if !isIn {
			break
		}
		isFound = before != "" && after != "" && strings.Contains(s.before, before[len(before)-1:]) && strings.Contains(s.after, after[:1])
		rest = after
	}
	c.known[s] = isFound
	return isFound
}
