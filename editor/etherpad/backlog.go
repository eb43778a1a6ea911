package etherpad

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A commit that is too large for one message goes in pieces, which the editor knows
// nothing of. An empty commit goes in its place, and when that is accepted the editor
// takes its own for saved. From then on the editor's text is the server's with the
// backlog applied: others' changes are moved past the backlog before it sees them, its
// own join the end, and each piece that lands is to it a revision that changes nothing.
type backlog struct {
	// parts apply in order to the server's newest text.
	parts []part
	// inFlight means that the first part has been sent.
	inFlight bool
	// clearSince is the revision from which the editor's text has been the server's.
	clearSince int
}

// A part is a stored changeset with the JSON of its pool.
type part struct {
	changeset
	pool *rawjson.Value
}

const (
	// nudge is the type of the page's empty message, which gives a piece its turn.
	nudge = "INKVEIL_NUDGE"
	// pieceGap is in milliseconds. A server cuts off an address that sends ten messages a second.
	pieceGap = 200
)

func (b *backlog) isClearSince(revision int) bool {
	return len(b.parts) == 0 && revision >= b.clearSince
}

// pass moves the backlog past someone's change, and returns that change as it applies after the backlog.
func (b *backlog) pass(theirs changeset) changeset {
	for i, p := range b.parts {
		b.parts[i].changeset, theirs = follow(theirs, p.changeset), precede(theirs, p.changeset)
	}
	return theirs
}

// hold keeps a commit back, and returns the packet to send in its place.
func (s *session) hold(c commit) string {
	s.notes = append(s.notes, rawjson.NewObject().Set("held", changeMemo(c.changeset)).Set("base", rawjson.NewInt(c.base)).Set("pool", c.pool))
	if s.remember(c); len(s.backlog.parts) > 0 {
		return noop
	}
	s.backlog.parts = []part{{changeset{oldLen: s.timeline.Latest().text.Len()}, c.pool}}
	return s.nextPiece()
}

// sendPiece returns the packet to send in place of a nudge.
func (s *session) sendPiece() string {
	if !s.hasPieceToSend() {
		return noop
	}
	s.notes = append(s.notes, rawjson.NewObject())
	return s.nextPiece()
}

func (s *session) hasPieceToSend() bool {
	return len(s.backlog.parts) > 0 && !s.backlog.inFlight && !s.link.isRejoining && !s.link.isAskingAgain && !s.lost
}

func (s *session) nextPiece() string {
	if s.link.isMiscounted && s.link.greeting != nil {
		return s.askAgain()
	}
	first := s.backlog.parts[0]
	piece, rest := cutPiece(first, s.pieceBytes())
	if len(rest.ops) > 0 {
		s.backlog.parts = slices.Insert(s.backlog.parts, 1, part{rest, first.pool})
	}
	s.backlog.parts[0].changeset, s.backlog.inFlight = piece, true

	message, data := roomMessage("USER_CHANGES")
	data.Set("baseRev", rawjson.NewInt(s.timeline.Head())).
		Set("changeset", rawjson.NewText(piece.String())).Set("apool", usedBy(first.pool, piece.ops...))
	return formatMessage(message)
}

// restoreBacklog does again what hold and sendPiece noted.
func (s *session) restoreBacklog(notes []*rawjson.Value) error {
	for _, note := range notes {
		held, err := parseChangeMemo(note.Get("held"))
		base, _ := note.Get("base").Int()
		switch {
		case s.timeline == nil || err != nil && len(note.Keys) > 0:
			return errJournal
		case err == nil:
			s.hold(commit{held, base, note.Get("pool")})
		default:
			s.sendPiece()
		}
	}
	return nil
}

// landPiece follows the piece in flight into a revision, which is the newest one again if
// the piece changed nothing. A held commit joins the backlog, and it reports whether one did.
func (s *session) landPiece(number int, result *editor.Result) (accepted bool) {
	piece, latest := s.backlog.parts[0].changeset, s.timeline.Latest()
	text, fits := apply(latest.text, piece)
	isNew := number > s.timeline.Head()
	if !fits || !isNew && piece.movesText() {
		s.lose(result)
		return false
	}
	s.backlog = backlog{parts: s.backlog.parts[1:], clearSince: number}
	result.Acknowledged, result.Keep = true, editor.KeepReceived

	before := latest.view
	stored, shown, merged := s.merge()
	if accepted = merged && s.sent.pool != nil; !accepted {
		stored = changeset{oldLen: before.Len()}
	}
	view, _ := apply(before, stored)
	if isNew {
		s.append(&revision{text: text, view: view, change: stored, isPiece: !accepted}, piece.bank)
	} else if accepted {
		// The editor is at this revision, so it will not be shown again.
		latest.view, s.confirmed = view, number
	}
	if accepted {
		if len(stored.ops) > 0 {
			s.backlog.parts = append(s.backlog.parts, part{stored, s.sent.pool})
		}
		s.sent, s.draft = nil, nil
		s.checkMerge(before, stored, shown, result)
	}
	return accepted
}

// backlogText returns what the editor takes for saved and the server lacks.
func (s *session) backlogText() (text string) {
	for _, p := range s.backlog.parts {
		plain, _ := s.Key.Decrypt(nil, p.bank)
		text += rawjson.FromUnits(plain)
	}
	return text
}
