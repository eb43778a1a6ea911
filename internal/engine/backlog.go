package engine

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// An edit that is too large for one message goes in pieces, which the editor knows
// nothing of. An empty edit goes in its place, and when that is accepted the editor
// takes its own for saved. From then on the editor's text is the server's with the
// backlog applied: others' changes are moved past the backlog before it sees them, its
// own join the end, and each piece that lands is to it a revision that changes nothing.
type backlog struct {
	// parts apply to the server's newest text.
	parts Change
	// inFlight means that the first part has been sent.
	inFlight bool
	// clearSince is the revision from which the editor's text has been the server's.
	clearSince int
}

func (b *backlog) isClearSince(revision int) bool {
	return len(b.parts) == 0 && revision >= b.clearSince
}

// Backlog returns what the editor takes for saved and the server lacks.
func (e *Engine) Backlog() Change { return e.backlog.parts }

// HasBacklog reports whether there is any.
func (e *Engine) HasBacklog() bool { return len(e.backlog.parts) > 0 }

func (e *Engine) backlogText() string {
	plain, _ := e.Key.Decrypt(nil, e.backlog.parts.Bank())
	return rawjson.FromUnits(plain)
}

// MaySend reports whether an edit on that revision can go as it is. If not, Hold it.
func (c *Chain) MaySend(base int) bool { return c.backlog.isClearSince(base) }

// Hold is Send for an edit that goes in pieces. It reports whether that began a backlog, whose first piece is then due.
func (c *Chain) Hold(base int, stored Change) bool {
	c.Send(base, stored)
	if c.flights[0].isHeld = true; c.HasBacklog() {
		return false
	}
	c.backlog.parts = Change{{OldLen: c.Latest().Text().Len(), Pool: stored[0].Pool}}
	return true
}

// HasPieceToSend reports whether NextPiece is due.
func (c *Chain) HasPieceToSend() bool {
	return c.HasBacklog() && !c.backlog.inFlight && !c.IsRejoining && !c.lost
}

// NextPiece puts in flight what cut takes from the backlog's first part. It applies at Head.
func (c *Chain) NextPiece(cut func(Delta) (piece, rest Delta)) Delta {
	piece, rest := cut(c.backlog.parts[0])
	if len(rest.Ops) > 0 {
		c.backlog.parts = slices.Insert(c.backlog.parts, 1, rest)
	}
	c.backlog.parts[0], c.backlog.inFlight = piece, true
	return piece
}

// Ground says that what is in flight and has not landed by now never will. The editor sends its own edit again.
func (c *Chain) Ground() {
	c.backlog.inFlight = false
	c.backlog.parts = slices.DeleteFunc(c.backlog.parts, func(d Delta) bool { return len(d.Ops) == 0 })
	if sent := c.lastPending(); sent != nil {
		sent.isHeld = false
	}
}

// landPiece follows the piece in flight into a revision, which is the newest one again if
// the piece changed nothing. A held edit joins the backlog, and it reports whether one did.
func (c *Chain) landPiece(number int, result *editor.Result) (accepted bool) {
	piece, latest := c.backlog.parts[:1], c.Latest()
	text, fits := piece.Apply(latest.Text())
	isNew := number > c.Head()
	if !fits || !isNew && piece.movesText() {
		c.Lose(result)
		return false
	}
	c.backlog = backlog{parts: c.backlog.parts[1:], clearSince: number}
	result.Acknowledged, result.Keep = true, editor.KeepReceived

	before := latest.View
	stored, shown := c.merge(c.Dialect)
	if accepted = stored != nil && c.lastPending().isHeld; !accepted {
		stored = Change{{OldLen: before.Len()}}
	}
	view, _ := stored.Apply(before)
	if isNew {
		c.append(linked(text, Link{view, !accepted, stored}), piece.Bank(), result)
	} else if accepted {
		// The editor is at this revision, so it will not be shown again.
		latest.View, c.confirmed = view, number
	}
	if accepted {
		c.backlog.parts = append(c.backlog.parts, slices.DeleteFunc(slices.Clone(stored), func(d Delta) bool { return len(d.Ops) == 0 })...)
		c.flights = nil
		c.checkMerge(before, stored, shown, result)
	}
	return accepted
}
