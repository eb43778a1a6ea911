package google

import (
	"cmp"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

// decoderAt returns a Decoder for what follows a revision, or nil for an empty document.
func (s *session) decoderAt(before *engine.Revision) *Decoder {
	return &Decoder{Key: s.Key, Given: &s.Given, Texts: s.app.copyTexts(before)}
}

func (s *session) decodeSnapshot(d *Decoder, commands *rawjson.Value) {
	d.IsSnapshot = true
	s.model.Decode(d, commands)
	d.IsSnapshot = false
}

// decodeCopy is for commands that must stay as they are.
func (s *session) decodeCopy(d *Decoder, commands *rawjson.Value) *rawjson.Value {
	copied, _ := rawjson.Parse(commands.String())
	s.model.Decode(d, copied)
	return copied
}

// receive decodes the rows and cursors of the live document in an envelope.
func (s *session) receive(r route, envelope *rawjson.Value, result *editor.Result) error {
	c := s.contentsOf(envelope)
	if !s.IsLoaded() {
		if len(c.rows)+len(c.strays)+len(c.snapshots) > 0 {
			return &editor.Refusal{Name: r.name}
		}
		return nil
	}
	if r.Purpose == binding && s.DropsEarly() {
		// The editor will reconnect and catch up.
		return &editor.Refusal{Name: r.name}
	}
	s.decodeRows(c.rows, r.Purpose == binding, result)

	for _, snapshot := range c.snapshots {
		s.decodeSnapshot(s.decoderAt(nil), snapshot)
	}
	if len(c.strays) > 0 {
		d := s.decoderAt(s.Latest())
		s.model.Decode(d, rawjson.NewArray(c.strays...))
		// An edit that names no revision cannot be placed among the others.
		d.Lost = d.edited
		s.absorb(d, result)
	}
	for _, selection := range c.selections {
		s.receiveSelection(selection)
	}
	return nil
}

// decodeRows decodes rows in the order of their revisions. The editor keeps those that come by the channel.
func (s *session) decodeRows(rows []row, byChannel bool, result *editor.Result) {
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.revision, b.revision) })
	for _, row := range rows {
		switch {
		case row.revision <= s.Head():
			s.decodeRepeat(row, result)
		case row.revision == s.Head()+1:
			s.decodeNext(row, result)
		default:
			s.decodeAhead(row, byChannel, result)
		}
	}
	s.Trim(len(rows))
}

// Follow implements engine.Follower.
func (s *session) Follow(source *rawjson.Value) {
	if r, isRow := s.asRow(source); isRow {
		s.SkipTo(r.revision - 1)
		s.decodeRows([]row{r}, false, &editor.Result{})
	}
}

// arrive returns the bundle of ours that a row was made of, or nil.
func (s *session) arrive(r row, result *editor.Result) *engine.Flight {
	reqID, _ := r.At(5).Int()
	return s.Arrive(r.At(4).Text(), reqID, r.revision, result)
}

func (s *session) decodeNext(r row, result *editor.Result) {
	ours, d := s.arrive(r, result), s.decoderAt(s.Latest())
	next, inserted := &engine.Revision{Source: r.String()}, s.model.Written(r.command())
	d.onRename = s.MoveScars
	d.onEdit = func(name string, e editor.Edit, torn bool) { d.Lost = s.Collides(name, e, torn, ours) || d.Lost }
	if s.model.Decode(d, r.command()); ours == nil && d.Replaced {
		// A version that is brought back has its old symbols, and they are no repeats.
		s.Reserve(inserted)
		inserted = nil
	}
	next.Texts = d.Texts.Texts
	s.Append(next, inserted, result)
	s.absorb(d, result)
}

// decodeRepeat decodes a row that is not news: every save comes back both in
// its reply and on the bind channel.
func (s *session) decodeRepeat(r row, result *editor.Result) {
	if before := s.At(r.revision - 1); before != nil && s.At(r.revision).Source != "" {
		s.model.Decode(s.decoderAt(before), r.command())
		return
	}
	if d := s.decodeUnplaced(r); !s.IsConfirmed(r.revision) {
		s.absorb(d, result)
	} else if s.Wide || d.wide {
		// The editor is past this revision.
		s.hollow(r)
	}
}

// Apply implements engine.Commander.
func (s *session) Apply(before *engine.Revision, commands *rawjson.Value) (after *engine.Texts, inClear int, fits bool) {
	d := s.decoderAt(before)
	d.onEdit = func(_ string, stored editor.Edit, _ bool) {
		_, tally := s.Key.Decrypt(nil, stored.Insert)
		inClear += tally.Clear
	}
	s.decodeCopy(d, commands)
	return d.Texts.Texts, inClear, !d.Lost
}

// Values implements engine.Valuer.
func (s *session) Values(commands *rawjson.Value) (written string, inClear int) {
	if !s.app.SealsWhole {
		return "", 0
	}
	d := s.decoderAt(nil)
	d.Given = &screen.Given{} // The server did not give these.
	written = s.model.Typed(s.decodeCopy(d, commands))
	var found editor.Result
	d.InClear.Report(&found)
	return written, found.Clear
}
