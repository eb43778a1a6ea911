package etherpad

// A cursor reads a changeset's ops in pieces. At the end, op is zero.
type cursor struct {
	op
	ops   []op
	bank  []uint16
	first string
}

func newCursor(c changeset) *cursor {
	at := &cursor{ops: c.ops, bank: c.bank, first: c.first}
	at.take(op{})
	return at
}

// take moves on by the length of piece, and returns that much of the current op.
func (c *cursor) take(piece op) op {
	taken := op{c.code, piece.units, piece.lines, c.attribs}
	if c.code == insert {
		c.bank = c.bank[piece.units:]
	}
	c.units, c.lines = c.units-piece.units, c.lines-piece.lines
	if c.units <= 0 {
		c.op = op{}
		if len(c.ops) > 0 {
			c.op, c.ops = c.ops[0], c.ops[1:]
		}
	}
	return taken
}

// precedes reports whether c's insertion goes before a later one at the same
// place. Etherpad looks at the attributes and then for a leading newline;
// encryption leaves both alone, so the editor and the server agree.
func (c *cursor) precedes(later *cursor) bool {
	if first := c.has(c.first); first != later.has(later.first) {
		return first
	}
	return c.bank[0] != '\n' || later.bank[0] == '\n'
}

// follow returns what the server makes of ours once earlier has been applied.
// Both must be for the same text. Conflicts between attributes move no text,
// and are not resolved.
func follow(earlier, ours changeset) changeset { return rebase(earlier, ours, (*cursor).precedes) }

// precede is the other half of follow: earlier, as it applies once ours has been.
func precede(earlier, ours changeset) changeset {
	return rebase(ours, earlier, func(ours, earlier *cursor) bool { return !earlier.precedes(ours) })
}

func rebase(onto, c changeset, goesFirst func(theirs, mine *cursor) bool) changeset {
	var out assembler
	for theirs, mine := newCursor(onto), newCursor(c); mine.code != 0; {
		switch {
		case theirs.code == insert && (mine.code != insert || goesFirst(theirs, mine)):
			inserted := theirs.take(theirs.op)
			out.add(op{code: keep, units: inserted.units, lines: inserted.lines})
		case mine.code == insert || theirs.code == 0:
			out.add(mine.take(mine.op))
		default:
			piece := mine.op
			if theirs.units < mine.units {
				piece = theirs.op
			}
			if taken := mine.take(piece); theirs.take(piece).code == keep {
				out.add(taken)
			}
		}
	}
	return changeset{oldLen: onto.newLen(), ops: out.finish(), bank: c.bank, first: c.first}
}
