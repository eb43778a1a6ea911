package etherpad

import (
	"regexp"
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

var (
	// signals are the packets that open, close, test and upgrade a connection.
	signals = []string{"1", "2", "3", "2probe", "5", noop, "40", "41"}
	// textFree are the messages that pass as they are, once their members are screened.
	textFree = []string{
		"CLIENT_READY", "SWITCH_TO_PAD", "CHANGESET_REQ", "GET_CHAT_MESSAGES", "SAVE_REVISION",
		"USERINFO_UPDATE", "suggestUserName", "padoptions",
	}
	// containers are the members that may be objects.
	containers = []string{"data", "message", "userInfo", "payload", "options", "view"}

	// Authors' names are not protected: the server shows them to everyone.
	authorName = regexp.MustCompile(`^.{0,200}$`)
	colour     = regexp.MustCompile(`^#?[0-9a-fA-F]{1,8}$`)
	// members lists the strings that a message may hold.
	members = map[string]*regexp.Regexp{
		"component": regexp.MustCompile(`^pad$`), "type": keyword,
		"token": token, "sessionID": regexp.MustCompile(`^[\w.,-]{0,1000}$`),
		"userId": authorID, "authorId": authorID, "unnamedId": authorID,
		"name": authorName, "newName": authorName, "changedBy": authorName, "userName": authorName, "displayName": authorName,
		"colorId": colour, "globalUserColor": colour, "ip": regexp.MustCompile(`^[0-9a-f.:]{1,45}$`),
	}

	// Plugins talk on namespaces of their own, or send other events than "message".
	pluginPacket = regexp.MustCompile(`^4[0-4](?:(/[\w-]+)|\d*\["([\w-]+)")`)
)

// send rewrites the packets that the page sends on its socket.
func (s *session) send(t editor.Traffic, r route) (editor.Result, error) {
	packets, ok := r.framing.split(t.Body)
	if !ok {
		return editor.Result{}, editor.Block(editor.BlockName("packet", ""))
	}
	if t.Replay {
		return s.replaySent(packets), nil
	}
	var result editor.Result
	var rewritten []string
	for _, packet := range packets {
		sent, err := s.sendPacket(packet, &result)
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
func (s *session) sendPacket(packet string, result *editor.Result) ([]string, error) {
	if slices.Contains(signals, packet) {
		return []string{packet}, nil
	}
	message := parseMessage(packet)
	if message == nil {
		match := pluginPacket.FindStringSubmatch(packet)
		if match == nil || match[2] == "message" {
			return nil, editor.Block(editor.BlockName("packet", ""))
		}
		return s.unlessAllowed(packet, editor.BlockName("message", match[1]+match[2]), result), nil
	}
	if named := message.Get("padId"); named != nil && normalise(named.Text()) != s.pad.name {
		return nil, &editor.Refusal{Name: "message:another pad"}
	}

	switch kind := messageType(message); {
	case hasRepeatedKey(message):
		return nil, editor.Block(editor.BlockName("packet", ""))
	case kind == "USER_CHANGES":
		packet, err := s.commit(message, result)
		return []string{packet}, err
	case kind == "CHAT_MESSAGE":
		packet, err := s.chat(message)
		return []string{packet}, err
	case !slices.Contains(textFree, kind):
		return s.unlessAllowed(packet, editor.BlockName("message", kind), result), nil
	}
	if name := s.screen(message, message.Get("padId")); name != "" {
		return s.unlessAllowed(packet, name, result), nil
	}
	return append(s.history.prepare(message), packet), nil
}

// unlessAllowed leaves a packet out. Refusing it would end the connection, which saving needs.
func (s *session) unlessAllowed(packet, name string, result *editor.Result) []string {
	if s.allowed(name) {
		return []string{packet}
	}
	refusal := editor.Block(name)
	result.Dropped = &editor.Dropped{Name: name, Allowable: refusal.Allowable}
	result.Notices = []editor.Notice{*refusal.Notice}
	return []string{noop}
}

// screen returns the name of a member that could hold text, or "". It skips those that the caller handles.
func (s *session) screen(object *rawjson.Value, handled ...*rawjson.Value) string {
	for i, key := range object.Keys {
		member, known := object.Items[i], true
		switch kind := member.Kind(); {
		case slices.Contains(handled, member):
		case kind == rawjson.Object && slices.Contains(containers, key):
			if name := s.screen(member, handled...); name != "" {
				return name
			}
		case kind == rawjson.String:
			known = members[key] != nil && members[key].MatchString(member.Text())
		default:
			known = keyword.MatchString(key) && len(member.Items) == 0
		}
		if name := editor.BlockName("field", key); !known && !s.allowed(name) {
			return name
		}
	}
	return ""
}

// hasRepeatedKey reports whether a member hides another, which would go out unread.
func hasRepeatedKey(v *rawjson.Value) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(v.Keys)))
	return len(distinct) < len(v.Keys) || slices.ContainsFunc(v.Items, hasRepeatedKey)
}

func (s *session) chat(message *rawjson.Value) (string, error) {
	text := chatEntry(message.Get("data")).Get("text")
	plain := text.Text()
	name := s.screen(message, text)
	if name == "" && text.Kind() != rawjson.String {
		name = editor.BlockName("chat", "")
	}
	if name != "" {
		return "", &editor.Refusal{Name: name, Allowable: editor.Allowable(name), Notice: &chatNotice, Unsaved: plain}
	}
	*text = *rawjson.NewText(s.Key.Seal(plain, cipher.AsText))
	packet := formatMessage(message)
	if !s.fits(len(packet)) {
		return "", &editor.Refusal{Name: "chat:too-large", Notice: &chatNotice, Unsaved: plain}
	}
	return packet, nil
}

// fits reports whether the server takes a packet of that many bytes.
func (s *session) fits(bytes int) bool {
	// The packet's length, and a ping that may share the request.
	const framingBytes = 16
	return bytes+framingBytes <= s.limit
}

// keyword matches a name that a programmer chose.
var keyword = regexp.MustCompile(`^/?[A-Za-z][\w-]{0,31}$`)
