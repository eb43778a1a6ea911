package screen

import (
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
	// Compared means that the provider compares the value with one that it holds. So it
	// is sealed the same way each time, and not at all if the provider gave it in clear.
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
	if !t.Compared {
		context = s.NextContext()
	}
	if t.MaxUnits > 0 {
		// Leaving it out instead would make many a command invalid.
		if start := cipher.CompactPrefix(text, t.MaxUnits); start != text {
			s.cut, text = append(s.cut, cut{text, t.MaxUnits}), start
		}
	}
	*v = *rawjson.NewText(s.key.SealIn(context, text, t.Spelling))
	return true
}
