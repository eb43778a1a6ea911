package editor

import (
	"slices"

	"inkveil/cipher"
)

// A Layout is the position map for one text at one revision. The server counts
// stored units; the editor shows one unit for each cell. Offsets count from 0.
//
// A Layout is immutable, and the zero Layout is the empty text. Each operation
// costs O(log n), and an edit shares all but that much with the Layout that it
// came from, so keeping one for each revision is cheap. It needs no key.
type Layout struct{ root *rope }

// Len returns the number of stored units.
func (l Layout) Len() int {
	if l.root == nil {
		return 0
	}
	return int(l.root.stored)
}

// Cells returns the number of units that the editor shows.
func (l Layout) Cells() int {
	if l.root == nil {
		return 0
	}
	return int(l.root.cells)
}

// HasWide reports whether any cell is wide. If none is, both maps are the identity.
func (l Layout) HasWide() bool { return l.root != nil && l.root.leads > 0 }

// Units returns a copy of the stored units in [from, to).
func (l Layout) Units(from, to int) []uint16 { return l.AppendUnits(nil, from, to) }

// AppendUnits appends the stored units in [from, to).
func (l Layout) AppendUnits(dst []uint16, from, to int) []uint16 {
	return l.root.appendUnits(slices.Grow(dst, max(0, min(to, l.Len())-max(from, 0))), from, to)
}

// ToStored returns the stored offset at which a cell starts. Offsets outside
// the text count as narrow cells: editors point at an implied last newline.
func (l Layout) ToStored(cell int) int {
	if !l.HasWide() || cell <= 0 {
		return cell
	}
	if cell >= l.Cells() {
		return l.Len() + cell - l.Cells()
	}
	r, stored := l.root, 0
	for r.left != nil {
		if cell < int(r.left.cells) {
			r = r.left
		} else {
			cell, stored, r = cell-int(r.left.cells), stored+int(r.left.stored), r.right
		}
	}
	at := 0
	for range cell {
		at += cipher.CellLen(r.units[at:])
	}
	return stored + at
}

// ToShown returns the cell that holds a stored offset.
func (l Layout) ToShown(offset int) int {
	cell, _ := l.cellAt(offset)
	return cell
}

func (l Layout) cellAt(offset int) (cell, start int) {
	if !l.HasWide() || offset <= 0 {
		return offset, offset
	}
	if offset >= l.Len() {
		return l.Cells() + offset - l.Len(), offset
	}
	leaf, base, cell := l.root.leafAt(offset)
	for at := 0; ; cell++ {
		next := at + cipher.CellLen(leaf.units[at:])
		if base+next > offset {
			return cell, base + at
		}
		at = next
	}
}

func (l Layout) startsCell(offset int) bool {
	_, start := l.cellAt(offset)
	return start == offset
}

// An Edit replaces Remove units at offset At with Insert.
type Edit struct {
	At, Remove int
	Insert     []uint16
}

// Fits reports whether an edit of stored units lies within the text.
func (l Layout) Fits(e Edit) bool { return e.At >= 0 && e.Remove >= 0 && e.At+e.Remove <= l.Len() }

// Apply returns the text after an edit of stored units, which must fit.
func (l Layout) Apply(e Edit) Layout {
	if l.root == nil {
		return Layout{newRope(append([]uint16(nil), e.Insert...))}
	}
	// An edit can only move the cell boundaries within one cell's length of it.
	end := e.At + e.Remove
	_, from, _ := l.root.leafAt(e.At - cipher.CellUnits)
	last, to, _ := l.root.leafAt(end + cipher.CellUnits)
	to += len(last.units)

	units := make([]uint16, 0, to-from-e.Remove+len(e.Insert))
	units = append(l.root.appendUnits(units, from, e.At), e.Insert...)
	units = l.root.appendUnits(units, end, to)
	return Layout{l.root.splice(from, to, newRope(units))}
}
