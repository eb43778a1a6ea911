package gdocs

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// A model is the google.Model and google.Keeper of one page.
type model struct{ google.Withheld }

func (*model) IsCommand(v *rawjson.Value) bool { return v.Get("ty").Kind() == rawjson.String }

func (*model) Nothing() *rawjson.Value { return newCommand("null") }

func (m *model) Restore(memo *rawjson.Value) {
	m.Withheld.Restore(memo)
	// A page can outlive an upgrade, and the first release did not hold the last newline.
	if texts := memo.Get("tabs"); texts != nil && memo.Get("given") == nil {
		for i, text := range texts.Items {
			texts.Items[i] = rawjson.NewText(text.Text() + "\n")
		}
	}
}
