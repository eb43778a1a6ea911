package editor

import "inkveil/cipher"

// leafUnits trades the copy that each edit makes against the depth of the tree.
const leafUnits = 256

// A rope is an immutable AVL tree of stored text. Leaves end between cells, so
// each can be cut into cells on its own. The nil rope is empty.
type rope struct {
	left, right *rope
	units       []uint16
	stored      int32
	cells       int32
	leads       int32
	height      int32
}

// newRope keeps units, which must start a cell.
func newRope(units []uint16) *rope {
	pieces := (len(units) + leafUnits - 1) / leafUnits
	leaves := make([]*rope, 0, pieces)
	for len(units) > 0 {
		target := len(units) / max(pieces-len(leaves), 1)
		leaf, end := &rope{}, 0
		for end < target {
			if cipher.IsLead(units[end]) {
				leaf.leads++
				end += cipher.CellLen(units[end:])
			} else {
				end++
			}
			leaf.cells++
		}
		leaf.units, leaf.stored, units = units[:end:end], int32(end), units[end:]
		leaves = append(leaves, leaf)
	}
	return balanced(leaves)
}

func balanced(leaves []*rope) *rope {
	switch len(leaves) {
	case 0:
		return nil
	case 1:
		return leaves[0]
	}
	return pair(balanced(leaves[:len(leaves)/2]), balanced(leaves[len(leaves)/2:]))
}

func pair(left, right *rope) *rope {
	return &rope{
		left: left, right: right,
		stored: left.stored + right.stored,
		cells:  left.cells + right.cells,
		leads:  left.leads + right.leads,
		height: max(left.height, right.height) + 1,
	}
}

func join(left, right *rope) *rope {
	switch {
	case left == nil:
		return right
	case right == nil:
		return left
	case left.height > right.height+1:
		return rotate(left.left, join(left.right, right))
	case right.height > left.height+1:
		return rotate(join(left, right.left), right.right)
	}
	return pair(left, right)
}

// rotate pairs two ropes whose heights differ by at most 2.
func rotate(left, right *rope) *rope {
	switch {
	case left.height > right.height+1:
		if inner := left.right; inner.height > left.left.height {
			return pair(pair(left.left, inner.left), pair(inner.right, right))
		}
		return pair(left.left, pair(left.right, right))
	case right.height > left.height+1:
		if inner := right.left; inner.height > right.right.height {
			return pair(pair(left, inner.left), pair(inner.right, right.right))
		}
		return pair(pair(left, right.left), right.right)
	}
	return pair(left, right)
}

// splice replaces the whole leaves in [from, to), of which there is at least one.
func (r *rope) splice(from, to int, with *rope) *rope {
	if from <= 0 && to >= int(r.stored) {
		return with
	}
	middle := int(r.left.stored)
	switch {
	case to <= middle:
		return join(r.left.splice(from, to, with), r.right)
	case from >= middle:
		return join(r.left, r.right.splice(from-middle, to-middle, with))
	}
	return join(r.left.splice(from, middle, with), r.right.splice(0, to-middle, nil))
}

// leafAt returns the leaf that holds a stored offset, and the units and cells before it.
func (r *rope) leafAt(offset int) (leaf *rope, stored, cells int) {
	for r.left != nil {
		if offset < stored+int(r.left.stored) {
			r = r.left
		} else {
			stored, cells, r = stored+int(r.left.stored), cells+int(r.left.cells), r.right
		}
	}
	return r, stored, cells
}

func (r *rope) appendUnits(dst []uint16, from, to int) []uint16 {
	if r == nil || to <= max(from, 0) || from >= int(r.stored) {
		return dst
	}
	if r.left == nil {
		return append(dst, r.units[max(from, 0):min(to, len(r.units))]...)
	}
	middle := int(r.left.stored)
	return r.right.appendUnits(r.left.appendUnits(dst, from, to), from-middle, to-middle)
}
