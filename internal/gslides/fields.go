package gslides

import (
	"slices"
	"strconv"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A field describes a slot of a command or a property, in both directions.
type field struct {
	// rule screens it on the way out. The zero field is unknown, and has none.
	rule screen.Rule
	// inside returns the field of one of its items, if they differ from it.
	inside func(list *rawjson.Value, i int) field
	// isTyped means that people write it, so that a value in clear is worth a notice.
	isTyped bool
	// isWords means that it is never taken for an address.
	isWords bool
	// isUnsaved marks what the editor works out for itself.
	isUnsaved bool
}

// eachString visits the strings in a value, with their fields.
func (f field) eachString(v *rawjson.Value, visit func(field, *rawjson.Value)) {
	if v.Kind() == rawjson.String {
		visit(f, v)
	}
	if v == nil {
		return
	}
	for i, item := range v.Items {
		inner := f
		if f.inside != nil {
			inner = f.inside(v, i)
		}
		inner.eachString(item, visit)
	}
}

func isListOrNull(v *rawjson.Value) bool {
	return v.Kind() == rawjson.Array || v.Kind() == rawjson.Null
}

// listOf is a list in which some fields come round in turn.
func listOf(fields ...field) field {
	inside := func(_ *rawjson.Value, i int) field { return fields[i%len(fields)] }
	return field{inside: inside, rule: func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
		for i, item := range v.List() {
			if !s.Admit(inside(v, i).rule, name, item) {
				return false
			}
		}
		return isListOrNull(v)
	}}
}

// record is a list that needs each of its slots. Any further ones are left out.
func record(slots ...field) field {
	inside := func(_ *rawjson.Value, i int) field {
		if i < len(slots) {
			return slots[i]
		}
		return field{}
	}
	return field{inside: inside, rule: func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
		kept := 0
		for i, item := range v.List() {
			switch {
			case i < len(slots) && !s.Admit(slots[i].rule, name, item):
				return false
			case i < len(slots) || item.Kind() == rawjson.Null || s.Admit(nil, numbered(name.Key, i), item):
				kept = i + 1
			default:
				v.Items[i], _ = rawjson.Parse("null")
			}
		}
		if v.Kind() == rawjson.Array {
			v.Items = v.Items[:kept]
		}
		return isListOrNull(v)
	}}
}

func numbered(name string, n int) screen.Name { return screen.Field(name + "-" + strconv.Itoa(n)) }

// A propertyTable holds, by key, the properties of one kind of thing that are more than a number or a flag.
type propertyTable struct {
	name   string
	fields map[int]field
}

func (t *propertyTable) add(f field, keys ...int) *propertyTable {
	if t.fields == nil {
		t.fields = map[int]field{}
	}
	for _, key := range keys {
		t.fields[key] = f
	}
	return t
}

func (t *propertyTable) field(key *rawjson.Value) field {
	if n, isKey := key.Int(); isKey {
		if f, isListed := t.fields[n]; isListed {
			return f
		}
	}
	return scalar
}

// values is the list key, value, key, value. A property that may not go is left out.
func (t *propertyTable) values() field { return t.pairs(func(f field) field { return f }) }

// edits is the same for properties that are lists, with [operation, index, items] for a value.
func (t *propertyTable) edits() field {
	return t.pairs(func(items field) field { return record(listOperation, scalar, items) })
}

func (t *propertyTable) pairs(wrap func(field) field) field {
	inside := func(list *rawjson.Value, i int) field { return wrap(t.field(list.At(i - i%2))) }
	return field{inside: inside, rule: func(s *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
		if v.Kind() != rawjson.Array {
			return v.Kind() == rawjson.Null
		}
		var kept []*rawjson.Value
		for pair := range slices.Chunk(v.Items, 2) {
			switch key, isKey := pair[0].Int(); {
			case !isKey || len(pair) < 2:
				s.LeaveOut(screen.Field(t.name), rawjson.NewArray(pair...))
			case !t.fields[key].isUnsaved && s.Admit(wrap(t.field(pair[0])).rule, numbered(t.name, key), pair[1]):
				kept = append(kept, pair...)
			}
		}
		v.Items = kept
		return true
	}}
}

// removals is a list of keys.
func (t *propertyTable) removals() field {
	keys := listOf(scalar).rule
	return field{rule: func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
		if v.Kind() == rawjson.Array {
			v.Items = slices.DeleteFunc(v.Items, func(key *rawjson.Value) bool { return t.field(key).isUnsaved })
		}
		return keys(s, name, v)
	}}
}
