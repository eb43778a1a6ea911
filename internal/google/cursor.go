package google

import (
	"strconv"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// No text depends on a cursor. One that cannot be mapped is dropped, and costs nothing else.

// sendSelection rewrites the selection among a request's fields, or takes it out.
func (s *session) sendSelection(fields screen.Fields, sc *screen.Screen, at Texts) screen.Fields {
	selection, err := rawjson.Parse(fields.Get("selection"))
	if err != nil || at.Texts == nil || !s.model.SendSelection(sc, selection, at) {
		return fields.Without("selection")
	}
	fields.Set("selection", selection.String())
	return fields
}

// selection sends a cursor that travels alone.
func (s *session) selection(t editor.Traffic, r route, sc *screen.Screen) (editor.Result, error) {
	fields, _ := screen.ParseFields(t.Body)
	number, _ := strconv.Atoi(fields.Get("rev"))
	fields = s.sendSelection(sc.Parameters(fields, r.parameter, "selection"), sc, s.textsAt(number))
	if !fields.Has("selection") {
		return editor.Result{}, answerLocally(r, false)
	}
	s.Confirm(number)
	return editor.Result{Rewritten: true, Body: fields.Encode(), Form: true}, nil
}

// textsAt returns the texts that a cursor of that revision counts in, or the zero Texts if they are not held.
func (s *session) textsAt(number int) Texts {
	if !s.Wide {
		return s.app.copyTexts(nil)
	}
	if at := s.At(number); at != nil {
		return Texts{Texts: at.Texts, blank: s.app.Blank}
	}
	return Texts{}
}

// receiveSelection maps someone's cursor, which comes as a row with the revision that it was made at.
func (s *session) receiveSelection(v *rawjson.Value) {
	number := s.Head()
	if r, isRow := s.asRow(v); isRow {
		v, number = r.command(), r.revision
	}
	if at := s.textsAt(number); at.Texts == nil || !s.model.ReceiveSelection(s.Key, v, at) && s.Wide {
		// An error here would lose the rest of the frame, so it stays a selection, of nothing.
		*v = *s.model.NoSelection()
	}
}
