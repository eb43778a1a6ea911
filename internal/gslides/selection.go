package gslides

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// A selection is [46, part, ...]. Each part has a type of its own, and is [type] if nothing of its kind is selected.
const textPart = 16

var selectionParts = map[int]field{
	// Animations, the current page, pages, and the gap between two.
	0: record(scalar, objectID, geometry),
	2: record(scalar, scalar, scalar, scalar, objectID, scalar),
	4: record(scalar, geometry, scalar, objectID, scalar),
	6: record(scalar, scalar, scalar, objectID),
	// Shapes, borders, cells, and the points of a path.
	8:  record(scalar, objectIDs),
	10: record(scalar, objectID, geometry),
	12: record(scalar, objectID, cell, cell),
	19: record(scalar, objectID, geometry),
	// The caret, and ranges whose ends are inclusive.
	textPart: record(scalar, objectID, cell, field{rule: screen.Nested(listID.rule)}, listOf(record(scalar, scalar))),
}

// caretSlots says where a caret has its position, by its type: in the text, on a list's marker, or on one of its levels.
var caretSlots = map[int]int{0: 1, 2: 1, 3: 3}

// selection leaves out the parts that may not go. Google's reader goes by their types, not their places.
var selection = field{rule: func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	parts := slices.DeleteFunc(v.Items[1:], func(part *rawjson.Value) bool {
		ty, hasType := part.At(0).Int()
		isEmpty := hasType && len(part.Items) == 1
		return !isEmpty && !s.Admit(selectionParts[ty].rule, numbered(name.Key, ty), part)
	})
	v.Items = v.Items[:1+len(parts)]
	return true
}}

// mapSelection converts a selection's positions, and reports whether it is one and could be.
func (d deck) mapSelection(v *rawjson.Value, outward bool) bool {
	return describe(v).role == selects && !slices.ContainsFunc(v.Items[1:], func(part *rawjson.Value) bool {
		ty, _ := part.At(0).Int()
		return ty == textPart && !d.mapTextPart(part, outward)
	})
}

func (d deck) mapTextPart(part *rawjson.Value, outward bool) bool {
	name, ok := d.textName(part)
	r := ruler{d.Layout(name), outward}
	if !ok || !r.layout.HasWide() {
		return ok
	}
	ty, _ := part.At(3).At(0).Int()
	slot, ok := caretSlots[ty]
	return ok && convert(part.At(3).At(slot), r.first) && !slices.ContainsFunc(part.At(4).List(), func(span *rawjson.Value) bool {
		return !convert(span.At(0), r.first) || !convert(span.At(1), r.last)
	})
}

func (model) SendSelection(sc *screen.Screen, v *rawjson.Value, at google.Texts) bool {
	return describe(v).role == selects && selection.rule(sc, screen.Field("selection"), v) && deck{at}.mapSelection(v, true)
}

func (model) ReceiveSelection(key *cipher.Key, v *rawjson.Value, at google.Texts) bool {
	// The texts go by the stored ids, so those are opened last.
	isMapped := deck{at}.mapSelection(v, false)
	unsealFields(step{Value: v}, key, &engine.Clear{})
	return isMapped
}

func (model) NoSelection() *rawjson.Value { return newCommand(selectionType) }
