package engine

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A Twin is two sessions of one page, for replaying a recording that was made in clear. Plain follows
// the recording, as if its text were what is stored. Sealed is kept in the state that Plain would be in
// if that text were encrypted, so it can be asked what it would send, with no model of the server.
type Twin struct {
	Plain, Sealed *Engine
	encrypt       func(dst, plain []uint16) []uint16
	// copied is the timeline of Plain's that Sealed's stands for.
	copied *editor.Timeline[*Revision]
}

// A Commander is an Adapter whose flights have Commands.
type Commander interface {
	// Apply returns the texts after some stored commands, and how many units they insert in clear.
	Apply(before *Revision, commands *rawjson.Value) (after *Texts, inClear int, fits bool)
}

// A Valuer is a Commander whose commands may hold values that are sealed whole, and belong to no text.
type Valuer interface {
	// Values returns what a person wrote in stored commands, opened, and how many units of that were not sealed.
	Values(commands *rawjson.Value) (written string, inClear int)
}

func (e *Engine) engine() *Engine { return e }

// NewTwin joins two new sessions of one adapter. It returns nil unless they run on an Engine.
func NewTwin(plain, sealed editor.Session) *Twin {
	type driven interface{ engine() *Engine }
	p, isDriven := plain.(driven)
	s, isToo := sealed.(driven)
	if !isDriven || !isToo {
		return nil
	}
	t := &Twin{Plain: p.engine(), Sealed: s.engine()}
	t.encrypt = t.Sealed.Key.ReservingPrivateUse().NewWriter(nil).Encrypt
	// A session that has met no wide cell forgives what it cannot place.
	t.Plain.Wide, t.Sealed.Wide = true, true
	return t
}

// Mirror brings Sealed up to Plain. It costs as much as has changed since the last time.
func (t *Twin) Mirror() {
	p, s := t.Plain, t.Sealed
	copyState(p, s)
	s.Given, s.lost, s.confirmed, s.backlog = p.Given, p.lost, p.confirmed, backlog{}
	s.flights = slices.DeleteFunc(s.flights, func(f *Flight) bool {
		plain := p.Flight(f.Client, f.Number)
		if plain != nil {
			f.landed = plain.landed
		}
		return plain == nil
	})
	if !p.IsLoaded() {
		return
	}
	if first := p.timeline.First(); t.copied != p.timeline || s.Head() < first {
		t.copied, s.timeline = p.timeline, editor.NewTimeline(first, t.sealed(&Revision{}, p.At(first), &Revision{}))
	}
	for s.Head() < p.Head() {
		s.timeline.Append(t.sealed(p.At(s.Head()), p.At(s.Head()+1), s.Latest()))
	}
	s.timeline.Forget(p.timeline.First())
}

// Reflect gives Plain what Sealed's adapter has noted of a request.
func (t *Twin) Reflect() { copyState(t.Sealed, t.Plain) }

func copyState(from, to *Engine) {
	memo := rawjson.NewObject()
	from.adapter.Save(memo)
	_ = to.adapter.Restore(memo) // It reads what it wrote.
}

// sealed returns the ciphertext of after, given that of before.
func (t *Twin) sealed(before, after, sealedBefore *Revision) *Revision {
	texts := NewTexts()
	for name, text := range after.Texts.All() {
		edit, stored := before.Texts.Get(name).Diff(text), sealedBefore.Texts.Get(name)
		from := stored.ToStored(edit.At)
		texts.Set(name, stored.Apply(editor.Edit{At: from, Remove: stored.ToStored(edit.At+edit.Remove) - from, Insert: t.encrypt(nil, edit.Insert)}))
	}
	return &Revision{Texts: texts, Link: Link{View: texts.Get(only)}}
}

// An Outcome is what the edits of one request make of their base revision.
type Outcome struct {
	// Before is nil if that revision is not held, and After also if the edits do not fit it.
	Before, After *Texts
	// InClear counts the units that they insert unencrypted, but for structure and markers.
	InClear int
	// Values is what they write outside any text. See Valuer.
	Values string
}

// Board takes in a request as the server would get it, and returns its edits. Nothing is screened or encrypted.
func (e *Engine) Board(t editor.Traffic) (boarded []*Flight) {
	earlier := map[*Flight]*rawjson.Value{}
	for _, f := range e.flights {
		earlier[f] = f.Commands
	}
	t.Replay = true
	_, _ = e.Handle(t) // A request that is refused has no edits.
	for _, f := range e.flights {
		if commands, isOld := earlier[f]; !isOld || commands != f.Commands {
			boarded = append(boarded, f)
		}
	}
	return boarded
}

// Outcome applies edits that were sent together. There must be at least one.
func (e *Engine) Outcome(flights []*Flight) (o Outcome) {
	at := e.At(flights[0].Base)
	if at == nil {
		return o
	}
	o.Before = at.Texts
	for _, f := range flights {
		var after *Texts
		var inClear int
		var fits bool
		if commander, ok := e.adapter.(Commander); ok {
			after, inClear, fits = commander.Apply(at, f.Commands)
		} else {
			var found editor.Result
			ReportClear(f.change, &found)
			var text editor.Layout
			text, fits = f.change.Apply(at.View)
			after, inClear = linked(text, Link{}).Texts, found.Clear
		}
		if valuer, ok := e.adapter.(Valuer); ok {
			written, unsealed := valuer.Values(f.Commands)
			o.Values, o.InClear = o.Values+written, o.InClear+unsealed
		}
		if o.InClear += inClear; !fits {
			return o
		}
		at = &Revision{Texts: after, Link: Link{View: after.Get(only)}}
	}
	o.After = at.Texts
	return o
}

// Agree reports whether an outcome of Sealed's, shown to another page, reads as one of Plain's.
func (t *Twin) Agree(plain, sealed Outcome) bool {
	if plain.After == nil || sealed.After == nil {
		return false
	}
	shown := NewTexts()
	for name, after := range sealed.After.All() {
		before := sealed.Before.Get(name)
		_, change := before.Decode(t.Sealed.Key, before.Diff(after))
		if !plain.Before.Get(name).Fits(change.Edit) {
			return false
		}
		shown.Set(name, plain.Before.Get(name).Apply(change.Edit))
	}
	return shown.Equal(plain.After)
}
