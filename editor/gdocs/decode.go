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

func mendCutCells(steps []step) {
	cuts := google.Cuts{}
	for _, s := range steps {
		switch s.role {
		case inserts:
			cuts.Mend(s.tab, s.Get("ibi"), s.Get("s"))
		case deletes, replaces, clearsTab:
			clear(cuts)
		default:
		}
	}
}
