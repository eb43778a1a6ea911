// Package signs tells a "-", "*" or "#" that someone typed from one that an export
// writes itself, as a list marker or a rule. An export sets a space beside its
// own, so one that touches ciphertext is someone's: it can turn 500 into -500.
package signs

// Is reports whether u is one of the three.
func Is(u uint16) bool { return u == '-' || u == '*' || u == '#' }

// Typed returns how many units at the start and at the end of a stretch without
// ciphertext are typed signs. The two counts do not overlap.
func Typed(stretch []uint16, followsCiphertext, precedesCiphertext bool) (leading, trailing int) {
	for followsCiphertext && leading < len(stretch) && Is(stretch[leading]) {
		leading++
	}
	for precedesCiphertext && leading+trailing < len(stretch) && Is(stretch[len(stretch)-1-trailing]) {
		trailing++
	}
	return leading, trailing
}
