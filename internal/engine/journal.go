package engine

import (
	"errors"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// The page keeps a journal of what changed its session, all of it as the server
// has it, and replays it if the host dies. A checkpoint stands for the journal so far.
type journal struct {
	// bytes counts what the page holds since the last checkpoint.
	bytes int
	// notes is what the next memo must hold, or nil.
	notes *rawjson.Value
}

const (
	// journalSlack is how much the journal may outgrow twice a checkpoint of the text.
	journalSlack = 4 << 20
	// entryOverhead is roughly what an entry's address and headers take.
	entryOverhead = 512
	bytesPerUnit  = 3
)

// ErrJournal reports a memo that cannot be read.
var ErrJournal = errors.New("the page's journal is damaged; reload the page")

// Note returns the next memo, for the adapter to add what no kept traffic would bring back.
func (e *Engine) Note() *rawjson.Value {
	if e.journal.notes == nil {
		e.journal.notes = rawjson.NewObject()
	}
	return e.journal.notes
}

// record adds the notes to a result, and has the page's journal replaced by a checkpoint once it is long.
func (e *Engine) record(t editor.Traffic, result *editor.Result) {
	j := &e.journal
	switch news := e.Given.News(); {
	case result.Restart:
		e.Note().Set("given", rawjson.NewText(e.Given.All()))
		j.bytes = 0
	case news != "" && result.Keep != editor.KeepReceived:
		e.Note().Set("given", rawjson.NewText(news))
	}
	if j.notes != nil {
		result.Memo, j.notes = j.notes.String(), nil
		j.bytes += len(result.Memo) + entryOverhead
	}
	if result.Keep != "" && result.Loaded == nil {
		j.bytes += len(t.Body) + entryOverhead
	}
	if t.Replay || !e.IsLoaded() || j.bytes <= journalSlack || j.bytes <= journalSlack+2*bytesPerUnit*e.Latest().Texts.Size() {
		return
	}
	if memo, ok := e.Checkpoint(); ok {
		result.Keep, result.Memo, result.Restart, j.bytes = "", memo, true, 0
	}
}

// Checkpoint returns a memo that stands for the whole journal, if this is a time for one.
func (e *Engine) Checkpoint() (string, bool) {
	memo := rawjson.NewObject()
	// The pieces of an edit are left out, so none may be needed.
	if !e.IsLoaded() || e.IsRejoining || !e.backlog.isClearSince(e.timeline.First()) || !e.adapter.Save(memo) {
		return "", false
	}
	oldest, texts := e.At(e.timeline.First()).Texts, rawjson.NewObject()
	for name, text := range oldest.All() {
		texts.Keys, texts.Items = append(texts.Keys, name), append(texts.Items, rawjson.NewUnits(text.Units(0, text.Len())))
	}
	sources, changes, sent := rawjson.NewArray(), rawjson.NewArray(), rawjson.NewArray()
	for number := e.timeline.First() + 1; number <= e.Head(); number++ {
		if at := e.At(number); at.change != nil {
			changes.Items = append(changes.Items, at.change.Spell())
		} else if source, err := rawjson.Parse(at.Source); err == nil {
			sources.Items = append(sources.Items, source)
		}
	}
	for _, f := range e.flights {
		sent.Items = append(sent.Items, rawjson.NewObject().
			Set("sid", rawjson.NewText(f.Client)).Set("reqId", rawjson.NewInt(f.Number)).Set("commands", f.Commands).
			Set("change", f.change.Spell()).Set("base", rawjson.NewInt(f.Base)).Set("landed", rawjson.NewInt(f.landed)))
	}
	return memo.
		Set("revision", rawjson.NewInt(e.timeline.First())).Set("tabs", texts).Set("rows", sources).Set("changes", changes).
		Set("sent", sent).Set("early", e.gap.spell()).Set("accepted", rawjson.NewInt(e.gap.accepted)).
		Set("confirmed", rawjson.NewInt(e.confirmed)).Set("window", rawjson.NewInt(e.window)).
		Set("wide", flag(e.Wide)).Set("lost", flag(e.lost)).Set("given", rawjson.NewText(e.Given.All())).String(), true
}

// restore reads a checkpoint, or the notes of one result.
func (e *Engine) restore(body string) error {
	memo, err := rawjson.Parse(body)
	if err != nil {
		return ErrJournal
	}
	e.Given.Restore(memo.Get("given").Text())
	if err := e.adapter.Restore(memo); err != nil {
		return err
	}
	if memo.Get("tabs").Kind() == rawjson.Object {
		e.restoreStart(memo)
	}
	if memo.Get("rows") == nil && memo.Get("changes") == nil {
		return nil
	}
	if !e.IsLoaded() {
		return ErrJournal
	}
	if follower, ok := e.adapter.(Follower); ok {
		for _, source := range memo.Get("rows").List() {
			follower.Follow(source)
		}
	}
	for _, spelt := range memo.Get("changes").List() {
		change := ReadChange(spelt)
		text, fits := change.Apply(e.Latest().View)
		if !fits {
			return ErrJournal
		}
		e.Append(linked(text, Link{View: text, change: change}), change.Bank(), &editor.Result{})
	}
	for _, held := range memo.Get("early").List() {
		e.HoldEarly(numberOf(held.At(0)), held.At(1))
	}
	e.gap.accepted = numberOf(memo.Get("accepted"))
	e.Wide = e.Wide || numberOf(memo.Get("wide")) == 1
	e.lost = e.lost || numberOf(memo.Get("lost")) == 1
	return nil
}

func (e *Engine) restoreStart(memo *rawjson.Value) {
	oldest, texts := NewTexts(), memo.Get("tabs")
	for i, name := range texts.Keys {
		oldest.Set(name, editor.Layout{}.Apply(editor.Edit{Insert: texts.Items[i].Units()}))
	}
	e.timeline = editor.NewTimeline(numberOf(memo.Get("revision")), &Revision{Texts: oldest, Link: Link{View: oldest.Get(only)}})
	e.confirmed, e.window, e.Wide = numberOf(memo.Get("confirmed")), numberOf(memo.Get("window")), oldest.HasWide()
	e.Ledger.LearnSnapshot(int64(e.Head()), oldest.Units())
	for _, f := range memo.Get("sent").List() {
		e.Depart(Flight{
			Client: f.Get("sid").Text(), Number: numberOf(f.Get("reqId")), Base: numberOf(f.Get("base")),
			Commands: f.Get("commands"), change: ReadChange(f.Get("change")), landed: numberOf(f.Get("landed")),
		})
	}
	if sent := e.lastPending(); sent != nil {
		e.Reserve(sent.change.Bank())
	}
}

func numberOf(v *rawjson.Value) int {
	n, _ := v.Int()
	return n
}

func flag(on bool) *rawjson.Value {
	if on {
		return rawjson.NewInt(1)
	}
	return rawjson.NewInt(0)
}
