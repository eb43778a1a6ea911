package gdocs

import (
	"errors"
	"slices"
	"strconv"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// No text depends on a cursor. One that cannot be mapped is dropped, and costs nothing else.

// place is where a cursor is: in the text, on a list's marker, on an entity or on cells.
var place = screen.Object(screen.Group(map[string]screen.Rule{
	"loc_type si pi nl aps sbi": screen.Scalar,
	"id li":                     anyID.Seal,
	"cb":                        screen.Slots(screen.Object(screen.Table{"csi": screen.Scalar, "o": screen.Scalar})),
}))

// mapCursor converts the positions of an mc command.
func (r ruler) mapCursor(cursor *rawjson.Value) (err error) {
	if !r.layout.HasWide() {
		return nil
	}
	for _, at := range []*rawjson.Value{cursor.Get("cl"), cursor.Get("al")} {
		if at.Kind() > rawjson.Null && at.Kind() != rawjson.Object {
			return errUnmappable
		}
		err = errors.Join(err, r.convert(at.Get("si"), false), r.convert(at.Get("pi"), false))
		for _, cell := range at.Get("cb").List() {
			err = errors.Join(err, r.convert(cell.Get("csi"), false))
		}
	}
	ranges := slices.Concat(cursor.Get("sr").List(), cursor.Get("osr").List())
	for _, span := range append(ranges, cursor.Get("csr"), cursor.Get("asr")) {
		if span.Kind() > rawjson.Null && len(span.List()) != 2 {
			return errUnmappable
		}
		err = errors.Join(err, r.convert(span.At(0), false), r.convert(span.At(1), true))
	}
	return err
}

// mapSelection converts a selection command, and reports whether it is one and could be.
func (t tabs) mapSelection(selection *rawjson.Value, outward bool) bool {
	return !slices.ContainsFunc(flatten(selection), func(s step) bool {
		return s.role != groups && (s.role != selects || ruler{t.layout(s.tab), outward}.mapCursor(s.Value) != nil)
	})
}

// sendSelection rewrites the selection among a request's fields, or takes it out.
func sendSelection(fields screen.Fields, sc *screen.Screen, at tabs) screen.Fields {
	selection, err := rawjson.Parse(fields.Get("selection"))
	c := commandScreen{Screen: sc, withheld: map[string]bool{}}
	if err != nil || at == nil || !c.admit(selection) || c.stop != "" || !at.mapSelection(selection, true) {
		return fields.Without("selection")
	}
	fields.Set("selection", selection.String())
	return fields
}

// selection sends a cursor that travels alone.
func (s *session) selection(t editor.Traffic, r route, sc *screen.Screen) (editor.Result, error) {
	fields, _ := screen.ParseFields(t.Body)
	number, _ := strconv.Atoi(fields.Get("rev"))
	fields = sendSelection(sc.Parameters(fields, r.parameter, "selection"), sc, s.tabsAt(number))
	if !fields.Has("selection") {
		return editor.Result{}, answerLocally(r, false)
	}
	s.Confirm(number)
	return editor.Result{Rewritten: true, Body: fields.Encode(), Form: true}, nil
}

// tabsAt returns the text that a cursor of that revision counts in, or nil.
func (s *session) tabsAt(number int) tabs {
	if !s.Wide {
		return tabs{}
	}
	if at := s.At(number); at != nil {
		return tabs(at.Texts)
	}
	return nil
}

// receiveSelection maps someone's cursor, which comes as a row with the revision that it was made at.
func (s *session) receiveSelection(v *rawjson.Value) {
	number := s.Head()
	if r, isRow := asRow(v); isRow {
		v, number = r.command(), r.revision
	}
	steps := flatten(v)
	if at := s.tabsAt(number); s.Wide && (at == nil || !at.mapSelection(v, false)) {
		// An error here would lose the rest of the frame, so it stays a selection, of nothing.
		nothing, _ := rawjson.Parse(`{"ty":"s","ts":null}`)
		*v = *nothing
		return
	}
	for _, step := range steps {
		unsealFields(step, s.Key, &engine.Clear{})
	}
}
