package etherpad

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

// A stall is a pad whose line loses one kind of packet.
type stall struct {
	*rig.Page
	line         *line.Line
	pad, address string
	// unsaved is what the notice must offer.
	unsaved []string
	// lost counts the packets.
	lost atomic.Int32
}

// lose drops the packets that hold any of the marks.
func (s *stall) lose(marks ...string) {
	s.line.Lose(func(p line.Packet) bool {
		isLost := slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(p.Text, mark) })
		if isLost {
			s.lost.Add(1)
		}
		return isLost
	})
}

func (s *stall) add(text string) {
	add(s.Page, text)
	s.unsaved = append(s.unsaved, text)
}

func (s *stall) typeAtEnd(text string) {
	goToLine(s.Page, -1)
	s.Type(text)
	s.unsaved = append(s.unsaved, text)
}

// A loss is one way to stall a pad. Without an act, the packets are lost as the pad opens.
type loss struct {
	name, mark string
	act        func(*testing.T, *server, *stall)
}

var losses = []loss{
	{"greeting", "CLIENT_READY", nil},
	{"commit", "USER_CHANGES", func(t *testing.T, _ *server, s *stall) {
		s.add("cinnamon")
		rig.Eventually(t, "the commit is lost", func() bool { return s.lost.Load() > 0 })
		// The editor keeps this to itself while it waits.
		s.typeAtEnd("clove")
	}},
	{"handshake", `0{"sid"`, nil},
	{"pad", "CLIENT_VARS", nil},
	{"acceptance", "ACCEPT_COMMIT", func(_ *testing.T, _ *server, s *stall) { s.add("cinnamon") }},
	{"someone's change", "NEW_CHANGES", func(t *testing.T, server *server, s *stall) {
		server.call(t, "appendText", url.Values{"padID": {s.pad}, "text": {"\n"}}, nil)
		rig.Eventually(t, "the change is lost", func() bool { return s.lost.Load() > 0 })
		s.add("cinnamon")
	}},
	// The empty commit that opens a large edit has no attributes, and gets through.
	{"piece of a paste", `["author"`, func(_ *testing.T, _ *server, s *stall) { s.add(strings.Repeat("cinnamon ", 1000)) }},
	{"second greeting", "CLIENT_READY", typeAfterReconnect},
	{"missed changes", "CLIENT_RECONNECT", typeAfterReconnect},
}

// typeAfterReconnect types into an editor that says it is connected, and will send nothing.
func typeAfterReconnect(_ *testing.T, _ *server, s *stall) {
	offline(s.line, func() {}, s.Page)
	s.typeAtEnd("clove")
}

// testWatchdog starts every stall before it looks at any, so that the waits overlap.
func testWatchdog(t *testing.T, server *server, person *rig.Person, losses []loss) {
	prepare := func(name string) *stall {
		s := &stall{line: server.newLine(t), pad: fmt.Sprint("stall-", person.Browser.Kind(), "-", name)}
		s.address = s.line.URL + "/p/" + s.pad
		person.Protect(s.address)
		return s
	}

	t.Log("saving needs none of the other kinds")
	sound := prepare("none")
	sound.lose("CHAT_MESSAGE", "USERINFO_UPDATE", "USER_NEWINFO", "USER_LEAVE", "SAVE_REVISION", "CLIENT_MESSAGE", "probe")
	sound.Page = person.Open(sound.address)
	sound.Wait(isLive)
	sound.Do(`pad.notifyChangeName("Reader"); pad.changePadOption("showChat", true);
		pad.collabClient.sendMessage({ type: "CHAT_MESSAGE", text: "clove" }); pad.collabClient.sendMessage({ type: "SAVE_REVISION" })`)
	sound.add("cinnamon")
	server.saved(t, sound.address, sound.Page)

	stalls := make([]*stall, len(losses))
	for i, loss := range losses {
		s := prepare(fmt.Sprint(i))
		if stalls[i] = s; loss.act == nil {
			s.lose(loss.mark)
			s.Page = person.Open(s.address)
			continue
		}
		s.Page = open(person, s.address)
		s.lose(loss.mark)
		loss.act(t, server, s)
	}
	for i, s := range stalls {
		t.Run(losses[i].name, func(t *testing.T) { checkStall(t, s, s.In(t)) })
	}

	untroubled(t, sound.Page)
	if sound.lost.Load() == 0 || asksBeforeLeaving(sound.Page) {
		t.Errorf("a saved pad, which lost %d packets, should let the user leave", sound.lost.Load())
	}

	t.Log("Reload mends a pad that did not open")
	first := stalls[0]
	first.line.Lose(nil)
	first.Answer("stalled", "Reload")
	ready(first.Page)
	first.add("cinnamon")
	server.saved(t, first.address, first.Page)
	untroubled(t, first.Page)
}

func checkStall(t *testing.T, s *stall, page *rig.Page) {
	notice := page.Notice("stalled")
	for _, text := range s.unsaved {
		rig.Eventually(t, "the notice offers the unsaved text", func() bool { return strings.Contains(page.Notice("stalled").Unsaved, text) })
	}
	if s.lost.Load() == 0 || !slices.Contains(notice.Buttons, "Reload") || len(page.Notices()) != 1 {
		t.Errorf("after %d lost packets the notices are %.300v", s.lost.Load(), page.Notices())
	}
	if !asksBeforeLeaving(page) {
		t.Error("the page can be left without a question")
	}
	if page.Person.Browser.Kind() == browser.Chromium {
		page.WaitBadge("!")
	}
	coversNoControl(t, page)
	holdsNone(t, "a request", strings.Join(s.line.Sent(""), "\n"), "cinnamon", "clove")
}

func asksBeforeLeaving(page *rig.Page) bool {
	return rig.Get[bool](page, `!dispatchEvent(new Event("beforeunload", { cancelable: true }))`)
}

func coversNoControl(t *testing.T, page *rig.Page) {
	t.Helper()
	covered := rig.Get[[]string](page, `[...document.querySelectorAll("#editbar li, #chaticon")].filter((control) => {
		const { x, y, width, height } = control.getBoundingClientRect();
		return document.elementFromPoint(x + width / 2, y + height / 2)?.id === "inkveil-notices";
	}).map((control) => control.dataset.key ?? control.id)`)
	if len(covered) > 0 {
		t.Errorf("the notice covers %q", covered)
	}
}
