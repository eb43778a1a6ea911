package gsheets

import "iter"

// The tables that the cells of a command share.
const (
	tableOfFormulas    = 1
	tableOfFormats     = 2
	tableOfReferences  = 3
	tableOfValidations = 4
	tableOfCells       = 6
	tableOfIndices     = 7
	tableOfRows        = 8
	tableOfColumns     = 9
)

// The fields of a range.
const (
	rangeRow       = 2
	rangeColumn    = 4
	rangeEndColumn = 5
)

// A place counts from 0.
type place struct{ row, column int }

// tablesField says where each command that holds cells has its tables.
var tablesField = map[int]int{setRange: 3, setCells: 2, pasteCells: 2, reorder: 6}

func holdsCells(kind int) bool { return tablesField[kind] != 0 }

func tablesOf(kind int, body message) message {
	if holdsCells(kind) {
		return body.child(tablesField[kind])
	}
	return message{}
}

// cellsOf yields each cell that a command spells out, with the first place that it is for.
func cellsOf(kind int, body message) iter.Seq2[place, message] {
	return func(yield func(place, message) bool) {
		more := true
		give := func(at place, cell message) { more = more && (!cell.exists() || yield(at, cell)) }
		positioned := func(parent message, field int) {
			for _, p := range parent.children(field) {
				give(place{p.integer(1), p.integer(2)}, p.child(3))
			}
		}

		area := body.child(1)
		corner := place{area.integer(rangeRow), area.integer(rangeColumn)}
		switch kind {
		case setRange:
			give(corner, body.child(2))
		case setCells:
			positioned(body, 3)
			width := max(1, area.integer(rangeEndColumn)-corner.column)
			for i, cell := range body.children(4) {
				give(place{corner.row + i/width, corner.column + i%width}, cell)
			}
		case pasteCells:
			for _, part := range body.children(1) {
				positioned(part, 3)
			}
		case reorder:
			positioned(body, 5)
		}

		tables := tablesOf(kind, body)
		firstUse := map[int]int{}
		for use, index := range tables.get(tableOfIndices).List() {
			n, _ := index.Int()
			if _, isUsed := firstUse[n]; !isUsed {
				firstUse[n] = use
			}
		}
		for i, cell := range tables.children(tableOfCells) {
			use, isIndexed := firstUse[i]
			if !isIndexed {
				use = i
			}
			row, _ := tables.get(tableOfRows).At(use).Int()
			column, _ := tables.get(tableOfColumns).At(use).Int()
			give(place{row, column}, cell)
		}
	}
}
