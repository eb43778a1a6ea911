package gdocs

import (
	"errors"
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// The page keeps a journal of what changed this session, all of it ciphertext,
// and replays it if the host dies. A checkpoint stands for the journal so far.

const (
	// journalSlack is how much the journal may outgrow twice a checkpoint of the text.
	journalSlack = 4 << 20
	// entryOverhead is roughly what an entry's address and headers take.
	entryOverhead = 512
	bytesPerUnit  = 3
)

// note puts in the next memo something that no kept traffic would bring back.
func (s *session) note(name string, v *rawjson.Value) {
	if s.notes == nil {
		s.notes = rawjson.NewObject()
	}
	s.notes.Set(name, v)
}

// journal adds the notes to a result, and has the page's journal replaced by a checkpoint once it is long.
func (s *session) journal(t editor.Traffic, result *editor.Result) {
	if news := s.given.News(); news != "" && result.Keep != editor.KeepReceived {
		s.note("given", rawjson.NewText(news))
	}
	if s.notes != nil {
		result.Memo, s.notes = s.notes.String(), nil
		s.journalled += len(result.Memo) + entryOverhead
	}
	if result.Keep != "" && t.Kind != editor.Load {
		s.journalled += len(t.Body) + entryOverhead
	}
	if !t.Replay && s.timeline != nil && s.journalled > journalSlack+2*bytesPerUnit*s.timeline.Latest().tabs.size() {
		result.Keep, result.Memo, result.Restart = "", s.checkpoint(), true
		s.journalled = 0
	}
}

func (s *session) checkpoint() string {
	oldest, _ := s.timeline.At(s.timeline.First())
	texts := rawjson.NewObject()
	for _, id := range slices.Sorted(maps.Keys(oldest.tabs)) {
		texts.Set(id, rawjson.NewUnits(oldest.tabs[id].Units(0, oldest.tabs[id].Len())))
	}
	sent := rawjson.NewArray()
	for _, b := range s.sent {
		sent.Items = append(sent.Items, rawjson.NewObject().
			Set("sid", rawjson.NewText(b.sid)).Set("reqId", rawjson.NewInt(b.reqID)).Set("commands", b.commands).
			Set("base", rawjson.NewInt(b.base)).Set("landed", rawjson.NewInt(b.landed)))
	}
	memo := rawjson.NewObject().
		Set("revision", rawjson.NewInt(s.timeline.First())).Set("tabs", texts).Set("sent", sent).
		Set("confirmed", rawjson.NewInt(s.confirmed)).Set("window", rawjson.NewInt(s.window)).
		Set("wide", flag(s.wide)).Set("lost", flag(s.lost)).
		Set("rows", s.storedRows()).Set("ahead", s.gap.spell()).Set("catchUp", rawjson.NewInt(s.gap.askedFrom)).
		Set("given", rawjson.NewText(s.given.All())).Set("withheld", s.withheldList())
	return memo.String()
}

func (s *session) storedRows() *rawjson.Value {
	rows := rawjson.NewArray()
	for number := s.timeline.First() + 1; number <= s.timeline.Head(); number++ {
		at, _ := s.timeline.At(number)
		if row, err := rawjson.Parse(at.row); err == nil {
			rows.Items = append(rows.Items, row)
		}
	}
	return rows
}

func (s *session) withheldList() *rawjson.Value {
	list := rawjson.NewArray()
	for _, id := range slices.Sorted(maps.Keys(s.withheld)) {
		list.Items = append(list.Items, rawjson.NewText(id))
	}
	return list
}

func flag(on bool) *rawjson.Value {
	if on {
		return rawjson.NewInt(1)
	}
	return rawjson.NewInt(0)
}

// restore reads a checkpoint, or the notes of one result.
func (s *session) restore(body string) error {
	memo, err := rawjson.Parse(body)
	if err != nil {
		return err
	}
	s.given.Restore(memo.Get("given").Text())
	for _, id := range memo.Get("withheld").List() {
		s.withheld[id.Text()] = true
	}
	if from, noted := memo.Get("catchUp").Int(); noted {
		s.gap.askedFrom = from
	}
	if memo.Get("tabs").Kind() == rawjson.Object {
		s.restoreText(memo)
	}
	if memo.Get("rows") == nil {
		return nil
	}
	if s.timeline == nil {
		return errors.New("the journal does not start with a document")
	}

	var rows, ahead contents
	rows.collect(memo.Get("rows"))
	for _, r := range rows.rows {
		s.skipTo(r.revision - 1)
		s.decodeRows([]row{r}, false, &editor.Result{})
	}
	ahead.collect(rawjson.NewArray(memo.Get("ahead").List()...))
	for _, r := range ahead.rows {
		s.gap.hold(r)
	}
	s.wide = s.wide || intIn(memo, "wide") == 1
	s.lost = s.lost || intIn(memo, "lost") == 1
	return nil
}

func (s *session) restoreText(memo *rawjson.Value) {
	oldest, texts := tabs{}, memo.Get("tabs")
	for i, id := range texts.Keys {
		start := editor.Layout{}
		if memo.Get("given") == nil {
			// A page can outlive an upgrade, and the first release did not hold the last newline.
			start = emptyTab
		}
		oldest[id] = start.Apply(editor.Edit{Insert: texts.Items[i].Units()})
	}
	s.timeline = editor.NewTimeline(intIn(memo, "revision"), revision{tabs: oldest})
	s.confirmed, s.window = intIn(memo, "confirmed"), intIn(memo, "window")
	s.wide = oldest.hasWide()
	for _, b := range memo.Get("sent").List() {
		s.remember(b, intIn(b, "base"))
		s.findSent(bundleID(b)).landed = intIn(b, "landed")
	}
}

func intIn(v *rawjson.Value, key string) int {
	n, _ := v.Get(key).Int()
	return n
}
