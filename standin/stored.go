package standin

import (
	"net/http"

	"inkveil/standin/ot"
)

// The read-only page shows this much of each tab, and of the newest revision.
const (
	shownUnits    = 20_000
	shownRowUnits = 600
)

func (d *Document) serveStoredPage(w http.ResponseWriter, _ *http.Request) error {
	return render(w, "stored.html", map[string]any{"ID": d.id})
}

// serveStoredState answers once the document is newer than the version that the page has.
func (d *Document) serveStoredState(w http.ResponseWriter, r *http.Request) error {
	version, err := number(r, "after")
	if err != nil {
		return err
	}
	state := map[string]any{}
	if !d.await(r.Context().Done(), func() bool {
		if d.version <= version {
			return false
		}
		var tabs []any
		for _, id := range d.model.Tabs() {
			tabs = append(tabs, map[string]any{
				"title": d.model.Title(id), "text": head(d.model.Units(id), shownUnits), "units": d.model.Len(id),
			})
		}
		state["version"], state["revision"], state["title"], state["tabs"] = d.version, len(d.rows), d.title, tabs
		state["newest"] = head(ot.Units(d.rows[len(d.rows)-1].Command.String()), shownRowUnits)
		return true
	}) {
		return r.Context().Err()
	}
	state["comments"] = d.Comments()
	return reply(w, state)
}

func head(text []uint16, limit int) string {
	if len(text) > limit {
		return ot.String(text[:limit]) + "…"
	}
	return ot.String(text)
}
