package recipe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"inkveil/editor/rawjson"
)

// passing names, in the order shown, each kind of hole whose value the server gets as the editor wrote it.
var passing = []struct{ what, holes string }{
	{"Any one word, of up to 128 letters, digits and signs, in", "$id $doc $self"},
	{"Whatever fits the recipe's pattern in", formHole},
	{"Numbers and flags in", numberHole},
	{"One of a list of words in", oneOfHole},
}

// Passes says, a line for each kind, what the recipe lets reach the server unencrypted.
func (r *Recipe) Passes() []string {
	lines := []string{"Lengths, line breaks and tabs, the places of edits and cursors, and what the server itself has sent"}
	var routes []string
	found := map[string][]string{}
	for _, c := range r.channels {
		routes = append(routes, c.via+" "+c.host+c.path)
		c.query.places("parameter", found)
		c.headers.places("header", found)
	}
	lines = append(lines, "Requests by "+strings.Join(slices.Compact(routes), ", "))
	for _, m := range r.sends {
		m.places(cmp.Or(messageName(m.skeleton()), string(m.role)), found)
	}
	for _, run := range append([]*template{r.edits.keep, r.edits.insert, r.edits.remove, r.edits.embed}, r.edits.steps...) {
		run.places("edit", found)
	}
	for _, kind := range passing {
		var places []string
		for hole := range strings.FieldsSeq(kind.holes) {
			places = append(places, found[hole]...)
		}
		if slices.Sort(places); places != nil {
			lines = append(lines, kind.what+": "+strings.Join(slices.Compact(places), ", "))
		}
	}
	return lines
}

// places adds to found, by hole, the path of each.
func (t *template) places(path string, found map[string][]string) {
	if t == nil {
		return
	}
	if t.kind == holeKind {
		place := path
		if t.text == formHole {
			place += " " + t.keys[0]
		}
		// A name is the recipe's, so it is spelt without control characters.
		found[t.text] = append(found[t.text], strings.ReplaceAll(strings.Trim(rawjson.NewText(place).String(), `"`), `\\`, `\`))
	}
	for i, item := range t.items {
		switch t.kind {
		case objectKind:
			item.places(path+"."+t.keys[i], found)
		case arrayKind:
			item.places(fmt.Sprintf("%s[%d]", path, i), found)
		default:
			item.places(path, found)
		}
	}
}
