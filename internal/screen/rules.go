package screen

import (
	"maps"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/lazy"
)

// Any passes a part that the adapter deals with itself.
func Any(*Screen, Name, *rawjson.Value) bool { return true }

// Opaque is a known part that has no form: only a value that the provider gave passes.
func Opaque(_ *Screen, _ Name, v *rawjson.Value) bool { return isBlank(v) }

// Scalar passes a number, a boolean or null.
func Scalar(_ *Screen, _ Name, v *rawjson.Value) bool {
	return v.Kind() == rawjson.Number || v.Kind() == rawjson.Bool || v.Kind() == rawjson.Null
}

func isBlank(v *rawjson.Value) bool {
	return v.Kind() == rawjson.Null || v.Kind() == rawjson.String && v.Text() == ""
}

// Whole returns a test for strings that match a pattern from end to end. The
// pattern is compiled when it is first needed, so that a table costs nothing at start.
func Whole(pattern string) func(string) bool {
	return lazy.MustCompile(`^(?:` + pattern + `)$`).MatchString
}

// Fitting passes null, "", and a string that fits.
func Fitting(fits func(string) bool) Rule {
	return func(_ *Screen, _ Name, v *rawjson.Value) bool {
		return isBlank(v) || v.Kind() == rawjson.String && fits(v.Text())
	}
}

// Form is Fitting for a pattern.
func Form(pattern string) Rule { return Fitting(Whole(pattern)) }

// OneOf is Fitting for an enumeration, whose words are parted by spaces.
func OneOf(words string) Rule {
	list := strings.Fields(words)
	return Fitting(func(text string) bool { return slices.Contains(list, text) })
}

// A Table holds the Rule for each name.
type Table map[string]Rule

// Group returns a Table from one whose keys each list several names, parted by spaces.
func Group(groups map[string]Rule) Table {
	table := Table{}
	for names, rule := range groups {
		for name := range strings.FieldsSeq(names) {
			table[name] = rule
		}
	}
	return table
}

// Rule returns the Rule for a name, or nil.
func (t Table) Rule(name string) Rule { return t[name] }

// With returns a Table that also has more, which goes first.
func (t Table) With(more Table) Table {
	both := maps.Clone(t)
	maps.Copy(both, more)
	return both
}

// Members takes out of an object the members that may not go. It reports false
// if one of those is needed, and the object is then of no use.
func (s *Screen) Members(object *rawjson.Value, ruleFor func(key string) Rule, needed func(key string) bool) bool {
	dropShadowed(object)
	kept := 0
	for i, key := range object.Keys {
		if member := object.Items[i]; s.Admit(ruleFor(key), Field(key), member) {
			object.Keys[kept], object.Items[kept] = key, member
			kept++
		} else if needed != nil && needed(key) {
			return false
		}
	}
	object.Keys, object.Items = object.Keys[:kept], object.Items[:kept]
	return true
}

// dropShadowed keeps the last member of each key, which is the one that any reader sees.
func dropShadowed(object *rawjson.Value) {
	last := make(map[string]int, 8)
	for i, key := range object.Keys {
		last[key] = i
	}
	kept := 0
	for i, key := range object.Keys {
		if last[key] == i {
			object.Keys[kept], object.Items[kept] = key, object.Items[i]
			kept++
		}
	}
	object.Keys, object.Items = object.Keys[:kept], object.Items[:kept]
}

// Object passes null, or an object that keeps all of its members that are in the table.
func Object(members Table) Rule {
	needed := func(key string) bool { return members[key] != nil }
	return func(s *Screen, _ Name, v *rawjson.Value) bool {
		return v.Kind() == rawjson.Null || v.Kind() == rawjson.Object && s.Members(v, members.Rule, needed)
	}
}

// Optional is Object for one that is of use without any of its members.
func Optional(members Table) Rule {
	return func(s *Screen, _ Name, v *rawjson.Value) bool {
		return v.Kind() == rawjson.Null || v.Kind() == rawjson.Object && s.Members(v, members.Rule, nil)
	}
}

// Map passes an object whose keys fit, without the members that may not go.
func Map(keyFits func(string) bool, value Rule) Rule {
	return func(s *Screen, name Name, v *rawjson.Value) bool {
		if v.Kind() != rawjson.Object {
			return false
		}
		kept := rawjson.NewObject()
		for i, key := range v.Keys {
			// A key could be a word, so the members go by the map's name.
			if !keyFits(key) && !s.given.Has(key) {
				s.LeaveOut(name, nil)
			} else if s.Admit(value, name, v.Items[i]) {
				kept.Keys, kept.Items = append(kept.Keys, key), append(kept.Items, v.Items[i])
			}
		}
		*v = *kept
		return true
	}
}

// Slots passes null, or an array whose items all pass, each by the Rule in its
// place. The last Rule serves for any further items.
func Slots(rules ...Rule) Rule {
	return func(s *Screen, name Name, v *rawjson.Value) bool {
		for i, item := range v.List() {
			if !s.Admit(rules[min(i, len(rules)-1)], name, item) {
				return false
			}
		}
		return v.Kind() == rawjson.Array || v.Kind() == rawjson.Null
	}
}

// Nested passes numbers and flags, and strings by a Rule, in arrays of any depth.
func Nested(forStrings Rule) Rule {
	var nested, list Rule
	nested = func(s *Screen, name Name, v *rawjson.Value) bool {
		if v.Kind() == rawjson.Array {
			return list(s, name, v)
		}
		return Scalar(s, name, v) || forStrings(s, name, v)
	}
	list = Slots(nested)
	return nested
}

// OrNull puts null in the place of a value that may not go, where its place must be kept.
func OrNull(rule Rule) Rule {
	return func(s *Screen, name Name, v *rawjson.Value) bool {
		if !s.Admit(rule, name, v) {
			null, _ := rawjson.Parse("null")
			*v = *null
		}
		return true
	}
}

// JSON passes a string that holds JSON, which must pass a Rule.
func JSON(rule Rule) Rule {
	return func(s *Screen, name Name, v *rawjson.Value) bool {
		inner, err := rawjson.Parse(v.Text())
		if err != nil || !s.Admit(rule, name, inner) {
			return false
		}
		if text := inner.String(); text != v.Text() {
			*v = *rawjson.NewText(text)
		}
		return true
	}
}
