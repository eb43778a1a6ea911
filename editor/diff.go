package editor

import "slices"

// Diff returns one edit of stored units that takes l to next: all that lies between their common
// start and their common end. It passes over what the two share in O(log n).
func (l Layout) Diff(next Layout) Edit {
	shorter := min(l.Len(), next.Len())
	start := commonUnits(l.root, next.root, false)
	end := min(commonUnits(l.root, next.root, true), shorter-start)
	return Edit{At: start, Remove: l.Len() - start - end, Insert: next.Units(start, next.Len()-end)}
}

// A walk holds what is still to be read of a rope, with the next part last.
type walk struct {
	parts     []*rope
	backwards bool
}

func (w *walk) next() *rope {
	if len(w.parts) == 0 {
		return nil
	}
	return w.parts[len(w.parts)-1]
}

// replace puts parts, given in the order of the text, in the place of the next.
func (w *walk) replace(parts ...*rope) {
	if !w.backwards {
		slices.Reverse(parts)
	}
	w.parts = append(w.parts[:len(w.parts)-1], parts...)
}

// take reads the next n units, which lie in a leaf.
func (w *walk) take(n int) []uint16 {
	units := w.next().units
	taken, rest := units[:n], units[n:]
	if w.backwards {
		taken, rest = slices.Clone(units[len(rest):]), units[:len(rest)]
		slices.Reverse(taken)
	}
	if len(rest) == 0 {
		w.replace()
	} else {
		w.replace(&rope{units: rest, stored: int32(len(rest))})
	}
	return taken
}

// commonUnits counts the units that two ropes have alike at one end.
func commonUnits(a, b *rope, backwards bool) (count int) {
	one, other := walk{[]*rope{a}, backwards}, walk{[]*rope{b}, backwards}
	for {
		switch a, b = one.next(), other.next(); {
		case a == nil || b == nil:
			return count
		case a == b:
			count += int(a.stored)
			one.replace()
			other.replace()
		case a.left != nil && (a.stored >= b.stored || b.left == nil):
			one.replace(a.left, a.right)
		case b.left != nil:
			other.replace(b.left, b.right)
		default:
			n := min(len(a.units), len(b.units))
			theirs := other.take(n)
			for i, unit := range one.take(n) {
				if unit != theirs[i] {
					return count + i
				}
			}
			count += n
		}
	}
}
