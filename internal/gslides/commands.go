package gslides

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// role is what a command does to the texts.
type role uint8

const (
	unknown role = iota
	// decorates leaves them alone.
	decorates
	// arranges adds, removes or renumbers them: see command.follow.
	arranges
	// selects is a cursor.
	selects
	// groups other commands, which are in its last slot.
	groups
	// replaces the whole presentation by the commands in its last slot.
	replaces
	// undoes a revision that it only names.
	undoes

	// The rest start with a shape and a cell.

	inserts
	deletes
	// rewrites gives a whole text, with its last newline and its styles.
	rewrites
	// styles a range, whose end is exclusive.
	styles
	// tethers an entity to a position.
	tethers
)

func (r role) isInText() bool { return r >= inserts }

// The types that the adapter writes itself.
const (
	groupType     = 4
	insertType    = 15
	deleteType    = 16
	nothingType   = 20
	selectionType = 46
)

// A command is what the table knows of one type. On the wire it is the list [type, slot, ...].
type command struct {
	// name is listed to the user.
	name string
	role role
	// form is the record of the type and the slots, and slots counts the latter.
	form  field
	slots int
	// follow applies one that arranges, and reports whether it could be read.
	follow func(deck, *rawjson.Value) bool
}

func known(name string, r role, slots ...field) command {
	return command{name: name, role: r, form: record(append([]field{scalar}, slots...)...), slots: len(slots)}
}

func arranging(name string, follow func(deck, *rawjson.Value) bool, slots ...field) command {
	c := known(name, arranges, slots...)
	c.follow = follow
	return c
}

var (
	objectIDs = listOf(objectID)
	// A cell is null or [row, column], and a span [row, column, rows, columns].
	cell = record(index, index)
	span = record(index, index, index, index)
	// apart marks the slots that are dealt with elsewhere: commands, and the text itself.
	apart    = field{rule: screen.Any}
	textSlot = field{rule: func(_ *screen.Screen, _ screen.Name, v *rawjson.Value) bool { return v.Kind() == rawjson.String }}

	shapeValues, shapeEdits = shapeProperties.values(), shapeProperties.edits()
	textValues, textKeys    = textProperties.values(), textProperties.removals()
	keys                    = listOf(scalar)

	entityType = field{rule: google.EntityType}
	entity     = field{rule: entityValue}
)

var commandTable = map[int]command{
	// Text.
	insertType: known("insertText", inserts, objectID, cell, index, textSlot),
	deleteType: known("deleteText", deletes, objectID, cell, index, index),
	17:         known("styleText", styles, objectID, cell, index, index, textKeys, textValues, textProperties.edits(), scalar),
	49: known("unifiedText", rewrites, objectID, cell, textSlot,
		listOf(listID, listOf(scalar, textValues)), listOf(index, textValues, textKeys)),
	41: known("addList", decorates, objectID, cell, listID, listOf(scalar, textValues, textKeys)),
	42: known("updateList", decorates, objectID, cell, listID, scalar, textKeys, textValues),
	47: known("deleteList", decorates, objectID, cell, listID),
	54: known("addEntity", decorates, objectID, cell, entityType, listID, entity),
	55: known("deleteEntity", decorates, objectID, cell, entityType, listID),
	56: known("tetherEntity", tethers, objectID, cell, listID, scalar),
	57: known("updateEntity", decorates, objectID, cell, entityType, listID, entity),

	// Shapes.
	3:  arranging("addShape", deck.addShape, objectID, scalar, geometry, shapeValues, objectID),
	0:  arranging("deleteShapes", deck.deleteShapes, objectIDs),
	2:  arranging("group", deck.group, objectID, objectIDs, geometry, objectID),
	7:  arranging("ungroup", deck.ungroup, objectID),
	5:  known("shapeProperties", decorates, objectIDs, keys, shapeValues, shapeEdits),
	6:  known("transform", decorates, objectID, geometry),
	8:  known("order", decorates, objectIDs, scalar, objectID),
	19: known("changeShape", decorates, objectIDs, scalar),
	44: known("altText", decorates, objectID, altText, altText),
	52: known("path", decorates, objectID, scalar, scalar, scalar, record(listOperation, scalar, geometry)),
	58: known("addClip", decorates, objectID, shapeValues),
	59: known("removeClip", decorates, objectID),
	60: known("clipProperties", decorates, objectID, keys, shapeValues, shapeEdits),

	// Tables.
	22: arranging("addTable", deck.addTable, objectID, geometry, geometry, geometry, shapeValues, objectID),
	23: arranging("insertRow", rows.insert, objectID, index),
	24: arranging("deleteRow", rows.remove, objectID, index),
	25: arranging("insertColumn", columns.insert, objectID, index),
	26: arranging("deleteColumn", columns.remove, objectID, index),
	31: arranging("merge", deck.merge, objectID, span),
	32: arranging("unmerge", deck.unmerge, objectID, span),
	27: known("rowHeights", decorates, objectID, geometry),
	28: known("columnWidths", decorates, objectID, geometry),
	29: known("cellProperties", decorates, objectID, span, keys, shapeValues),
	30: known("borders", decorates, objectID, span, shapeValues),

	// Pages.
	12: arranging("addPage", deck.addPage, objectID, scalar, scalar, pageProperties.values()),
	13: arranging("removePage", deck.removePage, scalar, scalar, objectID, objectID),
	14: known("movePage", decorates, scalar, scalar, scalar),
	18: known("pageProperties", decorates, objectIDs, keys, pageProperties.values(), pageProperties.edits()),
	9:  known("background", decorates, keys, shapeValues, objectID, shapeEdits),
	43: known("transition", decorates, keys, transitionProperties.values(), objectID, transitionProperties.edits()),
	35: known("addAnimation", decorates, objectID, scalar, animationProperties.values(), objectID),
	36: known("removeAnimation", decorates, scalar, objectID),
	37: known("moveAnimation", decorates, scalar, scalar, objectID),
	38: known("animationProperties", decorates, geometry, keys, animationProperties.values(), objectID),

	// The whole presentation.
	1:  known("size", decorates, geometry, geometry),
	45: known("deckProperties", decorates, keys, deckProperties.values(), deckProperties.edits()),

	// Commands about commands.
	groupType: known("commands", groups, apart),
	21:        known("reverse", groups, scalar, scalar, apart),
	39:        known("revert", replaces, scalar, apart),
	40:        known("replace", replaces, apart),
	11:        known("undo", undoes, scalar, scalar),

	selectionType: {name: "selection", role: selects, form: selection},

	// The model's own bookkeeping.
	nothingType: known("nothing", decorates),
	48:          known("modelVersion", decorates, scalar),
	50:          known("officeFeatures", decorates, geometry),
	51:          known("officeData", decorates, field{rule: screen.Opaque}),
	53:          known("modelFeatures", decorates, field{rule: screen.Opaque}),
}

// describe returns the zero command if the table lacks the type.
func describe(v *rawjson.Value) command {
	if ty, hasType := v.At(0).Int(); hasType {
		return commandTable[ty]
	}
	return command{}
}

func newCommand(ty int, slots ...*rawjson.Value) *rawjson.Value {
	return rawjson.NewArray(append([]*rawjson.Value{rawjson.NewInt(ty)}, slots...)...)
}
