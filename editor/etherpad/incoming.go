package etherpad

import (
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// window is how far the editor may lag behind the newest revision that we have seen.
const window = 8192

// A revision holds stored text. Its view and its text differ only by a backlog.
type revision struct {
	// text is what the server has, and view what the editor takes it to have.
	text, view editor.Layout
	// change made this view of the one before.
	change changeset
	// isPiece marks a revision of ours that the editor did not ask for.
	isPiece bool
	// isAcceptedAgain marks one of ours that a legacy server sent in a reconnection, and will send again.
	isAcceptedAgain bool
}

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
			s.given.AddStrings(message, "changeset")
			if packets[i] = noop; s.receiveMessage(message, r, &result) {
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
	s.given.AddStrings(handshake, "")
	if limit, announced := handshake.Get("maxPayload").Int(); announced {
		s.limit = limit
	}
	s.link, result.Keep = link{isRejoining: s.timeline != nil}, editor.KeepReceived
}

// receiveMessage decrypts a message in place, and reports whether the editor is to have it.
func (s *session) receiveMessage(message *rawjson.Value, r route, result *editor.Result) bool {
	data := message.Get("data")
	unsealPool(s.Key, data.Get("apool"))
	switch messageType(message) {
	case "CLIENT_VARS":
		return s.load(data, result)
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
	if text := entry.Get("text"); text.Kind() == rawjson.String {
		plain, inClear := editor.Unseal(s.Key, text.Text())
		*text = *rawjson.NewText(plain)
		result.Clear += inClear
	}
}

// load starts from the pad's whole text, whose attributes are the ops that would insert it.
func (s *session) load(data *rawjson.Value, result *editor.Result) bool {
	vars := data.Get("collab_client_vars")
	initial := vars.Get("initialAttributedText")
	number, numbered := vars.Get("rev").Int()
	stored, err := newChangeset(0, initial.Get("attribs").Text(), initial.Get("text").Units())
	if err != nil || !numbered || len(stored.bank) == 0 {
		result.Notices = append(result.Notices, loaderNotice)
		return false
	}
	if len(s.backlog.parts) > 0 {
		s.lose(result)
		return false
	}
	text, _ := apply(editor.Layout{}, stored)
	*s = session{
		Env: s.Env, pad: s.pad, limit: s.limit, given: s.given, author: data.Get("userId").Text(),
		timeline: editor.NewTimeline(number, &revision{text: text, view: text}), confirmed: number,
	}
	s.Ledger.LearnSnapshot(int64(number), stored.bank)

	shown, tally := decode(s.Key, editor.Layout{}, text, stored)
	initial.Set("text", rawjson.NewUnits(shown.bank)).Set("attribs", rawjson.NewText(formatOps(shown.ops)))
	unsealPool(s.Key, vars.Get("apool"))
	if attributes, _ := parsePool(vars.Get("apool")); number > 0 && tally.Clear > 0 {
		result.Clear += typedInClear(s.Key, stored, attributes)
	}
	result.Loaded = stored.bank
	readOnly := s.pad
	if readOnly.name = data.Get("readOnlyId").Text(); isReadOnlyName(readOnly.name) && readOnly != s.pad {
		result.Alias = readOnly.id()
	}
	result.Keep, result.Restart, result.Memo = editor.KeepReceived, true, s.limitMemo().String()
	return true
}

// receiveChange decrypts a revision. After a reconnect it may come for the second time.
func (s *session) receiveChange(data *rawjson.Value, isOurs bool, result *editor.Result) bool {
	number, _ := data.Get("newRev").Int()
	s.announced = max(s.announced, number)
	if s.timeline == nil || s.lost || number <= s.confirmed || number > s.timeline.Head()+1 {
		// The editor takes only the revision after its own, so it would ignore this one too.
		return false
	}
	stored, err := parseChange(data)
	before, held := s.timeline.At(number - 1)
	if err != nil || !held || stored.oldLen != before.text.Len() {
		s.lose(result)
		return false
	}

	isNew := number > s.timeline.Head()
	switch {
	case !isNew:
	case !isOurs:
		s.extend(stored, result)
	case s.backlog.inFlight:
		s.landPiece(number, result)
	default:
		s.land(&stored, result)
	}
	after, held := s.timeline.At(number)
	if !held {
		return false
	}
	if after.isPiece {
		showPiece(data, after)
		return true
	}
	shown, tally := decode(s.Key, before.view, after.view, after.change)
	data.Set("changeset", rawjson.NewText(shown.String()))
	if isNew {
		result.Clear += tally.Clear
	}
	return true
}

// showPiece makes a message's data say that nobody changed nothing.
func showPiece(data *rawjson.Value, at *revision) {
	data.Set("changeset", rawjson.NewText(changeset{oldLen: at.view.Cells()}.String())).
		Set("apool", usedBy(nil)).Set("author", rawjson.NewText(""))
}

// accept follows what we sent into the revision that the server made of it. Later
// releases make none of a commit that changes nothing, and name the newest.
func (s *session) accept(data *rawjson.Value, result *editor.Result) bool {
	number, _ := data.Get("newRev").Int()
	s.announced = max(s.announced, number)
	if s.timeline == nil || s.lost {
		// An editor that took a held commit for saved would never offer it again.
		return len(s.backlog.parts) == 0 && (s.sent == nil || s.sent.pool == nil)
	}
	isNew, isNewest := number == s.timeline.Head()+1, number == s.timeline.Head()
	switch latest := s.timeline.Latest(); {
	case isNewest && latest.isAcceptedAgain:
		latest.isAcceptedAgain, result.Keep = false, editor.KeepReceived
		return false
	case (isNew || isNewest) && s.backlog.inFlight:
		if accepted := s.landPiece(number, result); accepted || !isNew || s.lost {
			return accepted
		}
	case isNew:
		s.land(nil, result)
	case isNewest && s.sent != nil && s.sent.pool == nil && len(s.backlog.parts) == 0:
		s.landNothing(result)
		return true
	}
	if at, held := s.timeline.At(number); held && at.isPiece {
		showPiece(data.Set("type", rawjson.NewText("NEW_CHANGES")), at)
	}
	return true
}

// land adds the revision that the server made of our commit: the one that it sent, or else our own merge.
func (s *session) land(actual *changeset, result *editor.Result) {
	stored, shown, merged := s.merge()
	if merged = merged && len(s.backlog.parts) == 0; actual != nil {
		stored = *actual
	}
	before := s.timeline.Latest().view
	if (merged || actual != nil) && s.extend(stored, result) && merged {
		s.sent, s.draft, result.Acknowledged = nil, nil, true
		s.checkMerge(before, stored, shown, result)
	} else {
		s.lose(result)
	}
}

// landNothing ends a commit of which nothing was left, as after an undo.
func (s *session) landNothing(result *editor.Result) {
	if stored, _, merged := s.merge(); merged && !stored.movesText() {
		s.sent, s.draft, result.Acknowledged, result.Keep = nil, nil, true, editor.KeepReceived
	}
}

// extend adds a revision that is no piece.
func (s *session) extend(stored changeset, result *editor.Result) bool {
	latest := s.timeline.Latest()
	text, fits := apply(latest.text, stored)
	if !fits {
		s.lose(result)
		return false
	}
	next := &revision{text: text, view: text, change: stored}
	if len(s.backlog.parts) > 0 {
		next.change = s.backlog.pass(stored)
		next.view, _ = apply(latest.view, next.change)
	}
	s.append(next, stored.bank)
	result.Keep = editor.KeepReceived
	return true
}

func (s *session) append(next *revision, inserted []uint16) {
	s.timeline.Append(next)
	s.timeline.Forget(max(s.confirmed, s.timeline.Head()-window))
	s.Ledger.LearnEdit(int64(s.timeline.Head()), inserted)
}

func (s *session) lose(result *editor.Result) {
	if !s.lost {
		result.Notices, result.Unsaved = append(result.Notices, lostNotice), s.backlogText()
	}
	s.lost, result.Keep = true, editor.KeepReceived
}
