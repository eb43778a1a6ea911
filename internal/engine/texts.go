package engine

import (
	"maps"
	"slices"

	"inkveil/editor"
)

// Texts holds the stored texts of a document that positions point into, by the adapter's names for them.
type Texts map[string]editor.Layout

// HasWide reports whether any has a wide cell.
func (t Texts) HasWide() bool {
	for _, layout := range t {
		if layout.HasWide() {
			return true
		}
	}
	return false
}

// Size counts their stored units.
func (t Texts) Size() (units int) {
	for _, layout := range t {
		units += layout.Len()
	}
	return units
}

// Units returns them one after another, in the order of their names.
func (t Texts) Units() []uint16 {
	text := make([]uint16, 0, t.Size())
	for _, name := range slices.Sorted(maps.Keys(t)) {
		text = t[name].AppendUnits(text, 0, t[name].Len())
	}
	return text
}
