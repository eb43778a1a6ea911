package gslides

import (
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// A ruler converts positions, which count from 0, in one direction.
type ruler struct {
	layout  editor.Layout
	outward bool
}

// first maps the position of a unit, or of the gap before it.
func (r ruler) first(position int) int {
	if r.outward {
		return r.layout.ToStored(position)
	}
	return r.layout.ToShown(position)
}

// last maps the inclusive end of a range, which on the way out is the last unit of its cell.
func (r ruler) last(position int) int {
	if r.outward {
		return r.layout.ToStored(position+1) - 1
	}
	return r.layout.ToShown(position)
}

// end maps the exclusive end of a range.
func (r ruler) end(position int) int { return r.last(position-1) + 1 }

func convert(v *rawjson.Value, to func(int) int) bool {
	position, ok := v.Int()
	if ok {
		google.SetInt(v, to(position))
	}
	return ok
}

// mapPositions converts the positions of a command that are not those of an edit, and reports whether it could.
func (d deck) mapPositions(s step, outward bool) bool {
	name, ok := d.textName(s.Value)
	r := ruler{d.Layout(name), outward}
	switch {
	case !ok || !r.layout.HasWide():
		return ok
	case s.role == styles:
		return convert(s.At(3), r.first) && convert(s.At(4), r.end)
	case s.role == tethers:
		return convert(s.At(4), r.first)
	}
	// The styles of a whole text come in threes, each after the position at which it starts.
	for i, runs := 0, s.At(5).List(); i < len(runs); i += 3 {
		ok = convert(runs[i], r.first) && ok
	}
	return ok
}

// follow takes in a command that edits no text, and reports whether its positions and those after it can be mapped.
func (d deck) follow(s step, outward bool) bool {
	switch s.role {
	case arranges:
		return s.follow(d, s.Value)
	case replaces:
		d.Clear()
	case styles, tethers:
		return d.mapPositions(s, outward)
	case selects:
		// No text depends on where someone's cursor is.
		d.mapSelection(s.Value, outward)
	default:
	}
	return !s.mayHideEdit()
}
