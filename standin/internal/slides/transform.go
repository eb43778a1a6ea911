package slides

import "slices"

// Transform returns each of two lists as it applies after the other. Edits of text follow
// other edits of it, and the rows and columns of its table. All else stays as it is.
func Transform(earlier, later []Command) (earlierAfter, laterAfter []Command) {
	switch {
	case len(earlier) == 0 || len(later) == 0:
		return earlier, later
	case len(earlier) > 1:
		first, later := Transform(earlier[:1], later)
		rest, later := Transform(earlier[1:], later)
		return slices.Concat(first, rest), later
	case len(later) > 1:
		earlier, first := Transform(earlier, later[:1])
		earlier, rest := Transform(earlier, later[1:])
		return earlier, slices.Concat(first, rest)
	}
	return after(earlier[0], later[0], true), after(later[0], earlier[0], false)
}

// after returns what is left of c once other has been applied. Of two inserts at one place, the earlier goes first.
func after(c, other Command, isEarlier bool) []Command {
	if !isAboutText(c) {
		return []Command{c}
	}
	if line, ok := lineChangeOf(other); ok {
		if moved, isThere := line.move(placeOf(c)); isThere {
			return []Command{with(c, cellAt, moved.wireCell())}
		}
		return nil
	}
	if !isAboutText(other) || placeOf(other) != placeOf(c) || number(other, 0) == styleText {
		return []Command{c}
	}

	at, from, to := number(other, fromAt), number(c, fromAt), number(c, toAt)
	if number(other, 0) == deleteText {
		shift := func(position int) int { return position - max(0, min(position, number(other, toAt))-at) }
		return placed(c, shift(from), shift(to))
	}
	n := len(inserted(other))
	switch {
	case at < from || at == from && (number(c, 0) != insertText || !isEarlier):
		return placed(c, from+n, to+n)
	case number(c, 0) != insertText && at < to:
		return slices.Concat(placed(c, at+n, to+n), placed(c, from, at))
	}
	return []Command{c}
}

// placed moves a command to a range, of which an insert needs only the start.
func placed(c Command, from, to int) []Command {
	c = with(c, fromAt, float64(from))
	switch {
	case number(c, 0) == insertText:
		return []Command{c}
	case from < to:
		return []Command{with(c, toAt, float64(to))}
	}
	return nil
}
