package etherpad

import (
	"regexp"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

var (
	// signals are the packets that open, close, test and upgrade a connection.
	signals = []string{"1", "2", "3", "2probe", "5", noop, "40", "41"}
	// Plugins talk on namespaces of their own, or send other events than "message".
	pluginPacket = regexp.MustCompile(`^4[0-4](?:(/[\w-]+)|\d*\["([\w-]+)")`)
)

// send rewrites the packets that the page sends on its socket.
func (s *session) send(t editor.Traffic, r route, sc *screen.Screen) (result editor.Result, err error) {
	packets, ok := r.framing.split(t.Body)
	if !ok || t.Binary {
		return result, &editor.Refusal{Name: editor.BlockName("packet", "")}
	}
	if t.Replay {
		return s.replaySent(packets), nil
	}
	if slices.ContainsFunc(packets, func(packet string) bool { return strings.Contains(packet, `"USER_CHANGES"`) }) {
		if _, _, isWorthFetching := s.Uncounted(t); isWorthFetching {
			return editor.Result{Fetch: s.pad.id() + "/export/etherpad"}, nil
		}
	}
	var rewritten []string
	for _, packet := range packets {
		sent, err := s.sendPacket(packet, sc, &result)
		if err != nil {
			return editor.Result{}, err
		}
		rewritten = append(rewritten, sent...)
	}
	result.Body = r.framing.join(rewritten)
	result.Rewritten = result.Body != t.Body || result.Keep != ""
	return result, nil
}

// sendPacket returns the packets to send in place of one.
func (s *session) sendPacket(packet string, sc *screen.Screen, result *editor.Result) ([]string, error) {
	if slices.Contains(signals, packet) {
		return []string{packet}, nil
	}
	message := parseMessage(packet)
	kind := messageType(message)
	switch {
	case kind == nudge:
		return []string{s.sendPiece()}, nil
	case messages[kind] == nil:
		return sendUnknown(packet, message, sc)
	case !s.isAbout(message.Get("padId")) || !s.isAbout(message.Get("data").Get("data").Get("padId")):
		return nil, &editor.Refusal{Name: "message:another pad"}
	case kind == "USER_CHANGES":
		packet, err := s.commit(message, sc, result)
		return []string{packet}, err
	}

	chat := chatEntry(message.Get("data")).Get("text").Text()
	sc.Members(message, messages[kind].Rule, nil)
	packet = formatMessage(message)
	if kind == "CHAT_MESSAGE" && (chatEntry(message.Get("data")).Get("text") == nil || !s.fits(len(packet))) {
		result.Notices, result.Unsaved = append(result.Notices, chatNotice), chat
		return []string{noop}, nil
	}
	if s.link.noteGreeting(message) {
		result.Keep = editor.KeepRewritten
	}
	return append(s.history.prepare(message), packet), nil
}

func (s *session) isAbout(padID *rawjson.Value) bool {
	return padID == nil || normalise(padID.Text()) == s.pad.name
}

// sendUnknown leaves a packet out. Refusing it would end the connection, which saving needs.
func sendUnknown(packet string, message *rawjson.Value, sc *screen.Screen) ([]string, error) {
	name := screen.Name{Kind: "message", Key: messageType(message)}
	if match := pluginPacket.FindStringSubmatch(packet); message == nil && match != nil && match[2] != "message" {
		name.Key = match[1] + match[2]
	}
	switch {
	case strings.Contains(packet, `"changeset":"Z:`):
		// A commit in another form holds the text itself, so it can be neither left out nor allowed.
		return nil, editor.StopSave(editor.BlockName("commit", ""), "")
	case sc.Allows(name):
		return []string{packet}, nil
	}
	// A plugin's messages come all the time, and are mostly about the moment.
	sc.LeaveOut(name, nil)
	return []string{noop}, nil
}

// fits reports whether the server takes a packet of that many bytes.
func (s *session) fits(bytes int) bool {
	// The packet's length, and a ping that may share the request.
	const framingBytes = 16
	return bytes+framingBytes <= s.limit
}
