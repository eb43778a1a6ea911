package engine

import "slices"

// A Dialect is how one editor and its server merge edits.
type Dialect struct {
	// Late is the Assembler's.
	Late byte
	// Precedes reports whether an insertion goes before one at the same place that reached
	// the server after it. It must answer alike for plaintext and ciphertext. Nil means that nobody knows.
	Precedes func(earlier, later Insertion) bool
	// Quotes means that the server checks deleted text, or a hash of all of it.
	Quotes bool
}

// An Insertion is all that may settle a tie.
type Insertion struct{ WinsTies, OpensWithNewline bool }

// EarlierFirst is a Dialect.Precedes.
func EarlierFirst(_, _ Insertion) bool { return true }

// LaterFirst is the other.
func LaterFirst(_, _ Insertion) bool { return false }

// A cursor reads a delta's ops in pieces. At the end, Op is zero.
type cursor struct {
	Op
	ops  []Op
	bank []uint16
}

func newCursor(d Delta) *cursor {
	at := &cursor{ops: d.Ops, bank: d.Bank}
	at.take(Op{})
	return at
}

// take moves on by the length of piece, and returns that much of the current op.
func (c *cursor) take(piece Op) Op {
	taken := c.sized(piece.Units, piece.Lines)
	if c.Kind == Insert {
		c.bank = c.bank[piece.Units:]
	}
	c.Units, c.Lines = c.Units-piece.Units, c.Lines-piece.Lines
	if c.Units <= 0 {
		c.Op = Op{}
		if len(c.ops) > 0 {
			c.Op, c.ops = c.ops[0], c.ops[1:]
		}
	}
	return taken
}

func (dialect Dialect) precedes(earlier, later *cursor) bool {
	return dialect.Precedes == nil ||
		dialect.Precedes(Insertion{earlier.WinsTies, earlier.bank[0] == '\n'}, Insertion{later.WinsTies, later.bank[0] == '\n'})
}

// Transform takes two changes to one text, of which the server applied earlier first. It returns
// each as it applies after the other. Conflicts between attributes move no text, and are not resolved.
func (dialect Dialect) Transform(earlier, later Change) (earlierAfter, laterAfter Change) {
	earlier, later = slices.Clone(earlier), slices.Clone(later)
	follows := func(later, earlier *cursor) bool { return !dialect.precedes(earlier, later) }
	for i := range earlier {
		for j := range later {
			earlier[i], later[j] = dialect.rebase(later[j], earlier[i], follows), dialect.rebase(earlier[i], later[j], dialect.precedes)
		}
	}
	return earlier, later
}

func (dialect Dialect) rebase(onto, delta Delta, goesFirst func(theirs, mine *cursor) bool) Delta {
	out := Assembler{Late: dialect.Late}
	for theirs, mine := newCursor(onto), newCursor(delta); mine.Kind != 0; {
		switch {
		case theirs.Kind == Insert && (mine.Kind != Insert || goesFirst(theirs, mine)):
			inserted := theirs.take(theirs.Op)
			out.Add(Op{Kind: Keep, Units: inserted.Units, Lines: inserted.Lines})
		case mine.Kind == Insert || theirs.Kind == 0:
			out.Add(mine.take(mine.Op))
		default:
			piece := mine.Op
			if theirs.Units < mine.Units {
				piece = theirs.Op
			}
			if taken := mine.take(piece); theirs.take(piece).Kind == Keep {
				out.Add(taken)
			}
		}
	}
	delta.OldLen, delta.Ops = onto.NewLen(), out.Finish()
	return delta
}
