package ot

import (
	"errors"
	"maps"
	"slices"
)

// MaxUnits is the most text that a document holds, over all its tabs.
const MaxUnits = 1_020_000

// Apply fails with one of these.
var (
	ErrOutOfRange = errors.New("a command does not fit the document")
	ErrTooLarge   = errors.New("the document would be longer than 1,020,000 units")
)

// A Document is the model that commands change. It is not safe for concurrent use.
type Document struct {
	tabs    map[string]*tab
	order   []string
	palette palette
}

type tab struct {
	properties object
	text       []uint16          // without the last newline
	marks      []uint32          // palette numbers, for positions 0 to len(text)+1
	entities   map[string]object // each as the "ae" command that would make it
	unknown    map[string]bool   // unknown commands without positions, as JSON
}

func newTab() *tab {
	return &tab{marks: make([]uint32, 2), entities: map[string]object{}, unknown: map[string]bool{}}
}

// NewDocument returns a document with one empty tab.
func NewDocument() *Document {
	return &Document{tabs: map[string]*tab{FirstTab: newTab()}, order: []string{FirstTab}, palette: newPalette()}
}

// Clone returns an independent copy.
func (d *Document) Clone() *Document {
	clone := &Document{tabs: map[string]*tab{}, order: slices.Clone(d.order), palette: d.palette.clone()}
	for id, t := range d.tabs {
		clone.tabs[id] = &tab{
			t.properties, slices.Clone(t.text), slices.Clone(t.marks), maps.Clone(t.entities), maps.Clone(t.unknown),
		}
	}
	return clone
}

// Apply runs the commands in order. If it fails, the document is unchanged.
func (d *Document) Apply(commands ...Command) error {
	edits := flatten(commands)
	if err := check(edits, d.layouts()); err != nil {
		return err
	}
	d.apply(edits)
	return nil
}

func (d *Document) layouts() map[string]*layout {
	layouts := map[string]*layout{}
	for id, t := range d.tabs {
		layouts[id] = layoutOf(t.text)
	}
	return layouts
}

func (d *Document) apply(edits []edit) {
	for _, e := range edits {
		t := d.tabs[e.tab]
		switch e.kind {
		case inserts:
			d.insert(t, e)
		case deletes:
			t.text = slices.Delete(append(t.text, '\n'), e.start-1, e.end)
			t.text = t.text[:len(t.text)-1]
			t.marks = slices.Delete(t.marks, e.start, e.end+1)
		case styles, marksDeletion, marksRange, marksUnit:
			d.palette.paint(t.marks[e.start:e.end+1], e)
		case addsEntity:
			t.entities[e.target] = e.fields.with("epm", merge([]byte("{}"), e.fields.get("epm")))
		case updatesEntity:
			if entity, exists := t.entities[e.target]; exists {
				t.entities[e.target] = entity.with("epm", merge(entity.get("epm"), e.fields.get("epm")))
			}
		case deletesEntity:
			delete(t.entities, e.target)
		case addsTab, namesTab, deletesTab, movesTab:
			d.applyToTabs(e)
		case replaces:
			*d = *NewDocument()
			d.apply(e.snapshot)
		case isUnknown:
			t.unknown[string(e.fields.marshal())] = true
		case movesCursor:
		}
	}
}

func (d *Document) insert(t *tab, e edit) {
	marks := make([]uint32, len(e.text))
	if e.fields.text("ty") == "iss" {
		marks = slices.Repeat([]uint32{d.palette.number(markSet{suggestedInsertion: string(e.fields.get("sugid"))})}, len(marks))
	}
	t.text = slices.Insert(append(t.text, '\n'), e.start-1, e.text...)
	t.text = t.text[:len(t.text)-1]
	t.marks = slices.Insert(t.marks, e.start, marks...)
}
