package gdocs

import (
	"errors"
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// place is where a cursor is: in the text, on a list's marker, on an entity or on cells.
var place = screen.Object(screen.Group(map[string]screen.Rule{
	"loc_type si pi nl aps sbi": screen.Scalar,
	"id li":                     google.AnyID.Seal,
	"cb":                        screen.Slots(screen.Object(screen.Table{"csi": screen.Scalar, "o": screen.Scalar})),
}))

// mapCursor converts the positions of an mc command.
func (r ruler) mapCursor(cursor *rawjson.Value) (err error) {
	if !r.layout.HasWide() {
		return nil
	}
	for _, at := range []*rawjson.Value{cursor.Get("cl"), cursor.Get("al")} {
		if at.Kind() > rawjson.Null && at.Kind() != rawjson.Object {
			return google.ErrUnmappable
		}
		err = errors.Join(err, r.convert(at.Get("si"), false), r.convert(at.Get("pi"), false))
		for _, cell := range at.Get("cb").List() {
			err = errors.Join(err, r.convert(cell.Get("csi"), false))
		}
	}
	ranges := slices.Concat(cursor.Get("sr").List(), cursor.Get("osr").List())
	for _, span := range append(ranges, cursor.Get("csr"), cursor.Get("asr")) {
		if span.Kind() > rawjson.Null && len(span.List()) != 2 {
			return google.ErrUnmappable
		}
		err = errors.Join(err, r.convert(span.At(0), false), r.convert(span.At(1), true))
	}
	return err
}

// mapSelection converts a selection command, and reports whether it is one and could be.
func mapSelection(selection *rawjson.Value, at google.Texts, outward bool) bool {
	return !slices.ContainsFunc(flatten(selection), func(s step) bool {
		return s.role != groups && (s.role != selects || ruler{at.Layout(s.tab), outward}.mapCursor(s.Value) != nil)
	})
}

func (*model) SendSelection(sc *screen.Screen, selection *rawjson.Value, at google.Texts) bool {
	c := commandScreen{Screen: sc, withheld: &google.Withheld{}}
	return c.admit(selection) && c.stop == "" && mapSelection(selection, at, true)
}

func (*model) ReceiveSelection(key *cipher.Key, selection *rawjson.Value, at google.Texts) bool {
	for _, s := range flatten(selection) {
		unsealFields(s, key, &engine.Clear{})
	}
	return mapSelection(selection, at, false)
}

func (*model) NoSelection() *rawjson.Value {
	nothing, _ := rawjson.Parse(`{"ty":"s","ts":null}`)
	return nothing
}
