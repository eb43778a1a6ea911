package editor

import (
	"slices"

	"inkveil/cipher"
)

// Scars follows the places where someone tore a cell (see Change.Torn) through
// later edits of one text. The zero value has none.
//
// Everywhere else, merging ciphertext and merging plaintext agree. But an edit
// of ours that was in flight and lands on a scar is merged one way by the
// server and another by the editor, and from then on no position can be trusted.
type Scars struct{ list []scar }

type scar struct{ from, to, revision int }

// Add records a torn edit, after Shift has seen it.
func (s *Scars) Add(e Edit, revision int) {
	s.list = append(s.list, scar{e.At - cipher.CellUnits, e.At + len(e.Insert) + cipher.CellUnits, revision})
}

// Touches reports whether an edit reaches a scar that is newer than a revision.
func (s *Scars) Touches(e Edit, since int) bool {
	return slices.ContainsFunc(s.list, func(c scar) bool {
		return c.revision > since && e.At <= c.to && e.At+e.Remove >= c.from
	})
}

// Shift moves the scars past an edit.
func (s *Scars) Shift(e Edit) {
	for i, c := range s.list {
		if c.from > e.At {
			s.list[i].from = max(c.from-e.Remove, e.At) + len(e.Insert)
		}
		if c.to >= e.At {
			s.list[i].to = max(c.to-e.Remove, e.At) + len(e.Insert)
		}
	}
}

// Forget drops the scars that are older than a revision.
func (s *Scars) Forget(before int) {
	s.list = slices.DeleteFunc(s.list, func(c scar) bool { return c.revision < before })
}
