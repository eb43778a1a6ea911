package gsheets

import (
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// maxFormulas is how many formulas of one command are offered. Many cells can share a long one.
const maxFormulas = 1000

// Typed returns the cells of a row with tabs between them, so that they can be pasted back.
func (*model) Typed(commands *rawjson.Value) string {
	var lines []string
	for kind, command := range commandsIn(commands) {
		body := bodyOf(command)
		if !holdsCells(kind) {
			lines = append(lines, wordsIn(body)...)
			continue
		}
		var rows [][]string
		var last place
		var notes []string
		for at, cell := range cellsOf(kind, body) {
			if rows == nil || at.row != last.row {
				rows = append(rows, nil)
			}
			typed, _ := readValue(cell.child(cellValue))
			if last = at; typed.Kind != 0 {
				rows[len(rows)-1] = append(rows[len(rows)-1], display(typed))
			} else {
				rows[len(rows)-1] = append(rows[len(rows)-1], "")
			}
			notes = append(notes, cell.get(cellNote).Text(), cell.get(cellLink).Text())
		}
		for _, row := range rows {
			lines = append(lines, strings.TrimRight(strings.Join(row, "\t"), "\t"))
		}
		lines = slices.Concat(lines, notes, computedIn(kind, body))
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

// computedIn returns what was typed into the parts of a command that may be refused.
func computedIn(kind int, body message) (lines []string) {
	if !holdsCells(kind) {
		return wordsIn(body)
	}
	tables := tablesOf(kind, body)
	for at, cell := range cellsOf(kind, body) {
		if cell.has(cellFormula) && len(lines) < maxFormulas {
			var references message
			if cell.has(cellReferences) {
				references = tables.item(tableOfReferences, cell.integer(cellReferences))
			}
			lines = append(lines, at.String()+": "+formulaText(tables.item(tableOfFormulas, cell.integer(cellFormula)), references, at))
		}
	}
	return append(lines, wordsIn(tables.child(tableOfValidations))...)
}

// wordsIn returns, once each, the strings in a message that are no ids, and the numbers in its values.
func wordsIn(m message) (words []string) {
	seen := map[string]bool{"": true, "=": true}
	var walk func(*rawjson.Value)
	walk = func(v *rawjson.Value) {
		word := v.Text()
		if google.IsGenerated(word) || isSignature(word) {
			word = ""
		}
		if inner := (message{v, m.spelling}); inner.integer(valueType) == typeNumber && inner.has(valueNumber) && !inner.has(valueText) {
			if typed, ok := readValue(inner); ok {
				word = display(typed)
			}
		}
		if !seen[word] {
			seen[word], words = true, append(words, word)
		}
		if v != nil {
			for _, item := range v.Items {
				walk(item)
			}
		}
	}
	walk(m.v)
	return words
}

// isSignature matches the summary that a formula of one reference carries.
var isSignature = screen.Whole(`R\d{1,3}\]S`)
