package gdocs

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// minWindow is how far a save or a repeated row may lag behind the newest
// revision. It grows by the longest catch-up, which may have to be repeated.
const minWindow = 1024

const (
	// maxWindowBytes shortens the window after large pastes, so that a checkpoint fits a message.
	maxWindowBytes = 16 << 20
	// patientFetches is how often a gap is tried before a page without wide cells skips it.
	patientFetches = 3
)

// A revision is the stored text after one row.
type revision struct {
	tabs tabs
	// row is kept for checkpoints. It is "" if we never saw it.
	row string
	// rowBytes adds up the rows of this revision and all before it.
	rowBytes int
}

// receive decodes the rows and cursors of the live document in an envelope.
func (s *session) receive(t editor.Traffic, r route, envelope *rawjson.Value) (result editor.Result, err error) {
	var c contents
	c.collect(envelope)
	if s.timeline == nil {
		if len(c.rows)+len(c.strays)+len(c.snapshots) > 0 {
			err = &editor.Refusal{Name: r.name}
		}
		return result, err
	}

	sortRows(c.rows)
	if missing := s.lastMissing(c.rows); missing > 0 && !t.Replay && !s.lost && (s.wide || !s.skipsGaps) {
		if !t.Retried {
			return s.fetch(missing, r), nil
		}
		if s.failedFetches > 0 && (s.wide || s.failedFetches < patientFetches) {
			// The network is down. The editor will reconnect, and be sent all this again.
			return result, &editor.Refusal{Name: r.name}
		}
		s.skipsGaps = true
	}
	s.decodeRows(c.rows, &result)

	for _, snapshot := range c.snapshots {
		(&decoder{key: s.key, tabs: tabs{}}).decodeSnapshot(snapshot)
	}
	if len(c.strays) > 0 {
		d := decoder{key: s.key, tabs: maps.Clone(s.timeline.Latest().tabs)}
		strays := flatten(rawjson.NewArray(c.strays...))
		d.decode(strays)
		d.lost = slices.ContainsFunc(strays, func(stray step) bool {
			return stray.role != unknown && stray.role != groups && stray.ty != "mc" && holdsNumber(stray.Value)
		})
		s.absorb(&d, &result)
	}
	for _, message := range c.cursors {
		number, stated := message.Get("rev").Int()
		if !stated {
			number = s.timeline.Head()
		}
		if s.wide && !s.mapCursors(message.Get("selection"), number, false) {
			message.Set("selection", rawjson.NewArray())
		}
	}
	return result, nil
}

func sortRows(rows []row) {
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.revision, b.revision) })
}

// lastMissing returns the newest revision that sorted rows skip, or 0.
func (s *session) lastMissing(rows []row) (missing int) {
	head := s.timeline.Head()
	for _, row := range rows {
		if row.revision > head+1 {
			missing = row.revision - 1
		}
		head = max(head, row.revision)
	}
	return missing
}

// fetch asks the page for the revisions after ours, up to last. A save's reply
// often overtakes the bind channel, and a row can only be mapped on the one before.
func (s *session) fetch(last int, r route) editor.Result {
	query := url.Values{"id": {s.id}, "start": {strconv.Itoa(s.timeline.Head() + 1)}, "end": {strconv.Itoa(last)}}
	for _, name := range []string{"token", "ouid"} {
		if value := r.query.get(name); value != "" && sessionValue.MatchString(value) {
			query.Set(name, value)
		}
	}
	return editor.Result{Fetch: site + "/document/d/" + s.id + "/revisions/load?" + query.Encode()}
}

func (s *session) receiveFetched(t editor.Traffic, envelope *rawjson.Value) (result editor.Result, err error) {
	if s.failedFetches++; t.Body != "" {
		s.failedFetches = 0
	}
	if s.timeline == nil || envelope == nil {
		return result, nil
	}
	var c contents
	c.collect(envelope)
	sortRows(c.rows)
	if s.lastMissing(c.rows) == 0 {
		s.decodeRows(c.rows, &result)
	}
	if result.Keep != "" {
		// The answer also holds a snapshot of the whole document, which the journal can do without.
		result.Keep, result.Memo = "", s.rowsMemo(c.rows)
	}
	return result, nil
}

func (s *session) decodeRows(rows []row, result *editor.Result) {
	s.window = max(s.window, minWindow+len(rows))
	for _, row := range rows {
		if row.revision <= s.timeline.Head() {
			s.decodeRepeat(row, result)
			continue
		}
		if row.revision > s.timeline.Head()+1 {
			s.skipTo(row.revision-1, result)
		}
		s.decodeNext(row, result)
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

// skipTo passes over revisions that could not be had, as if they had no wide cell.
func (s *session) skipTo(number int, result *editor.Result) {
	if s.wide {
		s.lose(result)
	}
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
	reqID, _ := r.At(5).Int()
	ours := s.findSent(r.At(4).Text(), reqID)
	if ours != nil {
		ours.landed, result.Settled = r.revision, ours == s.sent[len(s.sent)-1]
	}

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
	s.ledger.LearnEdit(int64(r.revision), inserted)
	result.Keep = editor.KeepReceived
	s.absorb(&d, result)
}

// decodeRepeat decodes a row that is not news: every save comes back both in
// its reply and on the bind channel.
func (s *session) decodeRepeat(r row, result *editor.Result) {
	before, held := s.timeline.At(r.revision - 1)
	after, _ := s.timeline.At(r.revision)
	steps := flatten(r.command())
	if held && after.row != "" {
		(&decoder{key: s.key, tabs: maps.Clone(before.tabs)}).decode(steps)
		return
	}
	d := decoder{key: s.key, tabs: tabs{}, lost: true}
	d.decode(steps)
	if r.revision > s.confirmed {
		d.inClear = 0
		s.absorb(&d, result)
	} else if s.wide || d.wide {
		// The editor is past this revision, and reads only the row's numbers.
		r.Items[0] = newCommand("null")
	}
}
