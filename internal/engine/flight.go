package engine

import (
	"maps"
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// rememberedFlights is generous: an editor has one save in flight.
const rememberedFlights = 16

// A Flight is an edit of ours, as it went to the server.
type Flight struct {
	// Client and Number are what the editor calls it.
	Client string
	Number int
	// Base is the revision that its positions refer to.
	Base int
	// Commands is its JSON list. A Chain has change instead.
	Commands *rawjson.Value
	change   Change
	// isHeld marks one that waits here, to join the backlog.
	isHeld bool
	// landed is the revision that the server made of it, or 0.
	landed int
}

// isPending leaves out an empty list, which may never become a revision.
func (f *Flight) isPending() bool {
	return f.landed == 0 && (len(f.Commands.List()) > 0 || f.change != nil)
}

func (e *Engine) lastPending() *Flight {
	if n := len(e.flights); n > 0 && e.flights[n-1].isPending() {
		return e.flights[n-1]
	}
	return nil
}

// Pending returns the edits that the server has not taken.
func (e *Engine) Pending() []*Flight {
	return slices.DeleteFunc(slices.Clone(e.flights), func(f *Flight) bool { return !f.isPending() })
}

// Attempt returns the edit that f sends again, or nil. An editor that has the
// revision of an edit does not send it again, whatever it calls the next.
func (e *Engine) Attempt(f Flight) *Flight {
	if earlier := e.Flight(f.Client, f.Number); earlier != nil && (earlier.landed == 0 || earlier.landed > f.Base) {
		return earlier
	}
	return nil
}

// Flight finds an edit that was sent, or returns nil.
func (e *Engine) Flight(client string, number int) *Flight {
	for _, f := range e.flights {
		if f.Client == client && f.Number == number {
			return f
		}
	}
	return nil
}

// Depart remembers an edit that is being sent, perhaps again.
func (e *Engine) Depart(f Flight) {
	if earlier := e.Attempt(f); earlier != nil {
		// The server may have applied any attempt, so the base stays that of the first.
		earlier.Commands = f.Commands
		return
	}
	e.flights = slices.DeleteFunc(e.flights, func(old *Flight) bool { return old.Client == f.Client && old.Number == f.Number })
	e.flights = append(slices.Delete(e.flights, 0, max(0, len(e.flights)+1-rememberedFlights)), &f)
}

// Arrive returns the edit of ours that a revision was made of, or nil.
func (e *Engine) Arrive(client string, number, revision int, result *editor.Result) *Flight {
	ours := e.Flight(client, number)
	if ours != nil {
		ours.landed, result.Acknowledged = max(ours.landed, revision), true
	}
	return ours
}

// BuildsOnUnseen reports whether an edit follows one of ours that its base
// revision does not hold. Its positions may or may not count that one's text.
func (e *Engine) BuildsOnUnseen(next Flight) bool {
	return slices.ContainsFunc(e.flights, func(f *Flight) bool {
		return f.Client == next.Client && f.Number < next.Number && (f.isPending() || f.landed > next.Base)
	})
}

// Collides follows one edit of the next revision, which was made of ours unless that is nil. It
// reports whether ours met a cell that someone had torn meanwhile: see editor.Scars.
func (e *Engine) Collides(text string, edit editor.Edit, isTorn bool, ours *Flight) bool {
	if e.scars[text] == nil {
		if !isTorn {
			return false
		}
		e.scars[text] = &editor.Scars{}
	}
	scars := e.scars[text]
	collides := ours != nil && scars.Touches(edit, ours.Base)
	if scars.Shift(edit); isTorn && ours == nil {
		scars.Add(edit, e.Head()+1)
	}
	return collides
}

// MoveScars follows texts that the next revision gives new names, by their old ones.
func (e *Engine) MoveScars(names map[string]string) {
	moved := map[string]*editor.Scars{}
	for old, name := range names {
		if scars := e.scars[old]; scars != nil {
			moved[name] = scars
			delete(e.scars, old)
		}
	}
	maps.Copy(e.scars, moved)
}
