// Package slides is the stand-in's model of a presentation. Start with Deck and Transform.
//
// Each shape and each table cell has a text of its own. Positions count UTF-16
// units from 0, and ranges leave out their end.
package slides

import (
	"slices"

	"inkveil/standin/ot"
)

// A Command is a JSON array that starts with its type. It is never changed in place.
type Command = []any

// List and Nothing are the types of a list of commands, and of one that changes nothing.
const (
	List    = 4
	Nothing = 20
)

const (
	deleteShapes = 0
	addShape     = 3
	deletePage   = 13
	insertText   = 15
	deleteText   = 16
	styleText    = 17
	addTable     = 22
	insertRow    = 23
	deleteRow    = 24
	insertColumn = 25
	deleteColumn = 26
	mergeCells   = 31
)

// The members of the commands about text, after their type.
const (
	shapeAt = 1 + iota
	cellAt
	fromAt
	toAt
	textAt = toAt
)

// member returns the zero value for what is missing or of another type.
func member[T any](c []any, i int) (value T) {
	if i < len(c) {
		value, _ = c[i].(T)
	}
	return value
}

func number(c []any, i int) int { return int(member[float64](c, i)) }

func with(c Command, i int, value any) Command {
	c = slices.Clone(c)
	c[i] = value
	return c
}

func isAboutText(c Command) bool {
	return insertText <= number(c, 0) && number(c, 0) <= styleText && len(c) > toAt
}

func inserted(c Command) []uint16 { return ot.Units(member[string](c, textAt)) }

// A place is a text. The cell of a shape's own is noCell.
type place struct {
	shape string
	cell  [2]int
}

var noCell = [2]int{-1, -1}

func placeOf(c Command) place {
	p := place{member[string](c, shapeAt), noCell}
	if cell := member[[]any](c, cellAt); cell != nil {
		p.cell = [2]int{number(cell, 0), number(cell, 1)}
	}
	return p
}

func (p place) wireCell() any {
	if p.cell == noCell {
		return nil
	}
	return []any{float64(p.cell[0]), float64(p.cell[1])}
}

// A lineChange inserts or deletes one row or column of a table.
type lineChange struct {
	table string
	// axis is 0 for a row and 1 for a column, and step is 1 or -1.
	axis, at, step int
}

func lineChangeOf(c Command) (lineChange, bool) {
	n := number(c, 0) - insertRow
	return lineChange{member[string](c, 1), n / 2, number(c, 2), 1 - n%2*2}, 0 <= n && n <= deleteColumn-insertRow
}

// move returns where a text is afterwards, and whether it is still there.
func (l lineChange) move(p place) (place, bool) {
	if p.shape != l.table || p.cell[l.axis] < l.at {
		return p, true
	}
	isDeleted := l.step < 0 && p.cell[l.axis] == l.at
	p.cell[l.axis] += l.step
	return p, !isDeleted
}
