package replay

import (
	"strings"

	"inkveil/editor"
	"inkveil/internal/har"
)

// code is the scripts that a page loaded. They are the same for every user, and hold the editor's own words.
type code struct {
	source string
	known  map[string]bool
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
	return &code{source.String(), map[string]bool{}}
}

// quotes reports whether the code has a whole text as a string, or as the end of a path.
func (c *code) quotes(text string) bool {
	isQuoted, isKnown := c.known[text]
	if isKnown || len(c.known) >= maxSearches {
		return isQuoted
	}
	for rest := c.source; !isQuoted && text != ""; {
		before, after, isFound := strings.Cut(rest, text)
		if !isFound {
			break
		}
		isQuoted = before != "" && after != "" && strings.ContainsAny(before[len(before)-1:], "\"'`/") && strings.ContainsAny(after[:1], "\"'`/?")
		rest = after
	}
	c.known[text] = isQuoted
	return isQuoted
}
