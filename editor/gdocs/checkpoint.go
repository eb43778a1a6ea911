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

// journal counts what a result adds to the page's journal, and has it replaced
// by a checkpoint once it is long.
func (s *session) journal(t editor.Traffic, result *editor.Result) {
	if t.Kind == editor.Load {
		return
	}
	s.journalled += len(t.Body) + entryOverhead
	if !t.Replay && s.journalled > journalSlack+2*bytesPerUnit*s.timeline.Latest().tabs.size() {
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
		Set("rows", s.storedRows(s.timeline.First()+1, s.timeline.Head()))
	return memo.String()
}

// rowsMemo journals sorted rows that the timeline has just taken.
func (s *session) rowsMemo(rows []row) string {
	return rawjson.NewObject().Set("rows", s.storedRows(rows[0].revision, s.timeline.Head())).String()
}

func (s *session) storedRows(first, last int) *rawjson.Value {
	rows := rawjson.NewArray()
	for number := max(first, s.timeline.First()); number <= last; number++ {
		at, _ := s.timeline.At(number)
		if row, err := rawjson.Parse(at.row); err == nil {
			rows.Items = append(rows.Items, row)
		}
	}
	return rows
}

func flag(on bool) *rawjson.Value {
	if on {
		return rawjson.NewInt(1)
	}
	return rawjson.NewInt(0)
}

// restore reads what checkpoint or rowsMemo wrote.
func (s *session) restore(body string) error {
	memo, err := rawjson.Parse(body)
	if err != nil {
		return err
	}
	number := func(v *rawjson.Value, key string) int {
		n, _ := v.Get(key).Int()
		return n
	}
	if texts := memo.Get("tabs"); texts.Kind() == rawjson.Object {
		oldest := tabs{}
		for i, id := range texts.Keys {
			oldest[id] = editor.Layout{}.Apply(editor.Edit{Insert: texts.Items[i].Units()})
		}
		s.timeline = editor.NewTimeline(number(memo, "revision"), revision{tabs: oldest})
		s.confirmed, s.window = number(memo, "confirmed"), number(memo, "window")
		s.wide = oldest.hasWide()
		for _, b := range memo.Get("sent").List() {
			s.remember(b, number(b, "base"))
			s.findSent(bundleID(b)).landed = number(b, "landed")
		}
	}
	if s.timeline == nil {
		return errors.New("the journal does not start with a document")
	}
	var c contents
	c.collect(rawjson.NewArray(memo.Get("rows").List()...))
	s.decodeRows(c.rows, &editor.Result{})
	s.wide = s.wide || number(memo, "wide") == 1
	s.lost = s.lost || number(memo, "lost") == 1
	return nil
}
