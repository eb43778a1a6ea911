package engine

import (
	"iter"
	"strings"

	"github.com/tidwall/btree"

	"inkveil/editor"
)

// degree is small, since each revision copies one node on each level.
const degree = 8

// Texts holds the stored texts of a document that positions point into, by the adapter's names
// for them. A copy shares all that it does not change, so an edit costs O(log n) in a document
// of n texts. A nil *Texts reads as empty.
type Texts struct {
	byName *btree.Map[string, editor.Layout]
	// units counts the stored units, and wide the texts that have a wide cell.
	units, wide int
}

// Clone returns a copy, to be changed.
func (t *Texts) Clone() *Texts {
	if t == nil {
		return NewTexts()
	}
	return &Texts{t.byName.Copy(), t.units, t.wide}
}

// NewTexts returns those of an empty document.
func NewTexts() *Texts { return &Texts{byName: btree.NewMap[string, editor.Layout](degree)} }

// Lookup returns a text, if it has been set.
func (t *Texts) Lookup(name string) (text editor.Layout, isSet bool) {
	if t == nil {
		return text, false
	}
	return t.byName.Get(name)
}

// Get returns a text, or an empty one.
func (t *Texts) Get(name string) editor.Layout {
	text, _ := t.Lookup(name)
	return text
}

// Set adds or replaces a text.
func (t *Texts) Set(name string, text editor.Layout) {
	old, _ := t.byName.Set(name, text)
	t.count(old, -1)
	t.count(text, 1)
}

// Delete removes a text, if it is there.
func (t *Texts) Delete(name string) {
	old, _ := t.byName.Delete(name)
	t.count(old, -1)
}

// Clear removes them all.
func (t *Texts) Clear() { *t = *NewTexts() }

func (t *Texts) count(text editor.Layout, sign int) {
	if t.units += sign * text.Len(); text.HasWide() {
		t.wide += sign
	}
}

// Under yields the texts whose names start with a prefix, in the order of their names. None may change meanwhile.
func (t *Texts) Under(prefix string) iter.Seq2[string, editor.Layout] {
	return func(yield func(string, editor.Layout) bool) {
		if t != nil {
			t.byName.Ascend(prefix, func(name string, text editor.Layout) bool {
				return strings.HasPrefix(name, prefix) && yield(name, text)
			})
		}
	}
}

// All is Under for every name.
func (t *Texts) All() iter.Seq2[string, editor.Layout] { return t.Under("") }

// HasWide reports whether any has a wide cell.
func (t *Texts) HasWide() bool { return t != nil && t.wide > 0 }

// Size counts their stored units.
func (t *Texts) Size() int {
	if t == nil {
		return 0
	}
	return t.units
}

// Units returns them one after another, in the order of their names.
func (t *Texts) Units() []uint16 {
	units := make([]uint16, 0, t.Size())
	for _, text := range t.All() {
		units = text.AppendUnits(units, 0, text.Len())
	}
	return units
}

// Equal reports whether two documents have the same texts. One that is empty is as good as none.
func (t *Texts) Equal(other *Texts) bool {
	for name, text := range t.All() {
		if twin := other.Get(name); text.Len() != twin.Len() || text.Diff(twin).Remove != 0 {
			return false
		}
	}
	return t.Size() == other.Size()
}
