package gsheets

import (
	"slices"
	"strconv"
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
	"inkveil/internal/sheetvalue"
)

// A rule is a screen.Rule that knows the command which it is in. It lists what it does not let pass.
type rule func(o *outgoing, name screen.Name, v *rawjson.Value) bool

func leaf(r screen.Rule) rule {
	return func(o *outgoing, name screen.Name, v *rawjson.Value) bool { return o.Admit(r, name, v) }
}

// fields holds the rule for each field of a message. A key lists numbers, parted by spaces.
type fields map[string]rule

// What becomes of a message when one of its fields may not go.
type strictness int

const (
	// lenient lets the rest go.
	lenient strictness = iota
	// needing lets the rest go if the field is unknown.
	needing
	// strict takes the whole out. It is for a message that would set a property to nothing.
	strict
)

// shape returns the rule for a message. What the table does not list is left out, numbers too.
func shape(title string, how strictness, table fields) rule {
	type entry struct {
		rule rule
		name screen.Name
	}
	nameOf := func(field int) screen.Name { return screen.Field(title + "-" + strconv.Itoa(field)) }
	entries := map[int]entry{}
	for numbers, r := range table {
		for key := range strings.FieldsSeq(numbers) {
			entries[fieldNumber(key)] = entry{r, nameOf(fieldNumber(key))}
		}
	}
	return func(o *outgoing, name screen.Name, v *rawjson.Value) bool {
		m := message{v, o.spelling}
		if !m.exists() {
			o.LeaveOut(name, v)
			return false
		}
		isWhole := true
		m.keep(func(field int, v *rawjson.Value) bool {
			e, isKnown := entries[field]
			passes := isKnown && e.rule(o, e.name, v) || !isKnown && o.Admit(nil, nameOf(field), v)
			isWhole = isWhole && (passes || how == lenient || how == needing && !isKnown)
			return passes
		})
		return isWhole
	}
}

// all is for a repeated field whose items count by their places.
func all(item rule) rule {
	return func(o *outgoing, name screen.Name, v *rawjson.Value) bool {
		before := len(v.List())
		return some(item)(o, name, v) && len(v.Items) == before
	}
}

// some is for a repeated field that can do without any of its items.
func some(item rule) rule {
	return func(o *outgoing, name screen.Name, v *rawjson.Value) bool {
		if v.Kind() != rawjson.Array {
			o.LeaveOut(name, v)
			return false
		}
		v.Items = slices.DeleteFunc(v.Items, func(v *rawjson.Value) bool { return !item(o, name, v) })
		return true
	}
}

// derived is for what the editor or the server works out again. Nobody misses it.
func derived(*outgoing, screen.Name, *rawjson.Value) bool { return false }

// missed is for what cannot be sealed, and shows.
func missed(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	o.LeaveOut(name, v)
	o.Missed()
	return false
}

// computing is for what the server would work out from sealed cells.
func computing(feature string) rule {
	return func(o *outgoing, _ screen.Name, _ *rawjson.Value) bool {
		o.refused = feature
		return false
	}
}

var isTabID = screen.Whole(`\d{1,10}`)

// isStructure passes numbers, flags and tabs' ids, in any message.
func isStructure(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	if v.Kind() == rawjson.String {
		return v.Text() == "" || isTabID(v.Text())
	}
	return !slices.ContainsFunc(v.Keys, func(key string) bool { return fieldNumber(key) == 0 }) &&
		!slices.ContainsFunc(v.Items, func(item *rawjson.Value) bool { return !s.Admit(isStructure, name, item) })
}

// The caps are Google's.
const (
	maxTabName = 100
	maxName    = 250
)

var (
	number = leaf(screen.Scalar)
	tab    = leaf(screen.Fitting(isTabID))
	// structure is only for messages that are known to have no room for a cell's value.
	structure = leaf(isStructure)

	text    = leaf(screen.Text{Spelling: cipher.AsCompact, MaxUnits: sheetvalue.CellUnits}.Seal)
	link    = leaf(screen.Text{Spelling: cipher.AsURL}.Seal)
	email   = leaf(screen.Text{Spelling: cipher.AsEmail}.Seal)
	tabName = leaf(screen.Text{Spelling: cipher.AsCompact, MaxUnits: maxTabName, Stable: true}.Seal)
	// A compact token is all letters, as the name of a range or a table must be.
	rangeName = leaf(screen.Text{Spelling: cipher.AsCompact, MaxUnits: maxName, Stable: true}.Seal)
)

// setting is for a string that is chosen from a list. One of another form is sealed.
func setting(pattern string) rule {
	return leaf(screen.Text{Spelling: cipher.AsCompact, Unless: screen.Whole(pattern), Compared: true}.Seal)
}

// id names something that an earlier command defined.
func id(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	passes := o.Admit(google.AnyID.Seal, name, v)
	o.isOrphan = o.isOrphan || o.model.IsWithheld(v.Text())
	return passes
}

// newID names what its command defines.
func newID(o *outgoing, name screen.Name, v *rawjson.Value) bool {
	passes := o.Admit(google.AnyID.Seal, name, v)
	if passes {
		o.defines = v.Text()
	}
	return passes
}
