package etherpad

import (
	"slices"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A link is the state of one connection after the first.
type link struct {
	// isRejoining lasts until the server has sent what the page missed.
	isRejoining bool
	// greeting is the message with which the page asked for that.
	greeting *rawjson.Value
	// isMiscounted means that the server has sent missed revisions. Etherpad 3 does not note that
	// it did, and cuts the page off at its next commit. Asking again mends that before a piece goes.
	isMiscounted, isAskingAgain bool
}

func (l *link) noteGreeting(message *rawjson.Value) bool {
	isGreeting := messageType(message) == "CLIENT_READY" && message.Get("client_rev") != nil
	if isGreeting {
		l.greeting = message
	}
	return isGreeting
}

func (s *session) askAgain() string {
	s.link.isAskingAgain = true
	return formatMessage(s.link.greeting.Set("client_rev", rawjson.NewInt(s.timeline.Head())))
}

// receiveMissed decrypts one of the revisions that the server sends after a greeting.
func (s *session) receiveMissed(data *rawjson.Value, r route, result *editor.Result) bool {
	isRevision, isOurs := data.Get("changeset") != nil, data.Get("author").Text() == s.author
	passes := !isRevision || s.receiveChange(data, isOurs, result)
	number, _ := data.Get("newRev").Int()
	if passes && isRevision && number == s.timeline.Head() {
		s.timeline.Latest().isAcceptedAgain = isOurs && r.isLegacy
	}
	if last, _ := data.Get("headRev").Int(); isRevision && number != last {
		return passes
	}

	wasAskingAgain := s.link.isAskingAgain
	s.link = link{greeting: s.link.greeting, isMiscounted: isRevision && !r.isLegacy}
	if result.Keep = editor.KeepReceived; wasAskingAgain {
		return passes && isRevision
	}
	// What was in flight and has not landed by now never will.
	s.backlog.inFlight = false
	s.backlog.parts = slices.DeleteFunc(s.backlog.parts, func(p part) bool { return len(p.ops) == 0 })
	if s.sent != nil {
		// The editor sends it again, with all that was typed since.
		s.sent.pool = nil
	}
	return passes
}
