package ot

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"
)

// The keys of a tab's properties.
const titleKey, emojiKey = "1", "2"

// parseTab reads "d". A path lists child indexes, and only the first is read.
//
//	mkch  [properties]
//	ac    [id, properties, path]
//	ucp   [id, [removed keys, properties]]
//	dc    [id, path, children]
//	mch   [path, path]
func (e *edit) parseTab(ty string) error {
	d := e.fields.get("d")
	e.tab, e.target = "", FirstTab
	index := func(into *int, member int) bool {
		var n *int32
		if json.Unmarshal(element(d, member, 0), &n) != nil || n == nil || *n < 0 {
			return false
		}
		*into = int(*n)
		return true
	}
	isPlaced := true
	switch ty {
	case "mkch":
		e.kind, e.properties = namesTab, tabProperties(nil, element(d, 0))
	case "ucp":
		e.kind, e.properties = namesTab, tabProperties(element(d, 1, 0), element(d, 1, 1))
		if element(d, 1, 1) == nil {
			e.properties = tabProperties(nil, element(d, 1, 0))
		}
	case "ac":
		e.kind, e.properties, isPlaced = addsTab, tabProperties(nil, element(d, 1)), index(&e.start, 2)
	case "dc":
		e.kind, isPlaced = deletesTab, index(&e.start, 1)
	default:
		e.kind, e.target, isPlaced = movesTab, "", index(&e.start, 0) && index(&e.end, 1)
	}
	var id *string
	switch {
	case !isPlaced:
		return errors.New("it has no place among the tabs")
	case (ty == "mkch" || ty == "ac") && e.properties.get(titleKey) == nil:
		return errors.New("it has no title")
	case ty == "mkch" || ty == "mch":
	case json.Unmarshal(element(d, 0), &id) != nil || id == nil:
		return errors.New("it names no tab")
	case *id != "":
		e.target = *id
	}
	return nil
}

// tabProperties reads a list of removed keys, which become null, and a flat list of keys and strings.
func tabProperties(removed, set json.RawMessage) (properties object) {
	for _, key := range elements(removed) {
		properties = properties.with(string(key), []byte("null"))
	}
	for pair := range slices.Chunk(elements(set), 2) {
		if len(pair) == 2 && pair[1][0] == '"' {
			properties = properties.with(string(pair[0]), pair[1])
		}
	}
	return properties
}

// tabFields writes an edit's indexes back into its "d".
func (e edit) tabFields() object {
	d := elements(e.fields.get("d"))
	place := func(member, index int) {
		path := elements(d[member])
		path[0] = []byte(strconv.Itoa(index))
		d[member] = list(path...)
	}
	switch e.kind {
	case addsTab:
		place(2, e.start)
	case deletesTab:
		place(1, e.start)
	default:
		place(0, e.start)
		place(1, e.end)
	}
	return e.fields.with("d", list(d...))
}

func (d *Document) applyToTabs(e edit) {
	switch e.kind {
	case addsTab:
		d.tabs[e.target], d.order = newTab(), slices.Insert(d.order, min(e.start, len(d.order)), e.target)
	case deletesTab:
		delete(d.tabs, e.target)
		d.order = slices.DeleteFunc(d.order, func(id string) bool { return id == e.target })
	case movesTab:
		id := d.order[e.start]
		d.order = slices.Insert(slices.Delete(d.order, e.start, e.start+1), e.end, id)
	default:
	}
	for _, f := range e.properties {
		d.tabs[e.target].properties = d.tabs[e.target].properties.with(f.name, f.value)
	}
}

// opening returns the edit that makes a tab in a snapshot, or none for an unnamed first tab.
func (d *Document) opening(id string) []edit {
	e := edit{kind: addsTab, target: id, start: slices.Index(d.order, id)}
	var pairs []json.RawMessage
	for _, f := range d.tabs[id].properties.sorted() {
		if f.value[0] == '"' {
			pairs, e.properties = append(pairs, []byte(f.name), f.value), append(e.properties, f)
		}
	}
	switch {
	case id != FirstTab:
		e.fields = typed("ac").with("d", list(quote(id), list(pairs...), []byte("[0]")))
	case pairs == nil:
		return nil
	default:
		e.kind, e.fields = namesTab, typed("mkch").with("d", list(list(pairs...)))
	}
	return []edit{e}
}

// steps spells an edit of the tabs' order as edits of a text in which each tab is one unit.
func (e edit) steps() []edit {
	leave := edit{kind: deletes, start: e.start, end: e.start}
	switch e.kind {
	case addsTab:
		return []edit{{kind: inserts, start: e.start, text: []uint16{0}}}
	case deletesTab:
		return []edit{leave}
	case movesTab:
		return []edit{leave, {kind: inserts, start: e.end, text: []uint16{0}}}
	default:
		return nil
	}
}

// reordered is after, for two edits of the tabs' order.
func (e edit) reordered(other edit, isEarlier bool) []edit {
	if e.kind != addsTab && other.kind != addsTab && e.start == other.start {
		if other.kind == deletesTab || e.kind == movesTab && isEarlier {
			return nil
		}
		return []edit{e.over(other.end, e.end)}
	}
	steps, _ := transformLists(e.steps(), other.steps())
	if !isEarlier {
		_, steps = transformLists(other.steps(), e.steps())
	}
	return []edit{e.over(steps[0].start, steps[len(steps)-1].start)}
}
