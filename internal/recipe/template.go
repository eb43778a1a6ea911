package recipe

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"inkveil/editor/rawjson"
)

// A template is the shape of a message: JSON with holes in it.
type template struct {
	kind kind
	// text is a literal's text, or a hole's name.
	text string
	// literal is the JSON of one.
	literal *rawjson.Value
	// An object's members are keys[i]: items[i]. An each, a json and an embed have one item.
	keys  []string
	items []*template
	// fits is a form's test for the text of a string or a number.
	fits func(string) bool
	// isNeeded means that a message without this part is of another kind.
	isNeeded bool
	// isKey means that the part is needed whatever it holds: its being there is what tells the message's kind.
	isKey bool
	// isCompared marks a sealed hole in a run. An editor merges runs whose formatting is equal.
	isCompared bool
}

type kind uint8

const (
	literalKind kind = iota
	holeKind
	objectKind
	arrayKind
	// eachKind is a list or a map of any size.
	eachKind
	// jsonKind is a string that holds JSON.
	jsonKind
)

// template reads one that may have the forms, and the holes that are listed.
func (r *reader) template(n *yaml.Node, holes string) *template {
	t := &template{}
	switch n.Kind {
	case yaml.SequenceNode:
		t.kind = arrayKind
		for _, item := range n.Content {
			t.items = append(t.items, r.template(item, holes))
		}
	case yaml.MappingNode:
		names, values := r.pairs(n)
		if len(names) == 1 && isHole(names[0]) {
			return r.wrapper(names[0], values[0], holes)
		}
		t.kind = objectKind
		for i, name := range names {
			if isHole(name) {
				r.fail(n.Content[2*i], "%q stands alone in its braces; for a name that starts with $, write $$", name)
			}
			t.keys, t.items = append(t.keys, unescape(name)), append(t.items, r.template(values[i], holes))
		}
	default:
		text := r.scalar(n)
		if isHole(text) {
			return r.hole(n, holes)
		}
		t.text, t.isNeeded = unescape(text), true
		if t.literal, _ = rawjson.Parse(text); n.ShortTag() == "!!str" || t.literal == nil {
			t.literal = rawjson.NewText(t.text)
		}
	}
	t.isNeeded = t.isNeeded || slices.ContainsFunc(t.items, func(item *template) bool { return item.isNeeded })
	return t
}

func isHole(text string) bool { return strings.HasPrefix(text, "$") && !strings.HasPrefix(text, "$$") }

func unescape(text string) string { return strings.TrimPrefix(text, "$") }

func (r *reader) wrapper(name string, n *yaml.Node, holes string) *template {
	switch {
	case name == oneOfHole || name == formHole:
		return r.form(name, n)
	case name == embedHole && holes == embedHole:
		return &template{kind: holeKind, text: name, items: []*template{r.template(n, "")}, isNeeded: true}
	case name == "$needed":
		inner := r.template(n, holes)
		inner.isKey, inner.isNeeded = !inner.isNeeded, true
		return inner
	case name != "$each" && name != "$json":
		r.fail(n, "%q takes no value; those that do are $each, $json, $needed, $one-of, $form and, in an embed, $embed", name)
	}
	inner := r.template(n, holes)
	return &template{kind: map[string]kind{"$each": eachKind, "$json": jsonKind}[name], items: []*template{inner}, isNeeded: inner.isNeeded}
}

// contains reports whether a test holds of the template or of any part.
func (t *template) contains(holds func(*template) bool) bool {
	return t != nil && (holds(t) || slices.ContainsFunc(t.items, func(item *template) bool { return item.contains(holds) }))
}

func (t *template) has(hole string) bool { return t != nil && t.count(hole) > 0 }

func (t *template) hasLiteral() bool {
	return t.contains(func(part *template) bool { return part.kind == literalKind })
}

// count counts the holes of that name.
func (t *template) count(hole string) (n int) {
	for _, item := range t.items {
		n += item.count(hole)
	}
	if t.kind == holeKind && t.text == hole {
		n++
	}
	return n
}

// repeats is contains for the parts inside an each.
func (t *template) repeats(holds func(*template) bool) bool {
	return t.contains(func(part *template) bool { return part.kind == eachKind && part.contains(holds) })
}

// scalarText returns the text of a string, or the JSON of a number, a flag or null. A form's fields are all strings.
func scalarText(v *rawjson.Value) (string, bool) {
	switch v.Kind() {
	case rawjson.String:
		return v.Text(), true
	case rawjson.Missing, rawjson.Array, rawjson.Object:
		return "", false
	default:
		return v.String(), true
	}
}

// part returns the value in the place of the template's ith item.
func (t *template) part(v *rawjson.Value, i int) *rawjson.Value {
	if t.kind == objectKind {
		return v.Get(t.keys[i])
	}
	return v.At(i)
}

// matches reports whether a value has all of the template's literals and needed holes. If loosely, the literals will do.
func (t *template) matches(v *rawjson.Value, loosely bool) bool {
	if !t.isNeeded || loosely && !t.hasLiteral() {
		return true
	}
	if t.isKey {
		isEmptyList := t.kind == arrayKind && t.items == nil
		return v != nil && (!isEmptyList || v.String() == "[]")
	}
	switch t.kind {
	case literalKind:
		text, isScalar := scalarText(v)
		return isScalar && text == t.text
	case holeKind:
		return t.takes(v)
	case jsonKind:
		inner, err := rawjson.Parse(v.Text())
		return err == nil && t.items[0].matches(inner, loosely)
	case eachKind:
		return v.Kind() >= rawjson.Array && !slices.ContainsFunc(v.Items, func(item *rawjson.Value) bool { return !t.items[0].matches(item, loosely) })
	default:
		for i, item := range t.items {
			if !item.matches(t.part(v, i), loosely) {
				return false
			}
		}
		return v.Kind() == map[kind]rawjson.Kind{objectKind: rawjson.Object, arrayKind: rawjson.Array}[t.kind]
	}
}

// A binding is the value in a hole.
type binding struct {
	hole *template
	*rawjson.Value
}

// A match is a value that has been found to fit a template.
type match struct {
	*template
	value    *rawjson.Value
	bindings []binding
	// listed has a match for each item of an each that holds edits.
	listed []*match
	// opened holds the strings that were replaced by their JSON, the outer ones first.
	opened []*rawjson.Value
}

// bind finds the holes of a value that matches, and opens the JSON in its strings until close is called.
func (t *template) bind(v *rawjson.Value) *match {
	m := &match{template: t, value: v}
	m.walk(t, v, m)
	return m
}

func (m *match) walk(t *template, v *rawjson.Value, root *match) {
	if v == nil {
		return
	}
	switch t.kind {
	case holeKind:
		m.bindings = append(m.bindings, binding{t, v})
		if t.items != nil {
			m.walk(t.items[0], v, root)
		}
	case jsonKind:
		if inner, err := rawjson.Parse(v.Text()); err == nil {
			*v = *inner
			root.opened = append(root.opened, v)
			m.walk(t.items[0], v, root)
		}
	case eachKind:
		for _, item := range v.Items {
			owner := m
			if t.items[0].has(editHole) || t.items[0].has(AtHole) {
				owner = &match{template: t.items[0], value: item}
				root.listed = append(root.listed, owner)
			}
			owner.walk(t.items[0], item, root)
		}
	default:
		for i, item := range t.items {
			m.walk(item, t.part(v, i), root)
		}
	}
}

// close returns the value, with its JSON back in strings.
func (m *match) close() *rawjson.Value {
	for _, v := range slices.Backward(m.opened) {
		*v = *rawjson.NewText(v.String())
	}
	m.opened = nil
	return m.value
}

// get returns the first value in a hole of that name, or nil.
func (m *match) get(hole string) *rawjson.Value {
	for _, b := range m.bindings {
		if b.hole.text == hole {
			return b.Value
		}
	}
	return nil
}

// all yields the values in the holes of that name.
func (m *match) all(hole string) func(func(*rawjson.Value) bool) {
	return func(yield func(*rawjson.Value) bool) {
		for _, b := range m.bindings {
			if b.hole.text == hole && !yield(b.Value) {
				return
			}
		}
	}
}

// skeleton returns the least value that matches: the literals, and 0 or "" in each needed hole.
func (t *template) skeleton() *rawjson.Value {
	switch t.kind {
	case literalKind:
		literal := *t.literal
		return &literal
	case holeKind:
		if holeKinds[t.text] == wantsText {
			return rawjson.NewText("")
		}
		return rawjson.NewInt(0)
	case jsonKind:
		return rawjson.NewText(t.items[0].skeleton().String())
	case objectKind:
		object := rawjson.NewObject()
		for i, item := range t.items {
			if item.isNeeded {
				object.Set(t.keys[i], item.skeleton())
			}
		}
		return object
	default:
		array, needed := rawjson.NewArray(), 0
		for i, item := range t.items {
			if array.Items = append(array.Items, null()); item.isNeeded {
				array.Items[i], needed = item.skeleton(), i+1
			}
		}
		array.Items = array.Items[:needed]
		return array
	}
}

func null() *rawjson.Value {
	v, _ := rawjson.Parse("null")
	return v
}
