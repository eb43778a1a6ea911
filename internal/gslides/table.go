package gslides

import (
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
)

// A place is a row and a column, or a count of each.
type place [2]int

// An axis is an index into a place.
type axis int

const (
	rows axis = iota
	columns
)

func readPlace(row, column *rawjson.Value) (place, bool) {
	r, hasRow := row.Int()
	c, hasColumn := column.Int()
	return place{r, c}, hasRow && hasColumn
}

func readCell(v *rawjson.Value) (place, bool) { return readPlace(v.At(0), v.At(1)) }

func (p place) String() string { return strconv.Itoa(p[rows]) + "," + strconv.Itoa(p[columns]) }

func parsePlace(spelt string) (p place) {
	row, column, _ := strings.Cut(spelt, ",")
	p[rows], _ = strconv.Atoi(row)
	p[columns], _ = strconv.Atoi(column)
	return p
}

func (p place) nameIn(table string) string { return table + cellSign + p.String() }

// A merge moves no text: the editor does that itself. But it decides which text a deleted line takes along.
type merge struct{ head, size place }

func (m merge) nameIn(table string) string {
	return table + mergeSign + m.head.String() + "+" + m.size.String()
}

func (d deck) mergeName(v *rawjson.Value) (string, bool) {
	head, hasHead := readCell(v.At(2))
	size, hasSize := readPlace(v.At(2).At(2), v.At(2).At(3))
	return merge{head, size}.nameIn(d.shapeName(v.At(1))), hasHead && hasSize
}

func (d deck) merge(v *rawjson.Value) bool {
	name, ok := d.mergeName(v)
	d.mark(name)
	return ok
}

func (d deck) unmerge(v *rawjson.Value) bool {
	name, ok := d.mergeName(v)
	d.Delete(name)
	return ok
}

func (a axis) insert(d deck, v *rawjson.Value) bool { return a.shift(d, v, 1) }

func (a axis) remove(d deck, v *rawjson.Value) bool { return a.shift(d, v, -1) }

// shift renumbers the cells of a table for a line that comes or goes.
func (a axis) shift(d deck, v *rawjson.Value, by int) bool {
	table := d.shapeName(v.At(1))
	line, ok := v.At(2).Int()
	if !ok {
		return false
	}
	survivors := a.shiftMerges(d, table, line, by)
	names := map[string]string{}
	for _, spelt := range d.after(table + cellSign) {
		at := parsePlace(spelt)
		moved := at
		moved[a] += by
		switch {
		case at[a] < line || survivors[at]:
		case by < 0 && (at[a] == line || survivors[moved]):
			d.Delete(at.nameIn(table))
		default:
			names[at.nameIn(table)] = moved.nameIn(table)
		}
	}
	d.Rename(names)
	return true
}

// shiftMerges returns the heads that outlive their line. Each takes the place of the cell that it covered in the next.
func (a axis) shiftMerges(d deck, table string, line, by int) (survivors map[place]bool) {
	survivors = map[place]bool{}
	var kept []merge
	for _, spelt := range d.after(table + mergeSign) {
		head, size, _ := strings.Cut(spelt, "+")
		m := merge{parsePlace(head), parsePlace(size)}
		d.Delete(m.nameIn(table))
		switch {
		case line < m.head[a] || line == m.head[a] && by > 0:
			m.head[a] += by
		case line < m.head[a]+m.size[a]:
			m.size[a] += by
			survivors[m.head] = line == m.head[a] && m.size[a] > 0
		}
		if m.size[rows]*m.size[columns] > 1 {
			kept = append(kept, m)
		}
	}
	for _, m := range kept {
		d.mark(m.nameIn(table))
	}
	return survivors
}
