package engine

import (
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// Clear gathers the text that someone wrote without the key. The zero Clear has none.
type Clear struct {
	characters int
	runs       []string
}

// Add takes in one run.
func (c *Clear) Add(run string) {
	c.characters += rawjson.CountUnits(run)
	if run != "" {
		c.runs = append(c.runs, strings.Clone(run))
	}
}

// A Marker reports whether a unit of an inserted text is the editor's own, such as
// the placeholder of a picture, and is stored as it is. The nil Marker finds none.
type Marker func(offset int, unit uint16) bool

// Scan takes in all of an inserted text that is no ciphertext, structure or marker.
func (c *Clear) Scan(stored []uint16, isMarker Marker) {
	start := 0
	for at, unit := range stored {
		if !cipher.IsSymbol(unit) && !cipher.IsStructure(unit) && (isMarker == nil || !isMarker(at, unit)) {
			continue
		}
		if at > start {
			c.Add(rawjson.FromUnits(stored[start:at]))
		}
		start = at + 1
	}
	c.Add(rawjson.FromUnits(stored[start:]))
}

// Open unseals a string in place, or takes it in if it is not sealed.
func (c *Clear) Open(key *cipher.Key, field *rawjson.Value) {
	if text, isSealed := key.Unseal(field.Text()); isSealed {
		*field = *rawjson.NewText(text)
	} else {
		c.Add(field.Text())
	}
}

// Report adds what was gathered to a result.
func (c *Clear) Report(result *editor.Result) {
	result.Clear += c.characters
	result.ClearRuns = append(result.ClearRuns, c.runs...)
}
