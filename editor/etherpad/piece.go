package etherpad

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

const (
	// symbolBytes is the size of a unit of ciphertext in UTF-8. A control code is escaped to twice that.
	symbolBytes = 3
	// opBytes is the most that an op's numbers take, were it cut in two.
	opBytes = 16
	// envelopeBytes is room for all of a piece's message but its ops and their attributes.
	envelopeBytes = 256
	listMarker    = '*'
	// leastText is room for a few cells.
	leastText = 64
)

// pieceBytes leaves room for a short message that shares the request.
func (s *session) pieceBytes() int { return s.limit*15/16 - envelopeBytes }

func attributeBytes(pool *rawjson.Value, o op) int { return len(usedBy(pool, o).String()) }

// canBeCut reports whether each op of a changeset fits a piece, with its attributes.
func (s *session) canBeCut(c changeset) bool {
	room, checked := s.pieceBytes()-opBytes-leastText, map[string]bool{}
	for _, o := range c.Ops {
		if !checked[o.Attribs] && len(o.Attribs)+attributeBytes(c.Pool, o) > room {
			return false
		}
		checked[o.Attribs] = true
	}
	return true
}

// cutPiece returns as much of the end of a changeset as fits the room, and the
// rest, which applies after that. Going from the end keeps the rest's positions,
// and never puts text in front of a list marker, which the server would then delete.
func cutPiece(p changeset, room int) (piece, rest changeset) {
	ops, bankStart, counted := p.Ops, len(p.Bank), map[string]bool{}
	var tail []op
	for len(ops) > 0 {
		o := ops[len(ops)-1]
		if room -= opBytes + len(o.Attribs); !counted[o.Attribs] {
			room, counted[o.Attribs] = room-attributeBytes(p.Pool, o), true
		}
		taken := o
		if o.Kind == insert {
			text := p.Bank[bankStart-o.Units : bankStart]
			text, room = endThatFits(text, room, len(tail) == 0)
			taken.Units, taken.Lines = len(text), countLines(text)
		}
		if taken.Units == 0 || room < 0 && len(tail) > 0 {
			break
		}
		tail, ops = append(tail, taken), ops[:len(ops)-1]
		if o.Kind == insert {
			bankStart -= taken.Units
		}
		if taken.Units < o.Units {
			ops = append(slices.Clip(ops), spanOps(o, p.Bank[bankStart-(o.Units-taken.Units):bankStart])...)
			break
		}
	}
	// A marker that is inserted waits for the newline in front of it.
	for n := len(tail) - 1; n > 0 && len(ops) > 0 && tail[n].Kind == insert && p.Bank[bankStart] == listMarker; n-- {
		ops, bankStart, tail = append(slices.Clip(ops), tail[n]), bankStart+tail[n].Units, tail[:n]
	}
	slices.Reverse(tail)

	start, end := newAssembler(), newAssembler()
	for _, o := range ops {
		if start.Add(o); o.Kind != insert {
			end.Add(op{Kind: keep, Units: o.Units, Lines: o.Lines})
		}
	}
	for _, o := range tail {
		end.Add(o)
	}
	piece = changeset{OldLen: p.OldLen, Ops: end.Finish(), Bank: p.Bank[bankStart:], Pool: p.Pool}
	return piece, changeset{OldLen: piece.NewLen(), Ops: start.Finish(), Bank: p.Bank[:bankStart], Pool: p.Pool}
}

// endThatFits returns the last whole cells of a text that fit the room, at least one if they must, and the room left.
func endThatFits(text []uint16, room int, atLeastOne bool) ([]uint16, int) {
	start, left := len(text), room
	for at := len(text) - 1; at >= 0; at-- {
		if room -= symbolBytes; text[at] < ' ' {
			room -= symbolBytes
		}
		if room < 0 && (start < len(text) || !atLeastOne) {
			break
		}
		if opensCell(text, at) {
			start, left = at, room
		}
	}
	return text[start:], left
}

func opensCell(text []uint16, at int) bool {
	for lead := max(0, at-cipher.CellUnits+1); lead < at; lead++ {
		if lead+cipher.CellLen(text[lead:]) > at {
			return false
		}
	}
	return true
}

func countLines(text []uint16) (lines int) {
	for _, unit := range text {
		if unit == '\n' {
			lines++
		}
	}
	return lines
}

// spanOps returns the ops that insert a text: its whole lines, and the rest.
func spanOps(like op, text []uint16) []op {
	whole := len(text)
	for whole > 0 && text[whole-1] != '\n' {
		whole--
	}
	lines, rest := like, like
	lines.Units, lines.Lines, rest.Units, rest.Lines = whole, countLines(text), len(text)-whole, 0
	return []op{lines, rest}
}
