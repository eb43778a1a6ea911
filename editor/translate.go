package editor

import (
	"slices"

	"inkveil/cipher"
)

// A Change is an edit of stored text as the editor must see it.
type Change struct {
	// Edit counts cells, and inserts plaintext.
	Edit
	// Torn means that the stored edit cut into a cell, as only someone without
	// the key does. Edit then also replaces the cells that now read differently.
	Torn  bool
	Tally cipher.Tally
}

// Decode applies an edit of stored units, which must fit, and returns the edit
// that takes the old plaintext to the new.
func (l Layout) Decode(key *cipher.Key, e Edit) (Layout, Change) {
	next := l.Apply(e)
	growth := len(e.Insert) - e.Remove
	from, to := e.At, e.At+e.Remove
	for !l.startsCell(from) || !next.startsCell(from) {
		from--
	}
	for !l.startsCell(to) || !next.startsCell(to+growth) {
		to++
	}

	var c Change
	c.At = l.ToShown(from)
	c.Remove = l.ToShown(to) - c.At
	if c.Torn = from != e.At || to != e.At+e.Remove; !c.Torn {
		c.Insert, c.Tally = key.Decrypt(make([]uint16, 0, max(0, next.Cells()-l.Cells()+c.Remove)), e.Insert)
		return next, c
	}
	old, _ := key.Decrypt(nil, l.Units(from, to))
	c.Insert, c.Tally = key.Decrypt(nil, next.Units(from, to+growth))
	for c.Remove > 0 && len(c.Insert) > 0 && old[len(old)-c.Remove] == c.Insert[0] {
		c.At, c.Remove, c.Insert = c.At+1, c.Remove-1, c.Insert[1:]
	}
	return next, c
}

// Padding returns the units to insert at a stored offset before making an edit
// there, or nil. A wide cell that was cut short would otherwise swallow the
// narrow cells that come to follow it. Once padded it still reads as U+FFFD.
func (l Layout) Padding(key *cipher.Key, offset int) []uint16 {
	if !l.HasWide() || offset == 0 {
		return nil
	}
	_, start := l.cellAt(offset - 1)
	cell := l.Units(start, offset)
	if len(cell) == 0 || len(cell) == cipher.CellUnits || !cipher.IsLead(cell[0]) {
		return nil
	}
	const firstSymbol = 0x3400
	for filler := uint16(firstSymbol); ; filler++ {
		padding := slices.Repeat([]uint16{filler}, cipher.CellUnits-len(cell))
		if _, tally := key.Decrypt(nil, slices.Concat(cell, padding)); tally.Damaged > 0 {
			return padding
		}
	}
}
