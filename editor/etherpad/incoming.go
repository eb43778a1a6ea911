package etherpad

import (
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// window is how far the editor may lag behind the newest revision that we have seen.
const window = 8192

// A revision is the stored text after a stored changeset.
type revision struct {
	text   editor.Layout
	change changeset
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
			if packets[i] = noop; s.receiveMessage(message, &result) {
				packets[i] = formatMessage(message)
			}
		}
	}
	result.Body = r.framing.join(packets)
	result.Rewritten = result.Body != t.Body
	return result, nil
}

func (s *session) readHandshake(source string, result *editor.Result) {
	handshake, _ := rawjson.Parse(source)
	if limit, announced := handshake.Get("maxPayload").Int(); announced && limit != s.limit {
		s.limit, result.Keep = limit, editor.KeepReceived
	}
}

// receiveMessage decrypts a message in place, and reports whether the editor is to have it.
func (s *session) receiveMessage(message *rawjson.Value, result *editor.Result) bool {
	data := message.Get("data")
	switch messageType(message) {
	case "CLIENT_VARS":
		return s.load(data, result)
	case "NEW_CHANGES", "CLIENT_RECONNECT":
		return data.Get("changeset") == nil || s.receiveChange(data, result)
	case "ACCEPT_COMMIT":
		s.accept(data, result)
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
	text, _ := apply(editor.Layout{}, stored)
	*s = session{
		Env: s.Env, pad: s.pad, limit: s.limit, author: data.Get("userId").Text(),
		timeline: editor.NewTimeline(number, revision{text: text}), confirmed: number,
	}
	s.Ledger.LearnSnapshot(int64(number), stored.bank)

	shown, tally := decode(s.Key, editor.Layout{}, text, stored)
	initial.Set("text", rawjson.NewUnits(shown.bank)).Set("attribs", rawjson.NewText(formatOps(shown.ops)))
	result.Loaded, result.Clear = stored.bank, result.Clear+tally.Clear
	result.Keep, result.Restart, result.Memo = editor.KeepReceived, true, s.limitMemo().String()
	return true
}

// receiveChange decrypts a revision. After a reconnect it may come for the second time.
func (s *session) receiveChange(data *rawjson.Value, result *editor.Result) bool {
	number, _ := data.Get("newRev").Int()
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
	isOurs := data.Get("type").Text() == "CLIENT_RECONNECT" && data.Get("author").Text() == s.author
	var after editor.Layout
	if isNew {
		s.take(stored, isOurs, result)
		after = s.timeline.Latest().text
	} else {
		after, _ = apply(before.text, stored)
	}
	shown, tally := decode(s.Key, before.text, after, stored)
	data.Set("changeset", rawjson.NewText(shown.String()))
	if isNew {
		result.Clear += tally.Clear
	}
	return true
}

// take adds a revision that fits the newest text.
func (s *session) take(stored changeset, isOurs bool, result *editor.Result) {
	if !isOurs {
		s.extend(stored, result)
	} else if _, shown, ok := s.merge(); ok {
		s.land(stored, shown, result)
	} else {
		s.extend(stored, result)
		s.lose(result)
	}
}

// accept follows our commit into the revision that the server made of it.
func (s *session) accept(data *rawjson.Value, result *editor.Result) {
	number, _ := data.Get("newRev").Int()
	if s.timeline == nil || s.lost || number != s.timeline.Head()+1 {
		return
	}
	if stored, shown, ok := s.merge(); ok {
		s.land(stored, shown, result)
	} else {
		s.lose(result)
	}
}

func (s *session) extend(stored changeset, result *editor.Result) bool {
	text, fits := apply(s.timeline.Latest().text, stored)
	if !fits {
		s.lose(result)
		return false
	}
	s.timeline.Append(revision{text, stored})
	s.timeline.Forget(max(s.confirmed, s.timeline.Head()-window))
	s.Ledger.LearnEdit(int64(s.timeline.Head()), stored.bank)
	result.Keep = editor.KeepReceived
	return true
}

func (s *session) lose(result *editor.Result) {
	s.lost, result.Keep = true, editor.KeepReceived
	result.Notices = append(result.Notices, lostNotice)
}
