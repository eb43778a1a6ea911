package gsheets

import (
	"strconv"
	"strings"
)

// A formula has the steps that work it out, and the tokens that spell it.
const (
	formulaSteps  = 1
	formulaTokens = 2

	stepOperator  = 1
	stepReference = 4

	tokenText      = 2
	tokenReference = 3
	tokenName      = 4
	tokenNumber    = 5
	tokenComma     = 6
	tokenColumnEnd = 7
	tokenRowEnd    = 8
)

// isReference reports whether a formula is a reference and the equals sign.
func isReference(formula message) bool {
	steps := formula.child(formulaSteps)
	return len(steps.get(1).List()) == 2 && steps.item(1, 0).integer(1) == stepReference &&
		steps.item(1, 1).integer(1) == stepOperator && steps.item(1, 1).get(2).Text() == "="
}

// formulaText spells the formula of the cell at a place.
func formulaText(formula, references message, at place) string {
	var text strings.Builder
	byToken := map[int]message{}
	for _, reference := range references.children(1) {
		byToken[reference.integer(2)] = reference.child(1)
	}
	for _, token := range formula.child(formulaTokens).children(1) {
		// A token's field has the number of its type.
		switch kind := token.integer(1); kind {
		case tokenText, tokenName:
			text.WriteString(token.get(kind).Text())
		case tokenNumber:
			text.WriteString(token.get(kind).String())
		case tokenReference:
			text.WriteString(referenceText(byToken[token.integer(kind)], at))
		case tokenComma, tokenColumnEnd:
			text.WriteString(",")
		case tokenRowEnd:
			text.WriteString(";")
		}
	}
	return text.String()
}

// A reference has four bounds, and then a mask with four bits for each that say how it counts.
const (
	referenceMask  = 5
	referenceTab   = 6
	firstBoundBit  = 8
	boundIsOpen    = 0
	boundIsOffset  = 1
	lettersInTotal = 26
)

// referenceText spells a reference. Another tab shows by its id, since only the editor knows its name.
func referenceText(reference message, at place) string {
	if !reference.exists() {
		return "#REF!"
	}
	// The bounds are the first row, the one past the last, and the same for columns.
	bound := func(field, origin int, name func(int) string) string {
		n := reference.integer(field) - (field+1)%2
		switch reference.integer(referenceMask) >> (firstBoundBit + 4*(field-1)) & 15 {
		case boundIsOpen:
			return ""
		case boundIsOffset:
			return name(origin + n)
		}
		return "$" + name(n)
	}
	text := bound(3, at.column, columnName) + bound(1, at.row, rowName)
	if last := bound(4, at.column, columnName) + bound(2, at.row, rowName); last != text || !strings.ContainsAny(text, "0123456789") {
		text += ":" + last
	}
	if reference.has(referenceTab) {
		return "'gid=" + reference.get(referenceTab).Text() + "'!" + text
	}
	return text
}

func (p place) String() string { return columnName(p.column) + rowName(p.row) }

func rowName(row int) string { return strconv.Itoa(row + 1) }

func columnName(column int) string {
	if column < 0 {
		return ""
	}
	return columnName(column/lettersInTotal-1) + string(rune('A'+column%lettersInTotal))
}
