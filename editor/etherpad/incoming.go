package etherpad

import (
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
)

// receive rewrites the packets that the server sent. Those that it does not know pass.
func (s *session) receive(t editor.Traffic, r route) (result editor.Result, err error) {
	packets, ok := r.framing.split(t.Body)
	if !ok || r.purpose != talking {
		return result, &editor.Refusal{Name: r.name}
	}
	for i, packet := range packets {
		if handshake, isOpen := strings.CutPrefix(packet, "0"); isOpen {
			s.readHandshake(handshake, &result)
		} else if message := parseMessage(packet); message != nil {
			s.Given.AddStrings(message, "changeset")
			if packets[i] = noop; s.receiveMessage(t, message, r, &result) {
				packets[i] = formatMessage(message)
			}
		}
	}
	if result.Keep != "" && s.hasPieceToSend() {
		result.Nudge = pieceGap
	}
	result.Body = r.framing.join(packets)
	result.Rewritten = result.Body != t.Body
	return result, nil
}

func (s *session) readHandshake(source string, result *editor.Result) {
	handshake, _ := rawjson.Parse(source)
	s.Given.AddStrings(handshake, "")
	if limit, announced := handshake.Get("maxPayload").Int(); announced {
		s.limit = limit
	}
	s.link, s.IsRejoining, result.Keep = link{}, s.IsLoaded(), editor.KeepReceived
}

// receiveMessage decrypts a message in place, and reports whether the editor is to have it.
func (s *session) receiveMessage(t editor.Traffic, message *rawjson.Value, r route, result *editor.Result) bool {
	data := message.Get("data")
	unsealPool(s.Key, data.Get("apool"))
	switch messageType(message) {
	case "CLIENT_VARS":
		return s.load(t, data, result)
	case "NEW_CHANGES":
		return data.Get("changeset") == nil || s.receiveChange(data, false, result)
	case "CLIENT_RECONNECT":
		return s.receiveMissed(data, r, result)
	case "ACCEPT_COMMIT":
		return s.accept(data, result)
	case "CHANGESET_REQ":
		return s.history.receive(s.Key, message, result)
	case "CHAT_MESSAGE":
		s.unseal(chatEntry(data), result)
	case "CHAT_MESSAGES":
		for _, entry := range data.Get("messages").List() {
			s.unseal(entry, result)
		}
	}
	return true
}

func (s *session) unseal(entry *rawjson.Value, result *editor.Result) {
	var found engine.Clear
	found.Open(s.Key, entry.Get("text"))
	found.Report(result)
}

// load starts from the pad's whole text, whose attributes are the ops that would insert it.
func (s *session) load(t editor.Traffic, data *rawjson.Value, result *editor.Result) bool {
	vars := data.Get("collab_client_vars")
	initial := vars.Get("initialAttributedText")
	number, numbered := vars.Get("rev").Int()
	stored, err := newChangeset(0, initial.Get("attribs").Text(), initial.Get("text").Units())
	if err != nil || !numbered || len(stored.Bank) == 0 {
		result.Notices = append(result.Notices, loaderNotice)
		return false
	}
	shown, loaded := s.Load(t, number, 0, stored, result)
	if !loaded {
		return false
	}
	s.author, s.link, s.history, s.IsRejoining = data.Get("userId").Text(), link{}, history{}, false
	s.Save(s.Note())
	// Even the same text again must be replayed, since it ends a reconnection.
	result.Keep = editor.KeepReceived

	initial.Set("text", rawjson.NewUnits(shown.Bank)).Set("attribs", rawjson.NewText(formatOps(shown.Ops)))
	unsealPool(s.Key, vars.Get("apool"))
	if attributes, _ := parsePool(vars.Get("apool")); number > 0 {
		found := typedInClear(stored, attributes)
		found.Report(result)
	}
	readOnly := s.pad
	if readOnly.name = data.Get("readOnlyId").Text(); isReadOnlyName(readOnly.name) && readOnly != s.pad {
		result.Alias = readOnly.id()
	}
	return true
}

// receiveChange decrypts a revision. After a reconnect it may come for the second time.
func (s *session) receiveChange(data *rawjson.Value, isOurs bool, result *editor.Result) bool {
	number, _ := data.Get("newRev").Int()
	if !s.Expects(number) {
		// The editor takes only the revision after its own, so it would ignore this one too.
		return false
	}
	stored, err := parseChange(data)
	if err != nil {
		s.Lose(result)
		return false
	}
	shown := s.Receive(number, engine.Change{stored}, isOurs, result)
	if shown != nil && !s.showPiece(data, number) {
		data.Set("changeset", rawjson.NewText(formatChangeset(shown[0])))
	}
	return shown != nil
}

// showPiece makes a message's data say that nobody changed nothing, if its revision is a piece.
func (s *session) showPiece(data *rawjson.Value, number int) bool {
	at := s.At(number)
	if at == nil || !at.IsPiece {
		return false
	}
	data.Set("changeset", rawjson.NewText(formatChangeset(changeset{OldLen: at.View.Cells()}))).
		Set("apool", usedBy(nil)).Set("author", rawjson.NewText(""))
	return true
}

func (s *session) accept(data *rawjson.Value, result *editor.Result) bool {
	number, _ := data.Get("newRev").Int()
	if number > 0 && number == s.acceptedAgain && number == s.Head() && !s.IsLost() {
		s.acceptedAgain, result.Keep = 0, editor.KeepReceived
		return false
	}
	wasWaiting := s.InFlight() != nil
	passes := s.Accept(number, result)
	// A commit that makes no revision is accepted as the newest one, which may be a piece.
	if isTheEditors := wasWaiting && s.InFlight() == nil; passes && !isTheEditors && !s.IsLost() && s.showPiece(data, number) {
		data.Set("type", rawjson.NewText("NEW_CHANGES"))
	}
	return passes
}
