package gdocs

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// A decoder rewrites the server's commands for the editor, and follows them in tabs.
// It decrypts all that it can, whatever it cannot map.
type decoder struct {
	key  *cipher.Key
	tabs tabs
	// onEdit, if set, sees each edit of stored text.
	onEdit func(tab string, stored editor.Edit, torn bool)

	inClear engine.Clear
	// wide means that a wide cell went by.
	wide bool
	// lost means that some command may have had positions, and was not mapped.
	// That matters only in a document with wide cells.
	lost bool
}

func (d *decoder) decode(steps []step) {
	claimed := placeholders(steps)
	for i, s := range steps {
		unsealFields(s, d.key, &d.inClear)
		switch s.role {
		case inserts, deletes:
			d.decodeEdit(s, claimed[i])
		case replaces, clearsTab:
			d.tabs.reset(s)
			mendCutCells(flatten(s.Get("snapshot")))
		case unknown:
			d.lost = d.lost || s.mayHideEdit()
		case selects:
			// No text depends on where someone's cursor is.
			_ = ruler{layout: d.tabs.layout(s.tab)}.mapCursor(s.Value)
		default:
			d.lost = ruler{layout: d.tabs.layout(s.tab)}.mapPositions(s.Value) != nil || d.lost
		}
	}
}

// decodeSnapshot decodes commands that build a document from nothing.
func (d *decoder) decodeSnapshot(commands *rawjson.Value) {
	steps := flatten(commands)
	mendCutCells(steps)
	d.decode(steps)
}

func (d *decoder) decodeEdit(s step, placeholders []int) {
	var layout editor.Layout
	stored, err := s.edit()
	if err == nil {
		layout, err = d.tabs.reaching(s.tab, stored.At+stored.Remove)
	}
	if err != nil {
		d.lost = true
		if text := s.Get("s"); text.Kind() == rawjson.String {
			plain, tally := d.key.Decrypt(nil, text.Units())
			d.wide = d.wide || tally.Wide+tally.Damaged > 0
			*text = *rawjson.NewUnits(plain)
		}
		return
	}

	layout, change := layout.Decode(d.key, stored)
	d.tabs[s.tab] = layout
	d.inClear.Scan(stored.Insert, markers(placeholders))
	d.wide = d.wide || layout.HasWide()
	if d.onEdit != nil {
		d.onEdit(s.tab, stored, change.Torn)
	}
	if change.Torn {
		s.replace(newEdit(change.Edit)...)
	} else {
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

// handBack completes the last cell of before from the start of after, and
// reports whether that left after empty.
func handBack(before, after step) (emptied bool) {
	if !endsInsideCell(before.Get("s").Text()) {
		return false
	}
	head, headErr := before.edit()
	tail, tailErr := after.edit()
	if headErr != nil || tailErr != nil || head.At+len(head.Insert) != tail.At {
		return false
	}
	start := len(head.Insert) - 1
	for !cipher.IsLead(head.Insert[start]) {
		start--
	}
	cell := slices.Concat(head.Insert[start:], tail.Insert[:min(len(tail.Insert), cipher.CellUnits)])
	moved := start + cipher.CellLen(cell) - len(head.Insert)
	if moved <= 0 {
		return false
	}
	head.Insert = append(head.Insert, tail.Insert[:moved]...)
	tail.At, tail.Insert = tail.At+moved, tail.Insert[moved:]
	before.setEdit(head)
	after.setEdit(tail)
	return len(tail.Insert) == 0
}

func endsInsideCell(text string) bool {
	const symbolBytes = 3
	last := text[max(0, len(text)-(cipher.CellUnits-1)*symbolBytes):]
	return slices.ContainsFunc(rawjson.ToUnits(last), cipher.IsLead)
}
