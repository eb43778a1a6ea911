package google

import (
	"maps"
	"slices"

	"inkveil/editor/rawjson"
)

// Withheld holds the ids of what was left out of a save. The server would reject a later
// command that names one. A Model that embeds it is a Keeper. The zero Withheld is empty.
type Withheld struct {
	ids     map[string]bool
	hasNews bool
}

// IsWithheld reports whether the server has not been told of an id.
func (w *Withheld) IsWithheld(id string) bool { return w.ids[id] }

// Withhold adds an id, as the server would have got it: the journal holds nothing in clear.
func (w *Withheld) Withhold(id string) {
	if w.ids == nil {
		w.ids = map[string]bool{}
	}
	if id != "" && !w.ids[id] {
		w.ids[id], w.hasNews = true, true
	}
}

// Release takes out an id that the server has now been told of.
func (w *Withheld) Release(id string) {
	w.hasNews = w.hasNews || w.ids[id]
	delete(w.ids, id)
}

// Save implements Keeper.
func (w *Withheld) Save(memo *rawjson.Value) {
	ids := rawjson.NewArray()
	for _, id := range slices.Sorted(maps.Keys(w.ids)) {
		ids.Items = append(ids.Items, rawjson.NewText(id))
	}
	memo.Set("withheld", ids)
}

// Restore implements Keeper.
func (w *Withheld) Restore(memo *rawjson.Value) {
	if ids := memo.Get("withheld"); ids != nil {
		w.ids = map[string]bool{}
		for _, id := range ids.List() {
			w.ids[id.Text()] = true
		}
	}
}

// HasNews implements Keeper.
func (w *Withheld) HasNews() (hasNews bool) {
	hasNews, w.hasNews = w.hasNews, false
	return hasNews
}
