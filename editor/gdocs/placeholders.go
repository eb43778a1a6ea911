package gdocs

import (
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/google"
)

// placeholders finds which of the characters *, # and - in a bundle stand for
// an image, a footnote or a rule, and so must reach the server as they are.
// Only a later command of the bundle tells them from typed ones. The result
// lists, by the index of the inserting step, sorted offsets into its text.
func placeholders(steps []step) map[int][]int {
	entityTypes := map[string]string{}
	for _, s := range steps {
		if s.ty == "ae" || s.ty == "ase" {
			entityTypes[s.Get("id").Text()] = s.Get("et").Text()
		}
	}
	if !slices.ContainsFunc(steps, func(s step) bool {
		character, _ := claimedPlaceholder(s, entityTypes)
		return character != 0
	}) {
		return nil
	}

	found, edits := map[int][]int{}, map[string][]stepEdit{}
	for i, s := range steps {
		tab := s.tab
		switch s.role {
		case replaces:
			clear(edits)
		case clearsTab:
			delete(edits, tab)
		case inserts, deletes:
			if e, err := s.edit(); err == nil {
				edits[tab] = append(edits[tab], stepEdit{e, i})
			}
		default:
			if character, position := claimedPlaceholder(s, entityTypes); character != 0 {
				if e, offset := insertedBy(edits[tab], position-1); e != nil && e.Insert[offset] == character {
					found[e.step] = append(found[e.step], offset)
				}
			}
		}
	}
	for i, offsets := range found {
		slices.Sort(offsets)
		found[i] = slices.Compact(offsets)
	}
	return found
}

// markers finds in an insertion its placeholders and private-use characters.
func markers(placeholders []int) engine.Marker {
	return func(offset int, unit uint16) bool {
		_, isPlaceholder := slices.BinarySearch(placeholders, offset)
		return isPlaceholder || google.IsPrivateUse(offset, unit)
	}
}

// claimedPlaceholder returns the character that a command expects at a position, or 0.
func claimedPlaceholder(s step, entityTypes map[string]string) (character uint16, position int) {
	switch s.ty {
	case "te", "tse", "ste":
		// A bookmark is tethered to whatever was typed there, a star included.
		id := s.Get("id").Text()
		entityType, declared := entityTypes[id]
		if entityType == "inline" || !declared && !strings.HasPrefix(id, "id.") {
			position, _ = s.Get("spi").Int()
			return '*', position
		}
	case "as", "astss", "sas":
		position, _ = s.Get("si").Int()
		if last, _ := s.Get("ei").Int(); last != position {
			return 0, 0
		}
		switch s.Get("st").Text() {
		case "horizontal_rule":
			return '-', position
		case "footnote":
			// An id of null takes the style off.
			if s.Get("sm").Get("fs_id").Kind() != rawjson.Null {
				return '#', position
			}
		}
	}
	return 0, 0
}

// A stepEdit is the edit that the step of that index makes.
type stepEdit struct {
	editor.Edit
	step int
}

// insertedBy traces an offset back through edits to the one that inserted it, if any.
func insertedBy(edits []stepEdit, offset int) (inserter *stepEdit, within int) {
	for i := len(edits) - 1; i >= 0; i-- {
		switch e := &edits[i]; {
		case offset >= e.At+len(e.Insert):
			offset += e.Remove - len(e.Insert)
		case offset >= e.At:
			return e, offset - e.At
		}
	}
	return nil, 0
}
