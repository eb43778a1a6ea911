package etherpad

import (
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/screen"
)

const (
	// nudge is the type of the page's empty message, which gives a piece its turn.
	nudge = "INKVEIL_NUDGE"
	// pieceGap is in milliseconds. A server cuts off an address that sends ten messages a second.
	pieceGap = 200
)

// commit returns the packet for a USER_CHANGES message.
func (s *session) commit(message *rawjson.Value, sc *screen.Screen, result *editor.Result) (string, error) {
	data := message.Get("data")
	shown, err := parseChange(data)
	attributes, whole := parsePool(shown.Pool)
	number, numbered := data.Get("baseRev").Int()
	if err != nil || !whole || !numbered || !attributes.covers(shown) {
		return "", editor.StopSave(editor.BlockName("commit", ""), engine.Change{shown}.Text())
	}
	refuse := func(notice editor.Notice) (string, error) {
		return "", &editor.Refusal{Name: "commit:" + notice.Code, Notice: &notice, Unsaved: engine.Change{shown}.Text()}
	}
	base := s.Base(number)
	if base == nil || base.View.Cells() != shown.OldLen {
		return refuse(editor.UnmappableNotice)
	}
	sc.Members(message, messages["USER_CHANGES"].Rule, nil)
	if !s.canBeCut(shown) {
		return refuse(tooLargeNotice)
	}

	stored := s.Encrypt(base, engine.Change{shown})
	data.Set("changeset", rawjson.NewText(formatChangeset(stored[0])))
	result.Saved = true
	if packet := formatMessage(message); s.fits(len(packet)) && s.MaySend(number) {
		s.Send(number, stored)
		result.Keep = editor.KeepRewritten
		return packet, nil
	}
	return s.hold(number, stored), nil
}

// replaySent takes in packets from the journal, which are already encrypted.
func (s *session) replaySent(packets []string) editor.Result {
	for _, packet := range packets {
		message := parseMessage(packet)
		if !s.link.noteGreeting(message) && messageType(message) == "USER_CHANGES" {
			base, _ := message.Get("data").Get("baseRev").Int()
			if stored, err := parseChange(message.Get("data")); err == nil {
				s.Send(base, engine.Change{stored})
			}
		}
	}
	return editor.Result{Keep: editor.KeepReceived}
}

// hold keeps a commit back, and returns the packet to send in its place.
func (s *session) hold(base int, stored engine.Change) string {
	s.noteForRedo(rawjson.NewObject().Set("held", stored.Spell()).Set("base", rawjson.NewInt(base)))
	if !s.Hold(base, stored) {
		return noop
	}
	return s.nextPiece()
}

// sendPiece returns the packet to send in place of a nudge.
func (s *session) sendPiece() string {
	if !s.hasPieceToSend() {
		return noop
	}
	s.noteForRedo(rawjson.NewObject())
	return s.nextPiece()
}

func (s *session) hasPieceToSend() bool { return s.HasPieceToSend() && !s.link.isAskingAgain }

func (s *session) nextPiece() string {
	if s.link.isMiscounted && s.link.greeting != nil {
		return s.askAgain()
	}
	piece := s.NextPiece(func(first changeset) (piece, rest changeset) { return cutPiece(first, s.pieceBytes()) })
	message, data := roomMessage("USER_CHANGES")
	data.Set("baseRev", rawjson.NewInt(s.Head())).
		Set("changeset", rawjson.NewText(formatChangeset(piece))).Set("apool", usedBy(piece.Pool, piece.Ops...))
	return formatMessage(message)
}

func (s *session) noteForRedo(note *rawjson.Value) {
	s.Note().Set("pieces", rawjson.NewArray(append(s.Note().Get("pieces").List(), note)...))
}

// redo does again what hold and sendPiece noted.
func (s *session) redo(notes []*rawjson.Value) error {
	for _, note := range notes {
		held := engine.ReadChange(note.Get("held"))
		base, _ := note.Get("base").Int()
		switch {
		case !s.IsLoaded() || held == nil && len(note.Keys) > 0:
			return engine.ErrJournal
		case held != nil:
			s.hold(base, held)
		default:
			s.sendPiece()
		}
	}
	return nil
}
