package gdocs

import (
	"maps"
	"slices"

	"inkveil/editor/rawjson"
)

// A model is the google.Model and google.Keeper of one page.
type model struct {
	// withheld holds the entities that the server was not told of, and noted counts those that the journal has.
	withheld map[string]bool
	noted    int
}

func (*model) IsCommand(v *rawjson.Value) bool { return v.Get("ty").Kind() == rawjson.String }

func (*model) Nothing() *rawjson.Value { return newCommand("null") }

func (m *model) HasNews() bool {
	before := m.noted
	m.noted = len(m.withheld)
	return m.noted > before
}

func (m *model) Save(memo *rawjson.Value) {
	withheld := rawjson.NewArray()
	for _, id := range slices.Sorted(maps.Keys(m.withheld)) {
		withheld.Items = append(withheld.Items, rawjson.NewText(id))
	}
	memo.Set("withheld", withheld)
}

func (m *model) Restore(memo *rawjson.Value) {
	for _, id := range memo.Get("withheld").List() {
		m.withheld[id.Text()] = true
	}
	// A page can outlive an upgrade, and the first release did not hold the last newline.
	if texts := memo.Get("tabs"); texts != nil && memo.Get("given") == nil {
		for i, text := range texts.Items {
			texts.Items[i] = rawjson.NewText(text.Text() + "\n")
		}
	}
}
