package learn_test

import (
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// The model of editors in these files shares no code with the engine or the recipe language, so that it can judge them.

// A run keeps, deletes or inserts characters.
type run struct {
	keep, remove int
	insert       []rune
}

// A delta walks through a text, and keeps what it does not reach. A change is deltas, one after the other.
type (
	delta  []run
	change []delta
)

func (d delta) apply(text []rune) (after []rune) {
	for _, r := range d {
		after = append(append(after, text[:r.keep]...), r.insert...)
		text = text[r.keep+r.remove:]
	}
	return append(after, text...)
}

func (c change) apply(text []rune) []rune {
	for _, d := range c {
		text = d.apply(text)
	}
	return text
}

// add appends a run that does one thing, joining it to its like.
func (d delta) add(r run, insertsFirst bool) delta {
	last := len(d) - 1
	switch {
	case r.keep+r.remove+len(r.insert) == 0:
		return d
	case last < 0:
	case r.insert != nil && d[last].remove > 0 && insertsFirst:
		return append(slices.Clone(d[:last]).add(r, true), d[last])
	case r.keep > 0 && d[last].keep > 0 || r.remove > 0 && d[last].remove > 0 || r.insert != nil && d[last].insert != nil:
		d[last] = run{d[last].keep + r.keep, d[last].remove + r.remove, slices.Concat(d[last].insert, r.insert)}
		return d
	}
	return append(d, r)
}

// after returns d as it applies behind other. If it wins, its insertion goes first in a tie.
func (d delta) after(other delta, wins, insertsFirst bool) (moved delta) {
	mine, theirs := slices.Clone(d), slices.Clone(other)
	for len(mine) > 0 {
		switch m := &mine[0]; {
		case len(theirs) > 0 && theirs[0].insert != nil && (m.insert == nil || !wins):
			moved, theirs = moved.add(run{keep: len(theirs[0].insert)}, insertsFirst), theirs[1:]
		case m.insert != nil || len(theirs) == 0:
			moved, mine = moved.add(*m, insertsFirst), mine[1:]
		default:
			t := &theirs[0]
			n := min(m.keep+m.remove, t.keep+t.remove)
			if t.keep > 0 {
				moved = moved.add(run{keep: min(m.keep, n), remove: min(m.remove, n)}, insertsFirst)
			}
			if m.keep, m.remove = max(m.keep-n, 0), max(m.remove-n, 0); m.keep+m.remove == 0 {
				mine = mine[1:]
			}
			if t.keep, t.remove = max(t.keep-n, 0), max(t.remove-n, 0); t.keep+t.remove == 0 {
				theirs = theirs[1:]
			}
		}
	}
	return moved
}

// transform takes two changes to one text, of which the server took earlier first, and returns each as it applies behind the other.
func (p *protocol) transform(earlier, later change) (change, change) {
	earlier, later = slices.Clone(earlier), slices.Clone(later)
	for i := range earlier {
		for j := range later {
			earlier[i], later[j] = earlier[i].after(later[j], !p.laterWins, p.insertsFirst), later[j].after(earlier[i], p.laterWins, p.insertsFirst)
		}
	}
	return earlier, later
}

// count returns the length of a text in the protocol's unit.
func (p *protocol) count(text []rune) (n int) {
	for _, r := range text {
		switch p.unit {
		case "utf16":
			n += utf16.RuneLen(r)
		case "utf8":
			n += utf8.RuneLen(r)
		default:
			n++
		}
	}
	return n
}

// span reverses count.
func (p *protocol) span(text []rune, units int) (n int) {
	for ; units > 0 && n < len(text); n++ {
		units -= p.count(text[n : n+1])
	}
	check(units == 0, "a count is %d off the text", units)
	return n
}
