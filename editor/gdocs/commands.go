package gdocs

import (
	"errors"
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// role is what a command does to the text.
type role uint8

const (
	unknown role = iota
	// points at text, or at nothing, and leaves its length alone.
	points
	inserts
	deletes
	// groups other commands.
	groups
	// replaces the whole text by the commands in it.
	replaces
	// namesTab holds a tab's title in d.
	namesTab
)

var roles = func() map[string]role {
	table := map[string]role{}
	for r, types := range map[role][]string{
		inserts:  {"is", "iss"},
		deletes:  {"ds", "dss"},
		groups:   {"mlti", "nm"},
		replaces: {"rplc", "rvrt"},
		namesTab: {"mkch", "ac", "ucp", "dc"},
		points: {
			"msfd", "usfd", "msfi", "ras", "as", "astss", "sas", "ae", "ase", "ue", "use", "sue",
			"te", "tse", "ste", "de", "dse", "mefd", "uefd", "rue", "rte", "umv", "uof", "ord", "null", "mc",
		},
	} {
		for _, name := range types {
			table[name] = r
		}
	}
	return table
}()

// childKeys names the member in which a command holds others.
var childKeys = map[string]string{"mlti": "mts", "nm": "nmc", "rplc": "snapshot", "rvrt": "snapshot"}

const firstTab = "t.0"

// A step is one command, out of any nesting.
type step struct {
	*rawjson.Value
	ty   string
	role role
	// tab is "" outside any nm command, which for text means the first tab.
	tab string
}

func (s step) textTab() string {
	if s.tab == "" {
		return firstTab
	}
	return s.tab
}

// flatten lists the commands in v, a command or lists of them, in the order in
// which they apply. A group comes before its members. Whatever stands where a
// command should is listed too, as unknown.
func flatten(v *rawjson.Value) []step { return appendSteps(nil, v, "") }

func appendSteps(steps []step, v *rawjson.Value, tab string) []step {
	switch v.Kind() {
	case rawjson.Missing, rawjson.Null:
		return steps
	case rawjson.Array:
		for _, item := range v.Items {
			steps = appendSteps(steps, item, tab)
		}
		return steps
	default:
	}
	s := step{Value: v, ty: v.Get("ty").Text(), tab: tab}
	s.role = roles[s.ty]
	if s.ty == "nm" {
		namespace := v.Get("nmr")
		if namespace.At(0).Text() != "ksm" {
			s.role = unknown
		}
		tab = namespace.At(1).Text()
	}
	steps = append(steps, s)
	if s.role == groups || s.role == replaces {
		steps = appendSteps(steps, v.Get(childKeys[s.ty]), tab)
	}
	return steps
}

var errUnmappable = errors.New("a position cannot be mapped")

// edit reads an insertion or a deletion, with offsets from 0.
func (s step) edit() (editor.Edit, error) {
	if s.role == inserts {
		at, ok := s.Get("ibi").Int()
		if !ok || at < 1 || s.Get("s").Kind() != rawjson.String {
			return editor.Edit{}, errUnmappable
		}
		return editor.Edit{At: at - 1, Insert: s.Get("s").Units()}, nil
	}
	first, hasFirst := s.Get("si").Int()
	last, hasLast := s.Get("ei").Int()
	if !hasFirst || !hasLast || first < 1 || last < first-1 {
		return editor.Edit{}, errUnmappable
	}
	return editor.Edit{At: first - 1, Remove: last - first + 1}, nil
}

// setEdit reverses edit.
func (s step) setEdit(e editor.Edit) {
	if s.role == inserts {
		setInt(s.Get("ibi"), e.At+1)
		s.Set("s", rawjson.NewUnits(e.Insert))
		return
	}
	setInt(s.Get("si"), e.At+1)
	setInt(s.Get("ei"), e.At+e.Remove)
}

// setInt keeps the spelling of a number that does not change.
func setInt(v *rawjson.Value, n int) {
	if old, _ := v.Int(); old != n {
		*v = *rawjson.NewInt(n)
	}
}

func newCommand(ty string) *rawjson.Value { return rawjson.NewObject().Set("ty", rawjson.NewText(ty)) }

func newGroup(commands ...*rawjson.Value) *rawjson.Value {
	return newCommand("mlti").Set("mts", rawjson.NewArray(commands...))
}

// newEdit spells any edit as one command.
func newEdit(e editor.Edit) *rawjson.Value {
	deletion := newCommand("ds").Set("si", rawjson.NewInt(e.At+1)).Set("ei", rawjson.NewInt(e.At+e.Remove))
	insertion := newCommand("is").Set("ibi", rawjson.NewInt(e.At+1)).Set("s", rawjson.NewUnits(e.Insert))
	switch {
	case e.Remove > 0 && len(e.Insert) > 0:
		return newGroup(deletion, insertion)
	case e.Remove > 0:
		return deletion
	case len(e.Insert) > 0:
		return insertion
	}
	return newCommand("null")
}

// tabs holds the stored text of each tab.
type tabs map[string]editor.Layout

func (t tabs) hasWide() bool {
	for _, layout := range t {
		if layout.HasWide() {
			return true
		}
	}
	return false
}

func (t tabs) size() (units int) {
	for _, layout := range t {
		units += layout.Len()
	}
	return units
}

func (t tabs) text() []uint16 {
	text := make([]uint16, 0, t.size())
	for _, id := range slices.Sorted(maps.Keys(t)) {
		text = t[id].AppendUnits(text, 0, t[id].Len())
	}
	return text
}

// reset empties what a replacing command replaces.
func (t tabs) reset(s step) {
	if s.tab == "" {
		clear(t)
	}
	delete(t, s.tab)
}

// maxGuessedUnits bounds the filler in reaching: Docs holds a quarter of it.
const maxGuessedUnits = 4 << 20

// reaching returns a tab's layout, if it has at least the given stored length.
// Without wide cells positions map to themselves whatever we have missed, so a
// text that is too short is filled up instead.
func (t tabs) reaching(tab string, length int) (editor.Layout, error) {
	layout := t[tab]
	missing := length - layout.Len()
	if missing <= 0 {
		return layout, nil
	}
	if layout.HasWide() || t.size()+missing > maxGuessedUnits {
		return layout, errUnmappable
	}
	return layout.Apply(editor.Edit{At: layout.Len(), Insert: slices.Repeat([]uint16{'\n'}, missing)}), nil
}
