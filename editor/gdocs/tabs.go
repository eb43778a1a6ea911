package gdocs

import (
	"cmp"
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// firstTab is the first tab's id in addresses. Commands call it "", or name no tab at all.
const firstTab = "t.0"

func tabNamed(id *rawjson.Value) string { return cmp.Or(id.Text(), firstTab) }

// tabs holds the stored text of each tab that has been written in, from position 1:
// its body, and behind that any headers, footers and footnotes.
type tabs engine.Texts

// emptyTab has the last newline, which no command inserts.
var emptyTab = editor.Layout{}.Apply(editor.Edit{Insert: []uint16{'\n'}})

func (t tabs) layout(tab string) editor.Layout {
	if layout, written := t[tab]; written {
		return layout
	}
	return emptyTab
}

// copyTabs returns a revision's texts, to be changed.
func copyTabs(of *engine.Revision) tabs { return tabs(maps.Clone(of.Texts)) }

func (t tabs) texts() engine.Texts { return engine.Texts(t) }

// reset empties what a command replaces, opens or closes.
func (t tabs) reset(s step) {
	if s.role == replaces && s.wrapper == nil {
		clear(t)
	}
	delete(t, s.tab)
}

// maxGuessedUnits bounds the filler in reaching: Docs holds a quarter of it.
const maxGuessedUnits = 4 << 20

// reaching returns a tab's layout, if it has at least the given stored length.
// Without wide cells positions map to themselves whatever we have missed, so a
// text that is too short is filled up instead.
func (t tabs) reaching(tab string, length int) (editor.Layout, error) {
	layout := t.layout(tab)
	missing := length - layout.Len()
	if missing <= 0 {
		return layout, nil
	}
	if layout.HasWide() || t.texts().Size()+missing > maxGuessedUnits {
		return layout, errUnmappable
	}
	return layout.Apply(editor.Edit{At: layout.Len(), Insert: slices.Repeat([]uint16{'\n'}, missing)}), nil
}
