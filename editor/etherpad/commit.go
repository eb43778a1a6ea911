package etherpad

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A commit is a stored changeset of ours, and the revision that its positions refer to.
type commit struct {
	changeset
	base int
	// pool is set for a commit that is held here, to join the backlog.
	pool *rawjson.Value
}

// commit returns the packet for a USER_CHANGES message.
func (s *session) commit(message *rawjson.Value, sc *screen.Screen, result *editor.Result) (string, error) {
	data := message.Get("data")
	shown, err := parseChange(data)
	attributes, whole := parsePool(data.Get("apool"))
	base, numbered := data.Get("baseRev").Int()
	if err != nil || !whole || !numbered || !attributes.covers(shown) {
		return "", editor.StopSave(editor.BlockName("commit", ""), shown.insertedText())
	}
	refuse := func(notice editor.Notice) (string, error) {
		return "", &editor.Refusal{Name: "commit:" + notice.Code, Notice: &notice, Unsaved: shown.insertedText()}
	}
	if s.timeline == nil || s.lost {
		return refuse(editor.UnmappableNotice)
	}
	at, held := s.timeline.At(base)
	if !held || at.view.Cells() != shown.oldLen {
		return refuse(editor.UnmappableNotice)
	}
	sc.Members(message, messages["USER_CHANGES"].Rule, nil)
	if !s.canBeCut(shown, data.Get("apool")) {
		return refuse(tooLargeNotice)
	}

	stored := encode(s.Env, at.view, shown, attributes, s.draft)
	data.Set("changeset", rawjson.NewText(stored.String()))
	result.Saved = true
	if packet := formatMessage(message); s.fits(len(packet)) && s.backlog.isClearSince(base) {
		s.remember(commit{changeset: stored, base: base})
		result.Keep = editor.KeepRewritten
		return packet, nil
	}
	return s.hold(commit{stored, base, data.Get("apool")}), nil
}

func (s *session) remember(c commit) {
	s.sent, s.draft, s.confirmed = &c, c.bank, max(s.confirmed, c.base)
}

// replaySent takes in packets from the journal, which are already encrypted.
func (s *session) replaySent(packets []string) editor.Result {
	for _, packet := range packets {
		message := parseMessage(packet)
		if !s.link.noteGreeting(message) && messageType(message) == "USER_CHANGES" {
			base, _ := message.Get("data").Get("baseRev").Int()
			if stored, err := parseChange(message.Get("data")); err == nil {
				s.remember(commit{changeset: stored, base: base})
			}
		}
	}
	return editor.Result{Keep: editor.KeepReceived}
}

// merge returns our commit as it applies after the newest revision, stored and as the editor has it.
func (s *session) merge() (stored, shown changeset, ok bool) {
	if s.sent == nil {
		return stored, shown, false
	}
	stored = s.sent.changeset
	before, held := s.timeline.At(s.sent.base)
	if !held {
		return stored, shown, false
	}
	after, fits := apply(before.view, stored)
	if !fits {
		return stored, shown, false
	}
	shown, _ = decode(s.Key, before.view, after, stored)
	for number := s.sent.base + 1; number <= s.timeline.Head(); number++ {
		next, _ := s.timeline.At(number)
		theirs, _ := decode(s.Key, before.view, next.view, next.change)
		stored, shown, before = follow(next.change, stored), follow(theirs, shown), next
	}
	return stored, shown, true
}

// checkMerge compares what our commit did to the editor's text with what the editor
// made of it, in plaintext. The two agree unless someone tore a cell at that very place.
func (s *session) checkMerge(before editor.Layout, stored, shown changeset, result *editor.Result) {
	actual, _ := decode(s.Key, before, s.timeline.Latest().view, stored)
	if actual.String() == shown.String() {
		return
	}
	plain, _ := s.Key.Decrypt(nil, before.Units(0, before.Len()))
	if !slices.Equal(actual.applyTo(plain), shown.applyTo(plain)) {
		s.lose(result)
	}
}
