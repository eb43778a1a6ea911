package google

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

// Cuts moves units between the consecutive insertions of a snapshot, so that none ends inside
// a cell. It holds the last insertion into each text: clear it where another command changes one.
type Cuts map[string]insertion

// An insertion is a command's position and text.
type insertion struct{ at, text *rawjson.Value }

// Mend takes the next insertion into a text, which it may leave empty.
func (c Cuts) Mend(name string, at, text *rawjson.Value) {
	next := insertion{at, text}
	if last := c[name]; !endsInsideCell(last.text.Text()) || !last.completeFrom(next) || text.Text() != "" {
		c[name] = next
	}
}

func endsInsideCell(text string) bool {
	const symbolBytes = 3
	last := text[max(0, len(text)-(cipher.CellUnits-1)*symbolBytes):]
	return slices.ContainsFunc(rawjson.ToUnits(last), cipher.IsLead)
}

// completeFrom takes the rest of its last cell from an insertion that goes on where it stops, and reports whether it did.
func (i insertion) completeFrom(next insertion) bool {
	head, tail := i.text.Units(), next.text.Units()
	at, hasPosition := i.at.Int()
	if end, hasEnd := next.at.Int(); !hasPosition || !hasEnd || at+len(head) != end {
		return false
	}
	start := len(head) - 1
	for !cipher.IsLead(head[start]) {
		start--
	}
	cell := slices.Concat(head[start:], tail[:min(len(tail), cipher.CellUnits)])
	moved := start + cipher.CellLen(cell) - len(head)
	if moved <= 0 {
		return false
	}
	*i.text, *next.text = *rawjson.NewUnits(append(head, tail[:moved]...)), *rawjson.NewUnits(tail[moved:])
	SetInt(next.at, at+len(head)+moved)
	return true
}
