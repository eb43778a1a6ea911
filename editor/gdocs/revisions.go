package gdocs

import (
	"cmp"
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// minWindow is how far a save or a repeated row may lag behind the newest
// revision. It grows by the longest catch-up, which may have to be repeated.
const minWindow = 1024

// maxWindowBytes shortens the window after large pastes, so that a checkpoint fits a message.
const maxWindowBytes = 16 << 20

// A revision is the stored text after one row.
type revision struct {
	tabs tabs
	// row is kept for checkpoints. It is "" if we never saw it.
	row string
	// rowBytes adds up the rows of this revision and all before it.
	rowBytes int
}

// receive decodes the rows and cursors of the live document in an envelope.
func (s *session) receive(r route, envelope *rawjson.Value, result *editor.Result) error {
	var c contents
	c.collect(envelope)
	if s.timeline == nil {
		if len(c.rows)+len(c.strays)+len(c.snapshots) > 0 {
			return &editor.Refusal{Name: r.name}
		}
		return nil
	}
	if s.gap.bytes > maxWindowBytes && r.purpose == binding {
		// The editor will reconnect and catch up.
		s.gap = gap{}
		return &editor.Refusal{Name: r.name}
	}
	s.decodeRows(c.rows, r.purpose == binding, result)

	for _, snapshot := range c.snapshots {
		(&decoder{key: s.key, tabs: tabs{}}).decodeSnapshot(snapshot)
	}
	if len(c.strays) > 0 {
		d := decoder{key: s.key, tabs: maps.Clone(s.timeline.Latest().tabs)}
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
	s.window = max(s.window, minWindow+len(rows))
	for _, row := range rows {
		switch {
		case row.revision <= s.timeline.Head():
			s.decodeRepeat(row, result)
		case row.revision == s.timeline.Head()+1:
			s.decodeNext(row, result)
		default:
			s.decodeAhead(row, byChannel, result)
		}
	}

	oldest := s.timeline.Head() - s.window
	if n := len(s.sent); n > 0 && s.sent[n-1].landed == 0 && !s.lost {
		// A save that is stuck may come again on the revision that it first named.
		oldest = max(min(oldest, s.sent[n-1].base), oldest-16*minWindow)
	}
	for oldest = max(oldest, s.timeline.First()); oldest < s.timeline.Head()-len(rows); oldest++ {
		if at, _ := s.timeline.At(oldest); s.timeline.Latest().rowBytes-at.rowBytes <= maxWindowBytes {
			break
		}
	}
	s.timeline.Forget(oldest)
	for _, scars := range s.scars {
		scars.Forget(oldest)
	}
}

// skipTo passes over revisions that the editor has and we never saw, as if they had no wide cell.
func (s *session) skipTo(number int) {
	skipped := s.timeline.Latest()
	skipped.row = ""
	if number-s.timeline.Head() > minWindow {
		s.timeline = editor.NewTimeline(number, skipped)
	}
	for s.timeline.Head() < number {
		s.timeline.Append(skipped)
	}
}

func (s *session) decodeNext(r row, result *editor.Result) {
	next := revision{tabs: maps.Clone(s.timeline.Latest().tabs), row: r.String()}
	next.rowBytes = s.timeline.Latest().rowBytes + len(next.row)
	ours := s.acknowledge(r, result)

	var inserted []uint16
	d := decoder{key: s.key, tabs: next.tabs}
	d.onEdit = func(tab string, e editor.Edit, torn bool) {
		inserted = append(inserted, e.Insert...)
		if s.scars[tab] == nil {
			s.scars[tab] = &editor.Scars{}
		}
		scars := s.scars[tab]
		if ours != nil && scars.Touches(e, ours.base) {
			d.lost = true
		}
		scars.Shift(e)
		if torn && ours == nil {
			scars.Add(e, r.revision)
		}
	}
	d.decode(flatten(r.command()))

	s.timeline.Append(next)
	s.env.Ledger.LearnEdit(int64(r.revision), inserted)
	result.Keep = editor.KeepReceived
	s.absorb(&d, result)
}

// decodeRepeat decodes a row that is not news: every save comes back both in
// its reply and on the bind channel.
func (s *session) decodeRepeat(r row, result *editor.Result) {
	before, held := s.timeline.At(r.revision - 1)
	after, _ := s.timeline.At(r.revision)
	if held && after.row != "" {
		(&decoder{key: s.key, tabs: maps.Clone(before.tabs)}).decode(flatten(r.command()))
		return
	}
	if d := s.decodeUnplaced(r); r.revision > s.confirmed {
		s.absorb(d, result)
	} else if s.wide || d.wide {
		// The editor is past this revision.
		r.hollow()
	}
}
