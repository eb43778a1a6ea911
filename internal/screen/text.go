package screen

import (
	"fmt"
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

// Text describes a field that people write in, and that no position points into.
type Text struct {
	Spelling cipher.Spelling
	// MaxUnits is the provider's cap on a field that is spelt cipher.AsCompact, or 0.
	MaxUnits int
	// Unless, if set, recognises the values that are formatting or an id.
	Unless func(string) bool
	// Stable means that values are compared, so each is sealed the same way every time.
	Stable bool
	// Compared is Stable for a value that must equal one that the provider holds.
	// It is not sealed if the provider gave it in clear.
	Compared bool
}

// A cut is a text of which only the start fits its field.
type cut struct {
	text     string
	maxUnits int
}

// Passes reports whether a value holds no text, by its form.
func (t Text) Passes(value string) bool { return value == "" || t.Unless != nil && t.Unless(value) }

// Seal is the field's Rule.
func (t Text) Seal(s *Screen, _ Name, v *rawjson.Value) bool {
	if v.Kind() != rawjson.String {
		return v.Kind() == rawjson.Null
	}
	text, context := v.Text(), ""
	if t.Passes(text) || t.Compared && s.given.Has(text) {
		return true
	}
	if !t.Stable && !t.Compared {
		context = s.NextContext()
	}
	// Leaving out a text that is too long would make many a command invalid.
	if t.MaxUnits > 0 && cipher.CompactPrefix(text, t.MaxUnits) != text {
		s.cut, text = append(s.cut, cut{text, t.MaxUnits}), t.shorten(text)
	}
	*v = *rawjson.NewText(s.key.SealIn(context, text, t.Spelling))
	return true
}

// shorten keeps apart the values that are compared: two tabs of one title keep a Doc from opening.
func (t Text) shorten(text string) string {
	var ending string
	if t.Stable {
		ending = fmt.Sprintf("…%04x", uint16(digest(text)))
	}
	return strings.TrimPrefix(cipher.CompactPrefix(ending+text, t.MaxUnits), ending) + ending
}
