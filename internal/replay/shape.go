package replay

import (
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// maxShown is how many members or items a shape lists.
const maxShown = 12

var (
	kindNames = map[rawjson.Kind]string{
		rawjson.Null: "null", rawjson.Bool: "flag", rawjson.Number: "number", rawjson.String: "string", rawjson.Array: "list", rawjson.Object: "object",
	}
	usualMethods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", editor.Socket}
)

// shapeOf says what a finding's first request held under its name.
func (c *censor) shapeOf(f Finding) string {
	kind, key, _ := strings.Cut(f.Name, ":")
	switch {
	case f.first == nil:
		return ""
	case kind == "route" && slices.Contains(usualMethods, f.first.Method):
		return strings.TrimSpace(f.first.Method + " " + f.first.Element)
	case f.first.Binary:
		return "binary"
	}
	sources := []string{f.first.Body}
	if fields, ok := screen.ParseFields(f.first.Body); ok && isForm(f.first.Body) {
		for _, field := range fields {
			sources = append(sources, field[1])
		}
	}
	for _, source := range sources {
		if found := find(jsonIn(source), kind == "field", key); found != nil {
			return c.shape(found, kind != "field")
		}
	}
	return ""
}

// jsonIn returns the JSON behind any prefix, or nil.
func jsonIn(source string) *rawjson.Value {
	v, _ := rawjson.Parse(source[max(0, strings.IndexAny(source, "[{")):])
	return v
}

// find returns the first member of a name, or else the first message or command that is called so.
func find(v *rawjson.Value, isMember bool, name string) *rawjson.Value {
	isCalled := func(member string) bool { return v.Get(member).Text() == name }
	switch {
	case v == nil || name == "":
		return nil
	case isMember && v.Get(name) != nil:
		return v.Get(name)
	case !isMember && (v.At(0).Text() == name || slices.ContainsFunc(typeMembers, isCalled)):
		return v
	}
	for _, item := range v.Items {
		if found := find(item, isMember, name); found != nil {
			return found
		}
	}
	return nil
}

// shape names only the members of a message itself. Those further in may be a map's, whose keys are anyone's words.
func (c *censor) shape(v *rawjson.Value, isMessage bool) string {
	if v.Kind() != rawjson.Array && (v.Kind() != rawjson.Object || !isMessage) {
		return kindNames[v.Kind()]
	}
	var items []string
	for i, item := range v.Items[:min(len(v.Items), maxShown)] {
		if v.Kind() == rawjson.Object {
			items = append(items, c.word(v.Keys[i])+": "+kindNames[item.Kind()])
		} else {
			items = append(items, kindNames[item.Kind()])
		}
	}
	if len(v.Items) > maxShown {
		items = append(items, "…")
	}
	if v.Kind() == rawjson.Object {
		return "{" + strings.Join(items, ", ") + "}"
	}
	return "[" + strings.Join(items, ", ") + "]"
}
