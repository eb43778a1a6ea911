package gdocs

import (
	"cmp"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// receive decodes the rows and cursors of the live document in an envelope.
func (s *session) receive(r route, envelope *rawjson.Value, result *editor.Result) error {
	var c contents
	c.collect(envelope)
	if !s.IsLoaded() {
		if len(c.rows)+len(c.strays)+len(c.snapshots) > 0 {
			return &editor.Refusal{Name: r.name}
		}
		return nil
	}
	if r.purpose == binding && s.DropsEarly() {
		// The editor will reconnect and catch up.
		return &editor.Refusal{Name: r.name}
	}
	s.decodeRows(c.rows, r.purpose == binding, result)

	for _, snapshot := range c.snapshots {
		(&decoder{key: s.Key, tabs: tabs{}}).decodeSnapshot(snapshot)
	}
	if len(c.strays) > 0 {
		d := decoder{key: s.Key, tabs: copyTabs(s.Latest())}
		strays := flatten(rawjson.NewArray(c.strays...))
		d.decode(strays)
		// An edit that names no revision cannot be placed among the others.
		d.lost = slices.ContainsFunc(strays, func(stray step) bool { return stray.role == inserts || stray.role == deletes })
		s.absorb(&d, result)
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
	if r, isRow := asRow(source); isRow {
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
	ours, steps := s.arrive(r, result), flatten(r.command())
	next, inserted := &engine.Revision{Source: r.String()}, writtenUnits(steps)
	d := decoder{key: s.Key, tabs: copyTabs(s.Latest())}
	d.onEdit = func(tab string, e editor.Edit, torn bool) { d.lost = s.Collides(tab, e, torn, ours) || d.lost }
	d.decode(steps)
	if ours == nil && slices.ContainsFunc(steps, func(s step) bool { return s.role == replaces }) {
		// A version that is brought back has its old symbols, and they are no repeats.
		s.Reserve(inserted)
		inserted = nil
	}
	next.Texts = d.tabs.texts()
	s.Append(next, inserted, result)
	s.absorb(&d, result)
}

// decodeRepeat decodes a row that is not news: every save comes back both in
// its reply and on the bind channel.
func (s *session) decodeRepeat(r row, result *editor.Result) {
	if before := s.At(r.revision - 1); before != nil && s.At(r.revision).Source != "" {
		(&decoder{key: s.Key, tabs: copyTabs(before)}).decode(flatten(r.command()))
		return
	}
	if d := s.decodeUnplaced(r); !s.IsConfirmed(r.revision) {
		s.absorb(d, result)
	} else if s.Wide || d.wide {
		// The editor is past this revision.
		r.hollow()
	}
}

// Apply implements engine.Commander.
func (s *session) Apply(before *engine.Revision, commands *rawjson.Value) (after engine.Texts, inClear int, fits bool) {
	// Decoding rewrites the commands.
	copied, _ := rawjson.Parse(commands.String())
	d := decoder{key: s.Key, tabs: copyTabs(before)}
	d.onEdit = func(_ string, stored editor.Edit, _ bool) {
		_, tally := s.Key.Decrypt(nil, stored.Insert)
		inClear += tally.Clear
	}
	d.decode(flatten(copied))
	return d.tabs.texts(), inClear, !d.lost
}
