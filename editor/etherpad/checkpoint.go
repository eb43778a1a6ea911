package etherpad

import (
	"errors"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// The page keeps a journal of what changed this session, all of it as the server
// has it, and replays it if the host dies. A checkpoint stands for the journal so far.

const (
	// journalSlack is how much the journal may outgrow the last checkpoint.
	journalSlack = 4 << 20
	// entryOverhead is roughly what an entry's address takes.
	entryOverhead = 256
)

var errJournal = errors.New("the page's journal is damaged; reload the page")

// journal counts what a result adds to the page's journal, and has it replaced
// by a checkpoint once it is long.
func (s *session) journal(t editor.Traffic, result *editor.Result) {
	if result.Restart {
		s.checkpointed = len(t.Body)
		return
	}
	s.journalled += len(t.Body) + len(result.Memo) + entryOverhead
	// A checkpoint leaves out the timeslider's replies and the pieces of a commit, which may still be needed.
	isBrowsing := s.history.starts != nil || s.history.waiting != nil
	if t.Replay || s.timeline == nil || isBrowsing || s.link.isRejoining || s.link.isMiscounted || s.journalled <= journalSlack+s.checkpointed {
		return
	}
	if s.backlog.isClearSince(s.timeline.First()) {
		result.Keep, result.Memo, result.Restart = "", s.checkpoint(), true
		s.journalled, s.checkpointed = 0, len(result.Memo)
	}
}

func (s *session) limitMemo() *rawjson.Value {
	return rawjson.NewObject().Set("limit", rawjson.NewInt(s.limit))
}

func (s *session) checkpoint() string {
	oldest, _ := s.timeline.At(s.timeline.First())
	changes := rawjson.NewArray()
	for number := s.timeline.First() + 1; number <= s.timeline.Head(); number++ {
		at, _ := s.timeline.At(number)
		changes.Items = append(changes.Items, changeMemo(at.change))
	}
	memo := s.limitMemo().
		Set("revision", rawjson.NewInt(s.timeline.First())).Set("text", rawjson.NewUnits(oldest.text.Units(0, oldest.text.Len()))).
		Set("changes", changes).Set("author", rawjson.NewText(s.author)).Set("confirmed", rawjson.NewInt(s.confirmed)).
		Set("given", rawjson.NewText(s.given.All()))
	if s.sent != nil {
		memo.Set("sent", changeMemo(s.sent.changeset)).Set("base", rawjson.NewInt(s.sent.base))
	}
	if s.lost {
		memo.Set("lost", rawjson.NewInt(1))
	}
	return memo.String()
}

func changeMemo(c changeset) *rawjson.Value {
	return rawjson.NewArray(rawjson.NewText(c.String()), rawjson.NewText(c.first))
}

func parseChangeMemo(v *rawjson.Value) (changeset, error) {
	c, err := parseChangeset(v.At(0).Text())
	c.first = v.At(1).Text()
	return c, err
}

// restore reads what checkpoint, limitMemo or the backlog wrote.
func (s *session) restore(body string) error {
	memo, err := rawjson.Parse(body)
	if err != nil {
		return errJournal
	}
	number := func(key string) int {
		n, _ := memo.Get(key).Int()
		return n
	}
	if memo.Kind() == rawjson.Array {
		return s.restoreBacklog(memo.Items)
	}
	s.limit = number("limit")
	s.given.Restore(memo.Get("given").Text())
	if memo.Get("text") == nil {
		return nil
	}

	text := editor.Layout{}.Apply(editor.Edit{Insert: memo.Get("text").Units()})
	timeline := editor.NewTimeline(number("revision"), &revision{text: text, view: text})
	for _, entry := range memo.Get("changes").List() {
		change, err := parseChangeMemo(entry)
		var fits bool
		if text, fits = apply(text, change); err != nil || !fits {
			return errJournal
		}
		timeline.Append(&revision{text: text, view: text, change: change})
	}
	s.timeline, s.author, s.confirmed = timeline, memo.Get("author").Text(), number("confirmed")
	s.lost, s.checkpointed = number("lost") == 1, len(body)
	if sent, err := parseChangeMemo(memo.Get("sent")); err == nil {
		s.remember(commit{changeset: sent, base: number("base")})
	}
	return nil
}
