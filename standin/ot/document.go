package ot

import (
	"encoding/json"
	"errors"
	"fmt"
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
	palette palette
}

type tab struct {
	title    json.RawMessage
	order    int
	text     []uint16
	marks    []uint32          // palette numbers, for positions 0 to len(text)+1
	entities map[string]object // each as the "ae" command that would make it
	unknown  map[string]bool   // unknown commands without positions, as JSON
}

func newTab() *tab {
	return &tab{marks: make([]uint32, 2), entities: map[string]object{}, unknown: map[string]bool{}}
}

// NewDocument returns a document with one empty tab.
func NewDocument() *Document {
	return &Document{tabs: map[string]*tab{FirstTab: newTab()}, palette: newPalette()}
}

// Clone returns an independent copy.
func (d *Document) Clone() *Document {
	clone := &Document{tabs: map[string]*tab{}, palette: d.palette.clone()}
	for id, t := range d.tabs {
		clone.tabs[id] = &tab{
			t.title, t.order, slices.Clone(t.text), slices.Clone(t.marks), maps.Clone(t.entities), maps.Clone(t.unknown),
		}
	}
	return clone
}

// Apply runs the commands in order. If it fails, the document is unchanged.
func (d *Document) Apply(commands ...Command) error {
	edits := flatten(commands)
	lengths := map[string]int{}
	for id, t := range d.tabs {
		lengths[id] = len(t.text)
	}
	if err := check(edits, lengths); err != nil {
		return err
	}
	d.apply(edits)
	return nil
}

// check plays the edits on the tabs' lengths alone.
func check(edits []edit, lengths map[string]int) error {
	for _, e := range edits {
		length, fits := lengths[e.tab]
		switch e.kind {
		case inserts:
			fits = fits && 1 <= e.start && e.start <= length+1
			lengths[e.tab] += len(e.text)
		case deletes:
			fits = fits && 1 <= e.start && e.start <= e.end && e.end <= length
			lengths[e.tab] -= e.end - e.start + 1
		case styles, marksDeletion, marksRange, marksUnit:
			fits = fits && 0 <= e.start && e.start <= e.end && e.end <= length+1
		case addsTab:
			_, taken := lengths[e.target]
			fits, lengths[e.target] = !taken, 0
		case namesTab:
			_, fits = lengths[e.target]
		case replaces:
			clear(lengths)
			fits, lengths[FirstTab] = true, 0
			if err := check(e.snapshot, lengths); err != nil {
				return err
			}
		default:
		}
		if !fits {
			return fmt.Errorf("%w: %q at %d-%d, in a tab of %d units", ErrOutOfRange, e.fields.text("ty"), e.start, e.end, length)
		}
	}
	total := 0
	for _, length := range lengths {
		total += length
	}
	if total > MaxUnits {
		return ErrTooLarge
	}
	return nil
}

func (d *Document) apply(edits []edit) {
	for _, e := range edits {
		t := d.tabs[e.tab]
		switch e.kind {
		case inserts:
			d.insert(t, e)
		case deletes:
			t.text = slices.Delete(t.text, e.start-1, e.end)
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
		case addsTab:
			d.tabs[e.target] = newTab()
			d.tabs[e.target].title, d.tabs[e.target].order = e.title, e.order
		case namesTab:
			d.tabs[e.target].title = e.title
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
	t.text = slices.Insert(t.text, e.start-1, e.text...)
	t.marks = slices.Insert(t.marks, e.start, marks...)
}
