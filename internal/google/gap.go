package google

import (
	"strconv"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// decodeAhead deals with a row that follows a gap. The editor gets it hollow, asks /delta for what
// it lacks, and gets the whole one with that answer. It ignores one in the answer to a save.
func (s *session) decodeAhead(r row, byChannel bool, result *editor.Result) {
	if s.arrive(r, result); byChannel {
		s.HoldEarly(r.revision, rawjson.NewArray(r.Value, r.token))
		result.Keep = editor.KeepReceived
	}
	s.Reserve(s.model.Written(r.command()))
	if s.Wide = s.decodeUnplaced(r).wide || s.Wide; s.Wide {
		s.hollow(r)
	}
}

// decodeUnplaced decrypts a row whose revision before is not held. Its positions are right only without wide cells.
func (s *session) decodeUnplaced(r row) *Decoder {
	d := s.decoderAt(nil)
	s.model.Decode(d, r.command())
	d.Lost, d.InClear = true, engine.Clear{}
	return d
}

// hollow leaves the row's numbers, which acknowledge a save and show a gap.
func (s *session) hollow(r row) { r.Items[0] = s.model.Nothing() }

func (s *session) noteCatchUp(startRev string) {
	if from, err := strconv.Atoi(startRev); err == nil {
		s.catchUpFrom = from
		s.Note().Set("catchUp", rawjson.NewInt(from))
	}
}

// completeCatchUp adds to the answer of /delta the early rows that follow its
// last. The editor has them queued, and would apply a hollow one next.
func (s *session) completeCatchUp(answer *rawjson.Value, result *editor.Result) {
	rows := answer.Get("mu")
	if rows.Kind() != rawjson.Array || !s.HasEarly() {
		return
	}
	next := s.catchUpFrom
	if last, isRow := s.asRow(rows.At(len(rows.Items) - 1)); isRow {
		next = last.revision + 1
	}
	for _, held := range s.TakeEarly(next) {
		rows.Items = append(rows.Items, held.At(0))
		if token := held.At(1); token.Kind() != rawjson.Null {
			answer.Set("a", token)
		}
	}
	result.Keep = editor.KeepReceived
}
