// Package sheets is the stand-in's model of a spreadsheet. Start with Book.
//
// It computes nothing, and its rows and columns never move. Of two changes to a cell, the later stays.
package sheets

import (
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"inkveil/standin/ot"
)

// List and Nothing are the types of a list of commands, and of one that changes nothing.
const (
	List    = 4444216
	Nothing = 14830763
)

const (
	fillRange = 21299578
	setCells  = 25813757
	addTab    = 21350203
	renameTab = 26812461
)

// Rows and Columns are the size of every tab.
const (
	Rows    = 1000
	Columns = 26
)

// A slot is a part of a cell. Its field holds an index if it has a table, which is a field of the command's tables.
type slot struct{ field, bit, table int }

var (
	valueSlot = slot{3, 0, 0}
	// After the value: format, formula, its references, its result, validation, link, note and link runs.
	slots = []slot{valueSlot, {6, 1, 2}, {4, 2, 1}, {5, 3, 3}, {7, 4, 0}, {21, 9, 4}, {24, 17, 0}, {20, 18, 0}, {27, 22, 0}}
)

type address struct {
	tab         string
	row, column int
}

// A Tab is one grid of a book.
type Tab struct{ ID, Name string }

// A Book is a spreadsheet. The zero value has no tabs.
type Book struct {
	tabs  []Tab
	cells map[address]map[slot]any
	// others are the commands that it only keeps.
	others []Command
}

// Tabs returns the tabs, in the order that they were added.
func (b *Book) Tabs() []Tab { return slices.Clone(b.tabs) }

// Apply runs all of a list or none.
func (b *Book) Apply(commands []Command) error {
	next := Book{b.Tabs(), map[address]map[slot]any{}, slices.Clip(b.others)}
	maps.Copy(next.cells, b.cells)
	for _, c := range commands {
		kind, m, err := read(c)
		switch {
		case err != nil:
		case kind == fillRange:
			err = next.set(m.get(1), m.get(3), func(int) any { return m.get(2) })
		case kind == setCells:
			cells := messageOf(m.get(4))
			err = next.set(m.get(1), m.get(2), func(i int) any { return cells.get(i + 1) })
		case kind == addTab:
			next.tabs = append(next.tabs, Tab{ID: m.text(3)})
			err = next.name(m.text(3), m.get(4))
		case kind == renameTab:
			err = next.name(m.text(1), m.get(2))
		default:
			next.others = append(next.others, c)
		}
		if err != nil {
			return err
		}
	}
	*b = next
	return nil
}

func (b *Book) find(id string) int {
	return slices.IndexFunc(b.tabs, func(tab Tab) bool { return tab.ID == id })
}

func (b *Book) name(id string, properties any) error {
	const maxUnits = 100
	for _, property := range listOf(messageOf(properties).get(1)) {
		name := messageOf(property).text(3)
		if name == "" {
			continue
		}
		isTaken := slices.ContainsFunc(b.tabs, func(tab Tab) bool { return tab.ID != id && tab.Name == name })
		if b.find(id) < 0 || isTaken || len(ot.Units(name)) > maxUnits {
			return fmt.Errorf("%w: tab %q must exist, and needs a name of its own of at most %d units", ot.ErrInvalid, id, maxUnits)
		}
		b.tabs[b.find(id)].Name = name
	}
	return nil
}

// set changes the cells of a range, which are counted row by row.
func (b *Book) set(area, tables any, changeAt func(i int) any) error {
	r := messageOf(area)
	tab, top, bottom, left, right := r.text(1), r.number(2), r.number(3), r.number(4), r.number(5)
	if b.find(tab) < 0 || min(top, left, bottom-top, right-left) < 0 || bottom > Rows || right > Columns {
		return fmt.Errorf("%w: there is no range %v", ot.ErrOutOfRange, area)
	}
	for i := range (bottom - top) * (right - left) {
		at, change := address{tab, top + i/(right-left), left + i%(right-left)}, messageOf(changeAt(i))
		cell := map[slot]any{}
		for _, s := range slots {
			content := b.cells[at][s]
			switch {
			case change.number(2)>>s.bit&1 == 1 && s.table != 0:
				content = messageOf(messageOf(tables).get(s.table)).get(change.number(s.field) + 1)
			case change.number(2)>>s.bit&1 == 1:
				content = change.get(s.field)
			case change.number(1)>>s.bit&1 == 1:
				content = nil
			}
			if content != nil {
				cell[s] = content
			}
		}
		if b.cells[at] = cell; len(cell) == 0 {
			delete(b.cells, at)
		}
	}
	return nil
}

// Outline returns the commands for all but the cells.
func (b *Book) Outline() []Command {
	outline := []Command{}
	for i, tab := range b.tabs {
		properties := []any{message{"1": []any{[]any{0, 0, tab.Name}}}}
		outline = append(outline, write(addTab, i, 0, tab.ID, properties, Rows, Columns))
	}
	return append(outline, b.others...)
}

// extent returns how many rows and columns of a tab are in use.
func (b *Book) extent(tab string) (rows, columns int) {
	for at := range b.cells {
		if at.tab == tab {
			rows, columns = max(rows, at.row+1), max(columns, at.column+1)
		}
	}
	return rows, columns
}

// Cells returns the command for a tab's rows from top to before bottom, or none if no row from top on is in use.
func (b *Book) Cells(tab string, top, bottom int) []Command {
	rows, columns := b.extent(tab)
	if bottom = min(bottom, rows); top >= bottom {
		return []Command{}
	}
	var cells []any
	var tables [4][]any
	for i := range (bottom - top) * columns {
		cell, fields, mask := b.cells[address{tab, top + i/columns, i % columns}], message{}, 0
		for _, s := range slots {
			content, isSet := cell[s]
			if !isSet {
				continue
			}
			if s.table != 0 {
				tables[s.table-1] = append(tables[s.table-1], content)
				content = len(tables[s.table-1]) - 1
			}
			mask |= 1 << s.bit
			fields["2"], fields[strconv.Itoa(s.field)] = mask, content
		}
		if cells = append(cells, []any{}); mask != 0 {
			cells[i] = []any{fields}
		}
	}
	return []Command{write(setCells, []any{tab, top, bottom, 0, columns}, tables, nil, cells)}
}

// Snapshot returns the outline, and then a chunk for each tab.
func (b *Book) Snapshot() [][]Command {
	chunks := [][]Command{b.Outline()}
	for _, tab := range b.tabs {
		chunks = append(chunks, b.Cells(tab.ID, 0, Rows))
	}
	return chunks
}

// Values returns the first tab's values as text, without their formats.
func (b *Book) Values() [][]string {
	rows, columns := b.extent(b.tabs[0].ID)
	values := make([][]string, rows)
	for i := range rows * columns {
		value := messageOf(b.cells[address{b.tabs[0].ID, i / columns, i % columns}][valueSlot])
		shown := value.text(2)
		if n, isNumber := value.get(3).(float64); isNumber {
			shown = strconv.FormatFloat(n, 'f', -1, 64)
		} else if value.get(4) != nil {
			shown = strings.ToUpper(strconv.FormatBool(value.number(4) == 1))
		}
		values[i/columns] = append(values[i/columns], shown)
	}
	return values
}

// Export returns the first tab as CSV.
func (b *Book) Export() string {
	var file strings.Builder
	writer := csv.NewWriter(&file)
	writer.UseCRLF = true
	_ = writer.WriteAll(b.Values()) // A Builder does not fail.
	return strings.TrimSuffix(file.String(), "\r\n")
}
