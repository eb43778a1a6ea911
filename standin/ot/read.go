package ot

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
)

// tab returns an empty tab for an id that the document does not have.
func (d *Document) tab(id string) *tab {
	if t, exists := d.tabs[cmp.Or(id, FirstTab)]; exists {
		return t
	}
	return newTab()
}

// Tabs lists the tabs' ids in the order in which an editor shows them.
func (d *Document) Tabs() []string { return slices.Clone(d.order) }

// Title returns a tab's title, or "".
func (d *Document) Title(tab string) string { return d.tab(tab).properties.text(titleKey) }

// Len returns the number of units in a tab, without its last newline.
func (d *Document) Len(tab string) int { return len(d.tab(tab).text) }

// Units returns a copy of a tab's text. Position 1 is at index 0.
func (d *Document) Units(tab string) []uint16 { return slices.Clone(d.tab(tab).text) }

// Text is Units as a string.
func (d *Document) Text(tab string) string { return String(d.tab(tab).text) }

// Marks is everything that is attached to one position. Equal marks give equal
// maps. A key is the command that attached it, without positions, such as
// {"ty":"as","st":"text"}, {"ty":"te","id":"kix.1"}, {"ty":"iss"} or
// {"ty":"msfd"}. Its value is the merged "sm" or the "sugid", as JSON, or "".
type Marks map[string]string

// Marks returns the marks at a position from 0 to Len+1, and nil elsewhere.
func (d *Document) Marks(tab string, position int) Marks {
	t := d.tab(tab)
	if position < 0 || position >= len(t.marks) {
		return nil
	}
	return Marks(maps.Clone(d.palette.sets[t.marks[position]]))
}

// Style returns the merged "sm" of a style type as JSON with sorted keys, or
// "" if no such style covers the position.
func (m Marks) Style(styleType string) string { return m[styleLayer("as", styleType, "")] }

// An Entity is an object, such as an image, that a unit of text stands for.
type Entity struct {
	ID, Type   string
	Properties json.RawMessage
	Position   int // the first that it is tethered to, or 0
}

// Entities lists a tab's entities by id.
func (d *Document) Entities(tab string) []Entity {
	t := d.tab(tab)
	layers := d.palette.runs(t.marks)
	var entities []Entity
	for _, id := range slices.Sorted(maps.Keys(t.entities)) {
		entity := Entity{ID: id, Type: t.entities[id].text("et"), Properties: slices.Clone(t.entities[id].get("epm"))}
		if runs := layers[tetherLayer(id)]; runs != nil {
			entity.Position = runs[0].start
		}
		entities = append(entities, entity)
	}
	return entities
}

// Snapshot returns commands that build the document from nothing, with merged
// inserts. Equal documents have equal snapshots.
func (d *Document) Snapshot() []Command {
	var commands []Command
	others := slices.DeleteFunc(d.Tabs(), func(id string) bool { return id == FirstTab })
	for _, id := range append([]string{FirstTab}, others...) {
		commands = append(commands, commandsOf(d.opening(id))...)
		for _, e := range d.tabSnapshot(d.tabs[id]) {
			e.tab = id
			commands = append(commands, e.command())
		}
	}
	return commands
}

func (d *Document) tabSnapshot(t *tab) []edit {
	layers := d.palette.runs(t.marks)
	edits := textSnapshot(t.text, layers[suggestedInsertion])
	delete(layers, suggestedInsertion)
	for _, id := range slices.Sorted(maps.Keys(t.entities)) {
		edits = append(edits, edit{kind: addsEntity, fields: t.entities[id], target: id})
	}
	for _, command := range slices.Sorted(maps.Keys(t.unknown)) {
		edits = append(edits, edit{kind: isUnknown, fields: objectOrEmpty([]byte(command))})
	}
	for _, layer := range slices.Sorted(maps.Keys(layers)) {
		for _, r := range layers[layer] {
			edits = append(edits, runSnapshot(d.palette.kinds[layer], layer, r)...)
		}
	}
	return edits
}

func textSnapshot(text []uint16, suggestions []run) []edit {
	var edits []edit
	next := 1
	insertUpTo := func(end int, fields object) {
		if end >= next {
			edits = append(edits, insertion(fields, next, slices.Clone(text[next-1:end])))
			next = end + 1
		}
	}
	for _, r := range suggestions {
		insertUpTo(r.start-1, typed("is"))
		insertUpTo(r.end, withSuggestion(typed("iss"), r.value))
	}
	insertUpTo(len(text), typed("is"))
	return edits
}

func runSnapshot(k kind, layer string, r run) []edit {
	e := edit{kind: k, fields: objectOrEmpty([]byte(layer)), target: layer, start: r.start, end: r.end}
	switch k {
	case styles:
		e.fields = e.fields.withNumber("si", r.start).withNumber("ei", r.end).with("sm", []byte(r.value))
	case marksDeletion:
		e.fields = withSuggestion(e.fields, r.value)
	case marksUnit:
		var edits []edit
		for e.start = r.start; e.start <= r.end; e.start++ {
			e.end = e.start
			edits = append(edits, e)
		}
		return edits
	default:
	}
	return []edit{e}
}

func withSuggestion(fields object, id string) object {
	if id == "" {
		return fields
	}
	return fields.with("sugid", []byte(id))
}
