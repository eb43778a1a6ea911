package etherpad

import (
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// A link is the state of one connection after the first.
type link struct {
	// greeting is the message with which the page asked for what it missed.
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
	return formatMessage(s.link.greeting.Set("client_rev", rawjson.NewInt(s.Head())))
}

// receiveMissed decrypts one of the revisions that the server sends after a greeting.
func (s *session) receiveMissed(data *rawjson.Value, r route, result *editor.Result) bool {
	isRevision, isOurs := data.Get("changeset") != nil, data.Get("author").Text() == s.author
	passes := !isRevision || s.receiveChange(data, isOurs, result)
	number, _ := data.Get("newRev").Int()
	if passes && isRevision && number == s.Head() && isOurs && r.isLegacy {
		s.acceptedAgain = number
	}
	if last, _ := data.Get("headRev").Int(); isRevision && number != last {
		return passes
	}

	wasAskingAgain := s.link.isAskingAgain
	s.link, s.IsRejoining = link{greeting: s.link.greeting, isMiscounted: isRevision && !r.isLegacy}, false
	if result.Keep = editor.KeepReceived; wasAskingAgain {
		return passes && isRevision
	}
	s.Ground()
	return passes
}
