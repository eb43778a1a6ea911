// Package engine is what every editor's adapter runs on. It holds the stored text at
// each revision, the edits in flight and the revisions that came early; it gives a
// resent edit its old ciphertext, counts symbols, and lets a page outlive its host.
// An adapter only says what a message means.
//
// Start with New. Where one text is edited by runs that keep, remove and insert,
// start with NewChain, which also translates and merges the edits.
package engine

import (
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

const (
	// minWindow is how far a save or a repeated revision may lag behind the newest.
	minWindow = 1024
	// stuckWindow is how much further back the base of a save that has not landed is kept.
	stuckWindow = 16 * minWindow
	// MaxWindowBytes shortens the window after large pastes, so that a checkpoint fits a message.
	MaxWindowBytes = 16 << 20
)

// An Adapter knows one editor's messages.
type Adapter interface {
	// Read is editor.Session's Handle, for all traffic but the journal's memos.
	Read(editor.Traffic) (editor.Result, error)
	// Save adds the adapter's own state to a checkpoint, or reports that this is no time for one.
	Save(memo *rawjson.Value) bool
	// Restore reads what Save wrote, or what was given to Engine.Note.
	Restore(memo *rawjson.Value) error
}

// A Follower is an Adapter whose revisions have a Source.
type Follower interface {
	// Follow appends the revision that a Source made.
	Follow(source *rawjson.Value)
}

// A Revision is the document after one change.
type Revision struct {
	Texts *Texts
	// Source is the JSON that made it, as the server has it. It is "" if that was never seen.
	Source string
	// sourceBytes adds up the sources of this revision and all before it.
	sourceBytes int
	// Link is set in a Chain.
	Link
}

// An Engine serves one page. It implements editor.Session.
type Engine struct {
	editor.Env
	Given screen.Given
	// Wide means that the page has met a wide cell. Until then every position maps to itself.
	Wide bool
	// IsRejoining means that the page waits for what it missed while it was cut off.
	IsRejoining bool
	// LostNotice is what Lose tells the user.
	LostNotice editor.Notice

	adapter Adapter
	counter counter

	// timeline is nil until the document has loaded.
	timeline *editor.Timeline[*Revision]
	// window is how many revisions the timeline keeps.
	window int
	// confirmed is the newest revision that the editor has named, and announced the newest that the server has.
	confirmed, announced int
	// lost means that the editor's text and ours may differ. No save passes.
	lost bool

	flights []*Flight
	backlog backlog
	scars   map[string]*editor.Scars
	gap     gap
	journal journal
}

// New returns the engine of a page that has yet to load.
func New(env editor.Env, adapter Adapter) *Engine {
	e := &Engine{Env: env, adapter: adapter, LostNotice: editor.UnmappableNotice, window: minWindow, scars: map[string]*editor.Scars{}}
	if e.counter, _ = env.Ledger.(counter); e.counter == nil {
		e.counter = noCounter{}
	}
	return e
}

// Handle implements editor.Session.
func (e *Engine) Handle(t editor.Traffic) (result editor.Result, err error) {
	if t.Kind == editor.Memo {
		err = e.restore(t.Body)
	} else {
		result, err = e.adapter.Read(t)
	}
	if err != nil {
		return editor.Result{}, err
	}
	e.record(t, &result)
	result.Ready = e.IsLoaded() && !e.IsRejoining && e.Head() >= e.announced
	result.Settled = (result.Saved || result.Acknowledged) && e.lastPending() == nil && !e.HasBacklog()
	return result, nil
}

// Screen returns the screen for one request.
func (e *Engine) Screen() *screen.Screen { return screen.New(e.Env, &e.Given) }

// Load starts from the whole document. Blank is the revision that a new document has.
func (e *Engine) Load(number, blank int, loaded *Revision, result *editor.Result) {
	stored := loaded.Texts.Units()
	e.timeline, e.confirmed, e.announced = editor.NewTimeline(number, loaded), number, number
	e.Wide = e.Wide || loaded.Texts.HasWide()
	e.counter.LearnHistory(0, int64(blank), nil)
	e.Ledger.LearnSnapshot(int64(number), stored)
	result.Keep, result.Loaded = editor.KeepReceived, stored
}

// IsLoaded reports whether there is a document. Head and Latest need one.
func (e *Engine) IsLoaded() bool { return e.timeline != nil }

// Head returns the number of the newest revision.
func (e *Engine) Head() int { return e.timeline.Head() }

// Latest returns the newest revision.
func (e *Engine) Latest() *Revision { return e.timeline.Latest() }

// At returns a revision, or nil if it is not held.
func (e *Engine) At(number int) *Revision {
	if !e.IsLoaded() {
		return nil
	}
	at, _ := e.timeline.At(number)
	return at
}

// Stored returns the server's text, as this page last saw it.
func (e *Engine) Stored() []uint16 {
	if !e.IsLoaded() {
		return nil
	}
	return e.Latest().Texts.Units()
}

// Confirm notes that the editor has a revision.
func (e *Engine) Confirm(number int) { e.confirmed = max(e.confirmed, number) }

// IsConfirmed reports whether the editor is known to have a revision.
func (e *Engine) IsConfirmed(number int) bool { return number <= e.confirmed }

// Append adds the revision after Head, which inserted some stored text.
func (e *Engine) Append(next *Revision, inserted []uint16, result *editor.Result) {
	next.sourceBytes = e.Latest().sourceBytes + len(next.Source)
	e.timeline.Append(next)
	e.Ledger.LearnEdit(int64(e.Head()), inserted)
	result.Keep = editor.KeepReceived
}

// Trim forgets old revisions, after a number of them have come together. Those may all come again.
func (e *Engine) Trim(together int) {
	e.window = max(e.window, minWindow+together)
	oldest := e.Head() - e.window
	if stuck := e.lastPending(); stuck != nil && !e.lost {
		oldest = max(min(oldest, stuck.Base), oldest-stuckWindow)
	}
	oldest = max(oldest, e.timeline.First())
	for oldest < e.Head()-together && e.Latest().sourceBytes-e.At(oldest).sourceBytes > MaxWindowBytes {
		oldest++
	}
	e.timeline.Forget(oldest)
	for _, scars := range e.scars {
		scars.Forget(oldest)
	}
}

// IsLost reports whether saving has stopped for good.
func (e *Engine) IsLost() bool { return e.lost }

// Lose stops saving for good, and says so at once: the user may be typing.
func (e *Engine) Lose(result *editor.Result) {
	if !e.lost {
		result.Notices, result.Unsaved = append(result.Notices, e.LostNotice), e.backlogText()
	}
	e.lost, result.Keep = true, editor.KeepReceived
}
