package slides

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"inkveil/standin/ot"
)

// A Deck is a presentation. The zero value has no pages.
type Deck struct {
	// outline holds all the commands so far that are not about text.
	outline []Command
	// pages has the page of each shape that exists.
	pages  map[string]string
	texts  map[place]text
	merges []merge
}

type text struct {
	units []uint16
	// styles follow the edits of the text, but still name the cell that they were made in.
	styles []Command
}

type merge struct {
	head place
	size [2]int
}

// Apply runs all of a list or none. As in Slides, an edit of a shape that is gone does nothing.
func (d *Deck) Apply(commands []Command) error {
	next := Deck{slices.Clip(d.outline), map[string]string{}, map[place]text{}, slices.Clone(d.merges)}
	maps.Copy(next.pages, d.pages)
	maps.Copy(next.texts, d.texts)
	for _, c := range commands {
		if !isAboutText(c) {
			next.arrange(c)
		} else if err := next.edit(c); err != nil {
			return err
		}
	}
	*d = next
	return nil
}

func (d *Deck) edit(c Command) error {
	p := placeOf(c)
	if _, exists := d.pages[p.shape]; !exists {
		return nil
	}
	t, from, to, limit := d.texts[p], number(c, fromAt), number(c, toAt), len(d.texts[p].units)
	switch number(c, 0) {
	case insertText:
		to = from
	case styleText:
		limit++ // the implied last newline
	}
	if from < 0 || from > to || to > limit {
		return fmt.Errorf("%w: %v has %d units, and no range from %d to %d", ot.ErrOutOfRange, p, len(t.units), from, to)
	}
	if number(c, 0) == styleText {
		t.styles = append(slices.Clip(t.styles), c)
	} else {
		t.units = slices.Concat(t.units[:from], inserted(c), t.units[to:])
		t.styles, _ = Transform(t.stylesAt(p), []Command{c})
	}
	d.texts[p] = t
	return nil
}

func (t text) stylesAt(p place) (styles []Command) {
	for _, style := range t.styles {
		styles = append(styles, with(style, cellAt, p.wireCell()))
	}
	return styles
}

func (d *Deck) arrange(c Command) {
	d.outline = append(d.outline, c)
	switch id := member[string](c, 1); number(c, 0) {
	case addShape:
		d.pages[id] = member[string](c, 5)
	case addTable:
		d.pages[id] = member[string](c, 6)
	case deleteShapes:
		d.remove(func(shape, _ string) bool { return slices.Contains(member[[]any](c, 1), any(shape)) })
	case deletePage:
		d.remove(func(_, page string) bool { return strings.TrimSuffix(page, ":notes") == member[string](c, 4) })
	case mergeCells:
		area := member[[]any](c, 2)
		d.merges = append(d.merges, merge{placeOf(c), [2]int{number(area, 2), number(area, 3)}})
	case insertRow, deleteRow, insertColumn, deleteColumn:
		line, _ := lineChangeOf(c)
		d.changeLine(line)
	}
}

func (d *Deck) remove(picks func(shape, page string) bool) {
	maps.DeleteFunc(d.texts, func(p place, _ text) bool { return picks(p.shape, d.pages[p.shape]) })
	maps.DeleteFunc(d.pages, picks)
}

func (d *Deck) changeLine(line lineChange) {
	texts := map[place]text{}
	for p, t := range d.texts {
		if moved, isThere := line.move(p); isThere {
			texts[moved] = t
		}
	}
	for i, m := range d.merges {
		head, isThere := line.move(m.head)
		if offset := line.at - m.head.cell[line.axis]; m.head.shape == line.table && offset < m.size[line.axis] && (offset > 0 || !isThere) {
			d.merges[i].size[line.axis] += line.step
		}
		if isThere {
			d.merges[i].head = head
		} else if m.size[line.axis] > 1 {
			// A merged cell keeps its text when its first row or column goes.
			texts[m.head] = d.texts[m.head]
		}
	}
	d.texts = texts
	d.merges = slices.DeleteFunc(d.merges, func(m merge) bool { return m.size[line.axis] == 0 })
}

func (d *Deck) places() []place {
	return slices.SortedFunc(maps.Keys(d.texts), func(a, b place) int {
		return cmp.Or(strings.Compare(a.shape, b.shape), slices.Compare(a.cell[:], b.cell[:]))
	})
}

// Snapshot returns two chunks: the pages and shapes, and then each text in one insert, with its styles.
func (d *Deck) Snapshot() [][]Command {
	texts := []Command{}
	for _, p := range d.places() {
		t := d.texts[p]
		if len(t.units) > 0 {
			texts = append(texts, Command{float64(insertText), p.shape, p.wireCell(), 0.0, ot.String(t.units)})
		}
		texts = append(texts, t.stylesAt(p)...)
	}
	return [][]Command{append([]Command{}, d.outline...), texts}
}

// Export returns every text, each with a newline, in the order of their ids and cells.
func (d *Deck) Export() string {
	var all strings.Builder
	for _, p := range d.places() {
		if units := d.texts[p].units; len(units) > 0 {
			all.WriteString(ot.String(units) + "\n")
		}
	}
	return all.String()
}
