package gslides

import (
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// A deck names the texts of a presentation, and follows the commands that drop them.
//
// What holds what is kept among the texts, as empty ones whose names say it. So every
// revision has its own, and a checkpoint restores it. No id has any of the signs:
//
//	shape            its text
//	table/row,column that of a cell
//	table#span       merged cells
//	child<parent     a shape in a group or on a page, or a layout of a master
//	parent>child     the same, from the other side
//	@page            how a page is named in those
//	?shape           how a stranger is named in the first three
//
// A stranger is a shape that was never seen to be added. Usually it went with its page: Google
// does not cancel the edits that were on their way then, and ignores them when they arrive.
type deck struct{ google.Texts }

const (
	cellSign     = "/"
	mergeSign    = "#"
	parentSign   = "<"
	childSign    = ">"
	pageSign     = "@"
	strangerSign = "?"
)

// after lists what follows a prefix, in the names that have it.
func (d deck) after(prefix string) (endings []string) {
	for name := range d.Under(prefix) {
		endings = append(endings, name[len(prefix):])
	}
	return endings
}

// mark adds a name that has no text.
func (d deck) mark(name string) { d.Set(name, d.Get(name)) }

// parent returns "" for a stranger.
func (d deck) parent(id string) string {
	for _, parent := range d.after(id + parentSign) {
		return parent
	}
	return ""
}

// setParent takes "" for none.
func (d deck) setParent(id, parent string) {
	old := d.parent(id)
	d.Delete(id + parentSign + old)
	d.Delete(old + childSign + id)
	if parent != "" {
		d.mark(id + parentSign + parent)
		d.mark(parent + childSign + id)
	}
}

func (d deck) shapeName(id *rawjson.Value) string {
	if d.parent(id.Text()) == "" {
		return strangerSign + id.Text()
	}
	return id.Text()
}

// textName returns the name of the text that a command, or the text part of a selection, counts in.
func (d deck) textName(v *rawjson.Value) (name string, ok bool) {
	if v.At(2).Kind() == rawjson.Null {
		return d.shapeName(v.At(1)), true
	}
	at, ok := readCell(v.At(2))
	return at.nameIn(d.shapeName(v.At(1))), ok
}

// prepare returns the name of the text that a command edits, once that is ready for an edit up to some stored length.
func (d deck) prepare(s step, length func(name string) int) (name string, ok bool) {
	switch name, ok = d.textName(s.Value); {
	case !ok:
	case s.role == rewrites:
		d.Delete(name)
	case strings.HasPrefix(name, strangerSign):
		d.Fill(name, length(name))
	}
	return name, ok
}

// drop forgets a shape, a group or a page, with all that it holds.
func (d deck) drop(id string) {
	d.setParent(id, "")
	for _, child := range d.after(id + childSign) {
		d.Delete(id + childSign + child)
		d.drop(child)
	}
	for _, name := range []string{id, strangerSign + id} {
		d.Delete(name)
		for _, prefix := range []string{name + cellSign, name + mergeSign} {
			for _, ending := range d.after(prefix) {
				d.Delete(prefix + ending)
			}
		}
	}
}

// add starts a shape empty. Undoing a deletion adds it again, under its old id.
func (d deck) add(id, page *rawjson.Value) bool {
	d.drop(id.Text())
	d.setParent(id.Text(), pageSign+page.Text())
	return id.Kind() == rawjson.String
}

func (d deck) addShape(v *rawjson.Value) bool { return d.add(v.At(1), v.At(5)) }

func (d deck) addTable(v *rawjson.Value) bool { return d.add(v.At(1), v.At(6)) }

func (d deck) deleteShapes(v *rawjson.Value) bool {
	for _, id := range v.At(1).List() {
		parent := d.parent(id.Text())
		d.drop(id.Text())
		d.dissolveIfSingle(parent)
	}
	return true
}

func (d deck) group(v *rawjson.Value) bool {
	group, page := v.At(1).Text(), pageSign+v.At(4).Text()
	d.dissolve(group)
	for _, id := range v.At(2).List() {
		if d.parent(id.Text()) == page {
			d.setParent(id.Text(), group)
		}
	}
	d.setParent(group, page)
	d.dissolveIfSingle(group)
	return true
}

func (d deck) ungroup(v *rawjson.Value) bool {
	d.dissolve(v.At(1).Text())
	return true
}

func (d deck) dissolve(group string) {
	parent := d.parent(group)
	for _, child := range d.after(group + childSign) {
		d.setParent(child, parent)
	}
	d.setParent(group, "")
}

// dissolveIfSingle does as Google's model, which has no group of one. Deleting its id later deletes nothing.
func (d deck) dissolveIfSingle(parent string) {
	if !strings.HasPrefix(parent, pageSign) && len(d.after(parent+childSign)) < 2 {
		d.dissolve(parent)
	}
}

// layoutKind is that of a page which goes with its master, and masterKey the property that names this.
const layoutKind, masterKey = 1, 1

func (d deck) addPage(v *rawjson.Value) bool {
	d.dropPage(v.At(1))
	if kind, _ := v.At(3).Int(); kind != layoutKind {
		return true
	}
	for i, properties := 0, v.At(4); i < len(properties.List()); i += 2 {
		if key, _ := properties.At(i).Int(); key == masterKey {
			d.setParent(pageSign+v.At(1).Text(), pageSign+properties.At(i+1).Text())
		}
	}
	return true
}

// removePage keeps the texts of a page that an old history names only by its place. They do no harm.
func (d deck) removePage(v *rawjson.Value) bool {
	d.dropPage(v.At(4))
	return true
}

func (d deck) dropPage(id *rawjson.Value) {
	if id.Text() != "" {
		d.drop(pageSign + id.Text())
		d.drop(pageSign + id.Text() + notesSuffix)
	}
}
