package etherpad

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// symbolBytes is the size of a unit of ciphertext in UTF-8.
const symbolBytes = 3

// A commit is a stored changeset of ours, and the revision that its positions refer to.
type commit struct {
	changeset
	base int
}

// commit returns the packet for a USER_CHANGES message.
func (s *session) commit(message *rawjson.Value, result *editor.Result) (string, error) {
	data := message.Get("data")
	shown, err := parseChange(data)
	attributes, clean := parsePool(data.Get("apool"))
	base, numbered := data.Get("baseRev").Int()
	if err != nil || !clean || !numbered || !attributes.covers(shown) {
		return "", editor.StopSave(editor.BlockName("commit", ""), shown.insertedText())
	}
	name := s.screen(message, data.Get("changeset"), data.Get("apool"))
	if name == "" {
		name = attributes.screen(s.allowed)
	}
	if name != "" {
		return "", editor.StopSave(name, shown.insertedText())
	}
	refuse := func(notice editor.Notice) (string, error) {
		return "", &editor.Refusal{Name: "commit:" + notice.Code, Notice: &notice, Unsaved: shown.insertedText()}
	}

	if s.timeline == nil || s.lost {
		return refuse(editor.UnmappableNotice)
	}
	at, held := s.timeline.At(base)
	if !held || at.text.Cells() != shown.oldLen {
		return refuse(editor.UnmappableNotice)
	}
	// Encrypting what cannot be sent would spend symbols for nothing.
	if !s.fits(leastBytes(shown.bank)) {
		return refuse(s.tooLargeNotice())
	}
	stored := encode(s.Env, at.text, shown, attributes, s.draft)
	s.draft = stored.bank
	data.Set("changeset", rawjson.NewText(stored.String()))
	packet := formatMessage(message)
	if !s.fits(len(packet)) {
		return refuse(s.tooLargeNotice())
	}
	s.remember(commit{stored, base})
	result.Saved, result.Keep = true, editor.KeepRewritten
	return packet, nil
}

func leastBytes(plain []uint16) (bytes int) {
	for _, unit := range plain {
		if !cipher.IsStructure(unit) && unit != listMarker {
			bytes += symbolBytes
		}
	}
	return bytes
}

func (s *session) remember(c commit) {
	s.sent, s.draft, s.confirmed = &c, c.bank, max(s.confirmed, c.base)
}

// replaySent takes in packets from the journal, which are already encrypted.
func (s *session) replaySent(packets []string) editor.Result {
	for _, packet := range packets {
		if message := parseMessage(packet); messageType(message) == "USER_CHANGES" {
			base, _ := message.Get("data").Get("baseRev").Int()
			if stored, err := parseChange(message.Get("data")); err == nil {
				s.remember(commit{stored, base})
			}
		}
	}
	return editor.Result{Keep: editor.KeepReceived}
}

// merge returns our commit as the server has it after the newest revision, and
// as the editor has it.
func (s *session) merge() (stored, shown changeset, ok bool) {
	if s.sent == nil {
		return stored, shown, false
	}
	stored = s.sent.changeset
	before, held := s.timeline.At(s.sent.base)
	after, fits := apply(before.text, stored)
	if !held || !fits {
		return stored, shown, false
	}
	shown, _ = decode(s.Key, before.text, after, stored)
	for number := s.sent.base + 1; number <= s.timeline.Head(); number++ {
		next, _ := s.timeline.At(number)
		theirs, _ := decode(s.Key, before.text, next.text, next.change)
		stored, shown, before = follow(next.change, stored), follow(theirs, shown), next
	}
	return stored, shown, true
}

// land adds the revision that the server made of our commit. The editor merged
// it by itself, in plaintext. The two agree unless someone tore a cell at that very place.
func (s *session) land(stored, shown changeset, result *editor.Result) {
	before := s.timeline.Latest().text
	s.sent, s.draft, result.Settled = nil, nil, true
	if !s.extend(stored, result) {
		return
	}
	actual, _ := decode(s.Key, before, s.timeline.Latest().text, stored)
	if actual.String() == shown.String() {
		return
	}
	plain, _ := s.Key.Decrypt(nil, before.Units(0, before.Len()))
	if !slices.Equal(actual.applyTo(plain), shown.applyTo(plain)) {
		s.lose(result)
	}
}
