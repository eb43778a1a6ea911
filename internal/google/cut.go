package google

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// EndsInsideCell reports whether a stored text stops before its last cell is whole.
func EndsInsideCell(text string) bool {
	const symbolBytes = 3
	last := text[max(0, len(text)-(cipher.CellUnits-1)*symbolBytes):]
	return slices.ContainsFunc(rawjson.ToUnits(last), cipher.IsLead)
}

// HandBack takes two insertions of a snapshot, of which head EndsInsideCell. If tail goes
// on where head stops, it completes that cell from the start of tail and reports so.
func HandBack(head, tail *editor.Edit) bool {
	if head.At+len(head.Insert) != tail.At {
		return false
	}
	start := len(head.Insert) - 1
	for !cipher.IsLead(head.Insert[start]) {
		start--
	}
	cell := slices.Concat(head.Insert[start:], tail.Insert[:min(len(tail.Insert), cipher.CellUnits)])
	moved := start + cipher.CellLen(cell) - len(head.Insert)
	if moved <= 0 {
		return false
	}
	head.Insert = append(head.Insert, tail.Insert[:moved]...)
	tail.At, tail.Insert = tail.At+moved, tail.Insert[moved:]
	return true
}
