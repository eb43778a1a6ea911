package gdocs

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A ruler converts positions, which count from 1, in one direction.
type ruler struct {
	layout  editor.Layout
	outward bool
}

// convert maps the position of a unit. The end of a range is inclusive, so on
// the way out it stands for the last unit of its cell.
func (r ruler) convert(v *rawjson.Value, endsRange bool) error {
	position, ok := v.Int()
	switch {
	case v.Kind() == rawjson.Null:
	case !ok:
		return errUnmappable
	case !r.outward:
		setInt(v, r.layout.ToShown(position-1)+1)
	case endsRange:
		setInt(v, r.layout.ToStored(position))
	default:
		setInt(v, r.layout.ToStored(position-1)+1)
	}
	return nil
}

var (
	positionKeys = []string{"si", "ei", "spi", "ibi"}
	cursorKeys   = []string{"cl", "al", "sr", "csr", "asr", "osr"}
)

// mapPositions converts the positions of a command that leaves the text alone.
func (r ruler) mapPositions(command *rawjson.Value) error {
	if !r.layout.HasWide() {
		return nil
	}
	for i, key := range command.Keys {
		var err error
		if slices.Contains(positionKeys, key) {
			err = r.convert(command.Items[i], key == "ei")
		} else if slices.Contains(cursorKeys, key) {
			err = r.mapCursor(command.Items[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// mapCursor converts a position, a range, or a list of them. A bare list of
// numbers could be either of the first two, and is not guessed at.
func (r ruler) mapCursor(v *rawjson.Value) error {
	switch v.Kind() {
	case rawjson.Number:
		return r.convert(v, false)
	case rawjson.Object:
		return r.mapPositions(v)
	default:
	}
	for _, item := range v.List() {
		if item.Kind() == rawjson.Number {
			return errUnmappable
		}
		if err := r.mapCursor(item); err != nil {
			return err
		}
	}
	return nil
}

// hasUnknownPositions reports whether a command is unknown, and could hold a position or move one.
func hasUnknownPositions(s step) bool {
	// Namespaces other than the text's hold arrays of their own.
	return s.role == unknown && s.ty != "nm" && holdsNumber(s.Value)
}

func holdsNumber(v *rawjson.Value) bool {
	return v.Kind() == rawjson.Number || slices.ContainsFunc(v.Items, holdsNumber)
}
