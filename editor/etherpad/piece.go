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
	// leastText is room for a few cells.
	leastText = 64
)

// pieceBytes leaves room for a short message that shares the request.
func (s *session) pieceBytes() int { return s.limit*15/16 - envelopeBytes }

func attributeBytes(pool *rawjson.Value, o op) int { return len(usedBy(pool, o).String()) }

// canBeCut reports whether each op of a changeset fits a piece, with its attributes.
func (s *session) canBeCut(c changeset, pool *rawjson.Value) bool {
	room, checked := s.pieceBytes()-opBytes-leastText, map[string]bool{}
	for _, o := range c.ops {
		if !checked[o.attribs] && len(o.attribs)+attributeBytes(pool, o) > room {
			return false
		}
		checked[o.attribs] = true
	}
	return true
}

// cutPiece returns as much of the end of a changeset as fits the room, and the
// rest, which applies after that. Going from the end keeps the rest's positions,
// and never puts text in front of a list marker, which the server would then delete.
func cutPiece(p part, room int) (piece, rest changeset) {
	ops, bankStart, counted := p.ops, len(p.bank), map[string]bool{}
	var tail []op
	for len(ops) > 0 {
		o := ops[len(ops)-1]
		if room -= opBytes + len(o.attribs); !counted[o.attribs] {
			room, counted[o.attribs] = room-attributeBytes(p.pool, o), true
		}
		taken := o
		if o.code == insert {
			text := p.bank[bankStart-o.units : bankStart]
			text, room = endThatFits(text, room, len(tail) == 0)
			taken.units, taken.lines = len(text), countLines(text)
		}
		if taken.units == 0 || room < 0 && len(tail) > 0 {
			break
		}
		tail, ops = append(tail, taken), ops[:len(ops)-1]
		if o.code == insert {
			bankStart -= taken.units
		}
		if taken.units < o.units {
			ops = append(slices.Clip(ops), spanOps(o.attribs, p.bank[bankStart-(o.units-taken.units):bankStart])...)
			break
		}
	}
	// A marker that is inserted waits for the newline in front of it.
	for n := len(tail) - 1; n > 0 && len(ops) > 0 && tail[n].code == insert && p.bank[bankStart] == listMarker; n-- {
		ops, bankStart, tail = append(slices.Clip(ops), tail[n]), bankStart+tail[n].units, tail[:n]
	}
	slices.Reverse(tail)

	var start, end assembler
	for _, o := range ops {
		if start.add(o); o.code != insert {
			end.add(op{code: keep, units: o.units, lines: o.lines})
		}
	}
	for _, o := range tail {
		end.add(o)
	}
	piece = changeset{oldLen: p.oldLen, ops: end.finish(), bank: p.bank[bankStart:], first: p.first}
	return piece, changeset{oldLen: piece.newLen(), ops: start.finish(), bank: p.bank[:bankStart], first: p.first}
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
func spanOps(attribs string, text []uint16) []op {
	whole := len(text)
	for whole > 0 && text[whole-1] != '\n' {
		whole--
	}
	return []op{{insert, whole, countLines(text), attribs}, {insert, len(text) - whole, 0, attribs}}
}
