package gdocs

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

func (*model) Decode(d *google.Decoder, commands *rawjson.Value) {
	steps := flatten(commands)
	if d.IsSnapshot {
		mendCutCells(steps)
	}
	claimed := placeholders(steps)
	for i, s := range steps {
		unsealFields(s, d.Key, &d.InClear)
		switch s.role {
		case inserts, deletes:
			s.decodeEdit(d, claimed[i])
		case replaces, clearsTab:
			s.reset(d.Texts)
			d.Replaced = d.Replaced || s.role == replaces
			mendCutCells(flatten(s.Get("snapshot")))
		case unknown:
			d.Lost = d.Lost || s.mayHideEdit()
		case selects:
			// No text depends on where someone's cursor is.
			_ = ruler{layout: d.Layout(s.tab)}.mapCursor(s.Value)
		default:
			d.Lost = ruler{layout: d.Layout(s.tab)}.mapPositions(s.Value) != nil || d.Lost
		}
	}
}

func (s step) decodeEdit(d *google.Decoder, placeholders []int) {
	stored, err := s.edit()
	if err != nil {
		d.Unplaced(s.Get("s"))
		return
	}
	switch change, fits := d.Edit(s.tab, stored, markers(placeholders)); {
	case !fits:
		d.Unplaced(s.Get("s"))
	case change.Torn:
		s.replace(newEdit(change.Edit)...)
	default:
		s.setEdit(change.Edit)
	}
}

// mendCutCells moves units between consecutive insertions of a snapshot, so
// that none ends inside a cell. The server cuts a long text where it likes.
func mendCutCells(steps []step) {
	previous := map[string]step{}
	for _, s := range steps {
		if s.role == deletes || s.role == replaces || s.role == clearsTab {
			clear(previous)
		}
		if s.role != inserts {
			continue
		}
		if before, ok := previous[s.tab]; !ok || !handBack(before, s) {
			previous[s.tab] = s
		}
	}
}

// handBack is google.HandBack for two commands, and reports whether it left after empty.
func handBack(before, after step) (emptied bool) {
	if !google.EndsInsideCell(before.Get("s").Text()) {
		return false
	}
	head, headErr := before.edit()
	tail, tailErr := after.edit()
	if headErr != nil || tailErr != nil || !google.HandBack(&head, &tail) {
		return false
	}
	before.setEdit(head)
	after.setEdit(tail)
	return len(tail.Insert) == 0
}
