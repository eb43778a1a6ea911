package gdocs

import (
	"cmp"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// Each tab is one text, from position 1: its body, and behind that any headers, footers and footnotes.

// firstTab is the first tab's id in addresses. Commands call it "", or name no tab at all.
const firstTab = "t.0"

func tabNamed(id *rawjson.Value) string { return cmp.Or(id.Text(), firstTab) }

// emptyTab has the last newline, which no command inserts.
var emptyTab = editor.Layout{}.Apply(editor.Edit{Insert: []uint16{'\n'}})

// reset empties what the command replaces, opens or closes.
func (s step) reset(tabs google.Texts) {
	if s.role == replaces && s.wrapper == nil {
		tabs.Clear()
	}
	tabs.Delete(s.tab)
}
