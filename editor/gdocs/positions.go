package gdocs

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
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
	case v.Kind() == rawjson.Null, v == nil:
	case !ok:
		return google.ErrUnmappable
	case !r.outward:
		google.SetInt(v, r.layout.ToShown(position-1)+1)
	case endsRange:
		google.SetInt(v, r.layout.ToStored(position))
	default:
		google.SetInt(v, r.layout.ToStored(position-1)+1)
	}
	return nil
}

var positionKeys = []string{"si", "ei", "spi", "ibi"}

// mapPositions converts the positions of a command that leaves the text alone.
func (r ruler) mapPositions(command *rawjson.Value) error {
	if !r.layout.HasWide() {
		return nil
	}
	for i, key := range command.Keys {
		if slices.Contains(positionKeys, key) {
			if err := r.convert(command.Items[i], key == "ei"); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s step) mayHideEdit() bool { return s.role == unknown && s.ty != "nm" && mayChangeText(s.Value) }

// mayChangeText reports whether an unknown command has, at any depth, a member
// that is a position or text in the known ones. An enc command hides its own.
func mayChangeText(v *rawjson.Value) bool {
	isKnown := func(key string) bool { return key == "s" || key == "snapshot" || slices.Contains(positionKeys, key) }
	return v.Get("ty").Text() == "enc" || slices.ContainsFunc(v.Keys, isKnown) || slices.ContainsFunc(v.Items, mayChangeText)
}
