package gdocs

import (
	"slices"
	"strings"

	"inkveil/editor/rawjson"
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
	found, texts := map[int][]int{}, map[int][]uint16{}
	for i, s := range steps {
		character, position := claimedPlaceholder(s, entityTypes)
		if character == 0 {
			continue
		}
		inserter, offset := insertedBy(steps[:i], s.textTab(), position-1, texts)
		if inserter >= 0 && texts[inserter][offset] == character {
			found[inserter] = append(found[inserter], offset)
		}
	}
	for i, offsets := range found {
		slices.Sort(offsets)
		found[i] = slices.Compact(offsets)
	}
	return found
}

// claimedPlaceholder returns the character that a command expects at a position, or 0.
func claimedPlaceholder(s step, entityTypes map[string]string) (character uint16, position int) {
	switch s.ty {
	case "te", "tse", "ste":
		// A bookmark is tethered to whatever was typed there, a star included.
		id := s.Get("id").Text()
		entityType, declared := entityTypes[id]
		if entityType == "inline" || entityType == "positioned" || !declared && !strings.HasPrefix(id, "id.") {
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

// insertedBy traces an offset back through steps to the one that inserted it,
// or returns -1. It caches inserted texts in texts.
func insertedBy(steps []step, tab string, offset int, texts map[int][]uint16) (inserter, within int) {
	for i, s := range slices.Backward(steps) {
		if s.role == replaces {
			break
		}
		if s.role != inserts && s.role != deletes || s.textTab() != tab {
			continue
		}
		if s.role == deletes {
			if e, err := s.edit(); err == nil && offset >= e.At {
				offset += e.Remove
			}
			continue
		}
		if texts[i] == nil {
			texts[i] = s.Get("s").Units()
		}
		position, _ := s.Get("ibi").Int()
		switch at := position - 1; {
		case offset >= at+len(texts[i]):
			offset -= len(texts[i])
		case offset >= at:
			return i, offset - at
		}
	}
	return -1, 0
}
