package gdocs

import (
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// A step is one command, out of any nesting.
type step struct {
	*rawjson.Value
	ty   string
	role role
	// tab is the tab whose text the command counts in, or that it opens or closes.
	tab string
	// wrapper is the nm command that holds this one directly, or nil.
	wrapper *rawjson.Value
}

// flatten lists the commands in v, a command or lists of them, in the order in
// which they apply. A group comes before its members. Whatever stands where a
// command should is listed too, as unknown.
func flatten(v *rawjson.Value) []step { return appendSteps(nil, v, firstTab, nil) }

func appendSteps(steps []step, v *rawjson.Value, tab string, wrapper *rawjson.Value) []step {
	switch v.Kind() {
	case rawjson.Missing, rawjson.Null:
		return steps
	case rawjson.Array:
		for _, item := range v.Items {
			steps = appendSteps(steps, item, tab, nil)
		}
		return steps
	default:
	}
	ty, c := describe(v)
	s := step{Value: v, ty: ty, role: c.role, tab: tab, wrapper: wrapper}
	if s.role == clearsTab {
		s.tab = tabNamed(v.Get("d").At(0))
	}
	steps = append(steps, s)
	switch {
	case c.children == "":
		return steps
	case ty == "s":
		v = v.Get("ts")
		return appendSteps(steps, v.Get("nmc"), tabNamed(v.Get("nmr").At(1)), nil)
	case ty == "nm":
		return appendSteps(steps, v.Get("nmc"), tabNamed(v.Get("nmr").At(1)), v)
	}
	return appendSteps(steps, v.Get(c.children), tab, nil)
}

// replace puts any number of commands in the place of this one. Google's reader
// takes neither a group nor nothing inside an nm command, so each gets its own.
func (s step) replace(commands ...*rawjson.Value) {
	place := s.Value
	if s.wrapper != nil {
		place = s.wrapper
		for i, c := range commands {
			commands[i] = newCommand("nm").Set("nmr", s.wrapper.Get("nmr")).Set("nmc", c)
		}
	}
	switch len(commands) {
	case 0:
		*place = *newCommand("null")
	case 1:
		*place = *commands[0]
	default:
		*place = *newCommand("mlti").Set("mts", rawjson.NewArray(commands...))
	}
}

// edit reads an insertion or a deletion, with offsets from 0.
func (s step) edit() (editor.Edit, error) {
	if s.role == inserts {
		at, ok := s.Get("ibi").Int()
		if !ok || at < 1 || s.Get("s").Kind() != rawjson.String {
			return editor.Edit{}, google.ErrUnmappable
		}
		return editor.Edit{At: at - 1, Insert: s.Get("s").Units()}, nil
	}
	first, hasFirst := s.Get("si").Int()
	last, hasLast := s.Get("ei").Int()
	if !hasFirst || !hasLast || first < 1 || last < first-1 {
		return editor.Edit{}, google.ErrUnmappable
	}
	return editor.Edit{At: first - 1, Remove: last - first + 1}, nil
}

// setEdit reverses edit.
func (s step) setEdit(e editor.Edit) {
	if s.role == inserts {
		google.SetInt(s.Get("ibi"), e.At+1)
		s.Set("s", rawjson.NewUnits(e.Insert))
		return
	}
	google.SetInt(s.Get("si"), e.At+1)
	google.SetInt(s.Get("ei"), e.At+e.Remove)
}

func newCommand(ty string) *rawjson.Value { return rawjson.NewObject().Set("ty", rawjson.NewText(ty)) }

// newEdit spells any edit as commands.
func newEdit(e editor.Edit) (commands []*rawjson.Value) {
	if e.Remove > 0 {
		commands = append(commands, newCommand("ds").Set("si", rawjson.NewInt(e.At+1)).Set("ei", rawjson.NewInt(e.At+e.Remove)))
	}
	if len(e.Insert) > 0 {
		commands = append(commands, newCommand("is").Set("ibi", rawjson.NewInt(e.At+1)).Set("s", rawjson.NewUnits(e.Insert)))
	}
	return commands
}
