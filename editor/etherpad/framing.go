package etherpad

import (
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/lengths"
)

// framing is how a body holds engine.io packets.
type framing uint8

const (
	// single is a WebSocket message: one packet.
	single framing = iota
	// counted is polling in version 3: LENGTH:PACKET, with the length in UTF-16 units.
	counted
	// separated is polling in version 4.
	separated
)

const (
	recordSeparator = "\x1e"
	// noop takes the place of a packet that is left out. Both sides ignore it.
	noop = "6"
	// eventPrefix is an engine.io message (4) that holds a socket.io event (2).
	eventPrefix = "42"
)

var countedPackets = lengths.Framing{Mark: ":"}

func (f framing) split(body string) (packets []string, ok bool) {
	switch f {
	case single:
		return []string{body}, !strings.Contains(body, editor.MessageSeparator)
	case separated:
		return strings.Split(body, recordSeparator), true
	}
	return countedPackets.Split(body)
}

func (f framing) join(packets []string) string {
	switch f {
	case single:
		return strings.Join(packets, editor.MessageSeparator)
	case separated:
		return strings.Join(packets, recordSeparator)
	}
	return countedPackets.Join(packets...)
}

// parseMessage returns the object in a packet of the form 42["message",{...}], or nil.
func parseMessage(packet string) *rawjson.Value {
	source, isEvent := strings.CutPrefix(packet, eventPrefix)
	if !isEvent {
		return nil
	}
	event, err := rawjson.Parse(source)
	if err != nil || len(event.List()) != 2 || event.At(0).Text() != "message" || event.At(1).Kind() != rawjson.Object {
		return nil
	}
	return event.At(1)
}

func formatMessage(message *rawjson.Value) string {
	return eventPrefix + `["message",` + message.String() + "]"
}

// roomMessage returns a message about the pad's text, which has these members as its data.
func roomMessage(kind string) (message, data *rawjson.Value) {
	data = rawjson.NewObject().Set("type", rawjson.NewText(kind))
	return rawjson.NewObject().Set("type", rawjson.NewText("COLLABROOM")).Set("component", rawjson.NewText("pad")).Set("data", data), data
}

// messageType returns what a message is, looking inside the envelopes that most come in.
func messageType(message *rawjson.Value) string {
	kind := message.Get("type").Text()
	if kind == "COLLABROOM" {
		kind = message.Get("data").Get("type").Text()
	}
	if kind == "CLIENT_MESSAGE" {
		kind = message.Get("data").Get("payload").Get("type").Text()
	}
	return kind
}

// chatEntry returns the object that holds a chat message's text. Later releases nest it.
func chatEntry(data *rawjson.Value) *rawjson.Value {
	if nested := data.Get("message"); nested.Kind() == rawjson.Object {
		return nested
	}
	return data
}
