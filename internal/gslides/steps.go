package gslides

import (
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// A step is one command, out of any nesting.
type step struct {
	*rawjson.Value
	command
}

// flatten lists the commands in v, a command or lists of them, in the order in
// which they apply. A group comes before its members. Whatever stands where a
// command should is listed too, as unknown.
func flatten(v *rawjson.Value) []step { return appendSteps(nil, v) }

// isList tells a list of commands from a command.
func isList(v *rawjson.Value) bool {
	return v.Kind() == rawjson.Array && (v.At(0).Kind() == rawjson.Array || v.At(0).Kind() <= rawjson.Null)
}

func appendSteps(steps []step, v *rawjson.Value) []step {
	switch {
	case v.Kind() <= rawjson.Null:
		return steps
	case isList(v):
		for _, item := range v.Items {
			steps = appendSteps(steps, item)
		}
		return steps
	case !(model{}).IsCommand(v):
		return append(steps, step{Value: v})
	}
	s := step{v, describe(v)}
	return appendSteps(append(steps, s), s.children())
}

func (s step) children() *rawjson.Value {
	if s.role != groups && s.role != replaces {
		return nil
	}
	return s.At(s.slots)
}

// address is the shape and the cell, as the command spells them.
func (s step) address() string { return s.At(1).Text() + cellSign + s.At(2).String() }

// text returns the slot that holds the text itself, or nil.
func (s step) text() *rawjson.Value {
	switch s.role {
	case inserts:
		return s.At(4)
	case rewrites:
		return s.At(3)
	default:
		return nil
	}
}

// inserted leaves out the last newline of a whole text, which is implied everywhere else.
func (s step) inserted() string {
	if s.role == rewrites {
		return strings.TrimSuffix(s.text().Text(), "\n")
	}
	return s.text().Text()
}

// edit reads a command that inserts, deletes or rewrites. The last counts in an empty text.
func (s step) edit() (e editor.Edit, ok bool) {
	ok = true
	if s.role != rewrites {
		e.At, ok = s.At(3).Int()
	}
	if s.role == deletes {
		to, hasEnd := s.At(4).Int()
		e.Remove = to - e.At
		return e, ok && hasEnd && e.At >= 0 && e.Remove >= 0
	}
	e.Insert = rawjson.ToUnits(s.inserted())
	return e, ok && e.At >= 0 && s.text().Kind() == rawjson.String
}

// setEdit reverses edit.
func (s step) setEdit(e editor.Edit) {
	if s.role != rewrites {
		google.SetInt(s.At(3), e.At)
	}
	if s.role == deletes {
		google.SetInt(s.At(4), e.At+e.Remove)
		return
	}
	ending := s.text().Text()[len(s.inserted()):]
	*s.text() = *rawjson.NewText(rawjson.FromUnits(e.Insert) + ending)
}

// spell returns the commands for any edit of this one's text. Google's reader takes no empty insertion.
func (s step) spell(e editor.Edit) (commands []*rawjson.Value) {
	at := func(ty int, last *rawjson.Value) *rawjson.Value {
		shape, cell := *s.At(1), *s.At(2)
		return newCommand(ty, &shape, &cell, rawjson.NewInt(e.At), last)
	}
	if e.Remove > 0 {
		commands = append(commands, at(deleteType, rawjson.NewInt(e.At+e.Remove)))
	}
	if len(e.Insert) > 0 {
		commands = append(commands, at(insertType, rawjson.NewUnits(e.Insert)))
	}
	return commands
}

// replace puts any number of commands in the place of this one.
func (s step) replace(commands ...*rawjson.Value) {
	switch len(commands) {
	case 0:
		*s.Value = *newCommand(nothingType)
	case 1:
		*s.Value = *commands[0]
	default:
		*s.Value = *newCommand(groupType, rawjson.NewArray(commands...))
	}
}

// mayChangeText reports whether an unknown command, at any depth, starts as those
// in a text do: with a shape and a cell, and then a position or a string.
func mayChangeText(v *rawjson.Value) bool {
	_, hasCell := readCell(v.At(2))
	next := v.At(3).Kind()
	isInText := v.At(1).Kind() == rawjson.String && (hasCell || v.At(2).Kind() == rawjson.Null) &&
		(next == rawjson.Number || next == rawjson.String)
	return isInText || slices.ContainsFunc(v.Items, mayChangeText)
}

// mayHideEdit reports whether a command could change a text in a way that cannot be followed.
func (s step) mayHideEdit() bool {
	return s.role == undoes || s.role == unknown && (s.At(0).Kind() != rawjson.Number || mayChangeText(s.Value))
}

// eachString visits the strings of a command, but for its text and those of the commands in it.
func (s step) eachString(visit func(field, *rawjson.Value)) {
	for i, slot := range s.List() {
		if slot == s.text() || slot == s.children() {
			continue
		}
		var f field
		if s.form.inside != nil {
			f = s.form.inside(s.Value, i)
		}
		f.eachString(slot, visit)
	}
}
