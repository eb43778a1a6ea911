package learn_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/internal/har"
)

// A site is the server of one document, and the pages that have it open.
type site struct {
	*protocol
	random *rand.Rand
	// These are the secrets that no recipe may hold.
	doc, token, user string
	clients          []*client
	texts            [][]rune
	history          []revision
	// events is the recording, and wire all that the server got.
	events []har.Event
	wire   strings.Builder
	clock  int
}

type revision struct {
	change
	author string
}

func newSite(p *protocol, seed uint64, text string) *site {
	r := rand.New(rand.NewPCG(seed, 2))
	s := &site{protocol: p, random: r, texts: [][]rune{[]rune(text)}, clock: 1_800_000_000_000, user: pick(r, "Marguerite", "Ignatius Bloom", "okonkwo")}
	s.doc, s.token = pick(r, s.newID(), "plumtree", fmt.Sprint(100_000+r.IntN(900_000))), s.newID()+s.newID()
	return s
}

func (s *site) newID() string {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ01234567890123456789"
	id := make([]byte, 16)
	for i := range id {
		id[i] = letters[s.random.IntN(len(letters))]
	}
	return string(id)
}

func (s *site) page() string { return "https://editor.example/pad/" + s.doc }
func (s *site) head() int    { return s.firstRevision + len(s.history) }

// numberOf spells the revision of an edit that follows base.
func numberOf(how string, base int) int { return base + map[string]int{"revision": 1}[how] }

func (s *site) heardMessage(base int) message {
	i := base - s.firstRevision
	m := message{"heard", object{"author": s.history[i].author, "rev": numberOf(s.heard, base), "doc": s.doc, "time": s.clock}}
	if s.spellChange(s.history[i].change, s.texts[i], m.fields) {
		m.kind = "erased"
	}
	s.describe(m.fields, s.history[i].change, s.texts[i+1])
	return m
}

func (s *site) loadMessage(c *client) message {
	var text any = string(s.texts[len(s.history)])
	if s.spelling == "path steps" {
		text = object{s.name("text"): text}
	}
	return message{"load", object{"doc": s.doc, "self": c.id, "text": text, "rev": s.head()}}
}

// receive is the server's. It returns the reply to a post, if that has one.
func (s *site) receive(c *client, m message) []message {
	others := func(m message) {
		for _, other := range s.clients {
			if other != c && other.isOnline {
				other.inbox = append(other.inbox, m)
			}
		}
	}
	switch m.kind {
	case "hello":
		check(m.fields["doc"] == s.doc && m.fields["token"] == s.token, "not let in: %v", m.fields)
		if m.fields["rev"] == nil {
			c.inbox = append(c.inbox, s.loadMessage(c))
			break
		}
		var missed []any
		for base := number(m.fields["rev"]); base < s.head(); base++ {
			if heard := s.heardMessage(base); s.listsMissed {
				missed = append(missed, object{s.name("ops"): heard.fields["ops"], s.name("author"): heard.fields["author"]})
			} else {
				c.inbox = append(c.inbox, heard)
			}
		}
		if missed != nil {
			c.inbox = append(c.inbox, message{"missed", object{"rev": m.fields["rev"], "edits": missed}})
		}
	case "edit", "erase":
		base := number(m.fields["rev"]) - numberOf(s.sent, 0) - s.firstRevision
		check(base >= 0 && base <= len(s.history) && (m.fields["doc"] == nil || m.fields["doc"] == s.doc), "no such revision: %v", m.fields)
		edit := s.readChange(m.fields, s.texts[base])
		s.checkDescription(m.fields, edit, edit.apply(s.texts[base]))
		for _, earlier := range s.history[base:] {
			_, edit = s.transform(earlier.change, edit)
		}
		s.texts, s.history = append(s.texts, edit.apply(s.texts[len(s.history)])), append(s.history, revision{edit, c.id})
		answer := s.heardMessage(s.head() - 1)
		if others(answer); s.ack != "echo" {
			answer = message{"ack", object{"rev": numberOf(s.ack, s.head()-1)}}
		}
		if s.acksInReply {
			return []message{answer}
		}
		c.inbox = append(c.inbox, answer)
	case "whole":
		check(m.fields["typed"] == string(s.texts[len(s.history)]), "the whole text that was sent is not the server's")
	case "move":
		c.storedCaret = s.readCursor(m.fields["caret"], s.texts[len(s.history)])
		fallthrough
	default:
		m.fields["author"] = c.id
		others(m)
	}
	return nil
}

// A client is one page. With a session it is protected, and with a load of 0 or more it is recorded.
type client struct {
	*site
	id      string
	load    int
	session editor.Session

	isOnline bool
	inbox    []message
	// agreed is the server's text at revision, and pending the edit that it has yet to take.
	agreed          []rune
	revision, sends int
	pending         change
	// accepted is the revision that the pending edit is known to follow, or -1.
	accepted int
	// These are what the others last said, and where the server took this page's cursor to be.
	title              string
	caret, storedCaret int
}

func (s *site) open(load int, session editor.Session) *client {
	c := &client{site: s, id: s.newID(), load: load, session: session, accepted: -1, revision: -1}
	s.clients = append(s.clients, c)
	if s.transport == "fetch and socket" {
		address := "https://editor.example/api/documents/" + s.doc
		c.pass(editor.Request, "GET", address, "")
		c.take(s.parse(c.pass(editor.Response, "GET", address, s.spell(s.loadMessage(c), false)), false))
	}
	c.connect()
	c.drain()
	return c
}

func (c *client) text() []rune { return c.pending.apply(c.agreed) }

// pass hands traffic to the recording or the session, and returns the body that comes out.
func (c *client) pass(kind editor.Kind, method, address, body string) string {
	t := editor.Traffic{Kind: kind, Method: method, URL: address, Body: body}
	if kind == editor.Request && strings.HasPrefix(address, "http") {
		t.Headers = [][2]string{{"Authorization", "Bearer " + c.token}, {"Cookie", "who=" + c.user}}[:map[bool]int{true: 2, false: 1}[c.session == nil]]
	}
	if c.load >= 0 {
		c.events = append(c.events, har.Event{Traffic: t, Load: c.load, Page: c.page()})
	}
	if c.session != nil {
		result, err := c.session.Handle(t)
		check(err == nil && result.Notices == nil && result.LeftOut == nil, "%s %.300s: %v %v %v", address, body, err, result.Notices, result.LeftOut)
		if result.Rewritten {
			body = result.Body
		}
	}
	if kind == editor.Request {
		c.wire.WriteString(address + body)
	}
	return body
}

func (c *client) socket() string {
	return "wss://editor.example/live/" + c.doc + "?token=" + c.token
}

func (c *client) connect() {
	if c.isOnline = true; c.transport != "poll" {
		c.pass(editor.Request, "GET", c.socket(), "")
	}
	hello := message{"hello", object{"doc": c.doc, "token": c.token, "user": c.user}}
	if c.revision >= 0 {
		hello.fields["rev"] = c.revision
	}
	c.send(hello)
}

func (c *client) send(m message) {
	method, address := editor.Socket, c.socket()
	if c.transport == "poll" {
		method, address = "POST", "https://editor.example/api/"+c.doc+"/send"
	}
	body := c.pass(editor.Request, method, address, c.frame([]string{c.spell(m, true)}, true))
	var replies []message
	for _, packet := range c.unframe(body, true) {
		if c.isOnline {
			replies = append(replies, c.receive(c, c.parse(packet, true))...)
		}
	}
	if method == "POST" && replies == nil {
		c.pass(editor.Response, method, address, "ok")
	} else if replies != nil {
		c.deliver(method, address, replies)
	}
}

func (c *client) deliver(method, address string, messages []message) {
	var packets []string
	for _, m := range messages {
		packets = append(packets, c.spell(m, false))
	}
	body := c.pass(editor.Response, method, address, c.frame(packets, false))
	if body == "" {
		return
	}
	for _, packet := range c.unframe(body, false) {
		c.take(c.parse(packet, false))
	}
}

// drain delivers what the server has for the page.
func (c *client) drain() {
	for len(c.inbox) > 0 {
		n := 1
		if c.holdsSeveral() {
			n = len(c.inbox)
		}
		method, address, messages := editor.Socket, c.socket(), c.inbox[:n]
		if c.inbox = c.inbox[n:]; c.transport == "poll" {
			method, address = "GET", fmt.Sprintf("https://editor.example/api/%s/poll?since=%d", c.doc, c.revision)
			c.pass(editor.Request, method, address, "")
		}
		c.deliver(method, address, messages)
	}
}

func (c *client) take(m message) {
	switch m.kind {
	case "load":
		if c.spelling == "path steps" {
			m.fields["text"] = as[object](m.fields["text"])[c.name("text")]
		}
		c.agreed, c.revision = []rune(as[string](m.fields["text"])), number(m.fields["rev"])
	case "ack":
		if c.accepted = c.revision; c.ack != "counted" {
			c.accepted = number(m.fields["rev"]) - numberOf(c.ack, 0)
		}
	case "missed":
		for _, item := range as[[]any](m.fields["edits"]) {
			c.hear(object{"ops": as[object](item)[c.name("ops")]})
		}
	case "heard", "erased":
		check(c.heard == "counted" || number(m.fields["rev"]) == numberOf(c.heard, c.revision), "revision %v came at %d", m.fields["rev"], c.revision)
		c.hear(m.fields)
	case "move":
		c.caret = c.readCursor(m.fields["caret"], c.agreed)
	case "title":
		c.title = as[string](m.fields["typed"])
	}
	if c.accepted == c.revision {
		c.agreed, c.revision, c.pending, c.accepted = c.text(), c.revision+1, nil, -1
	}
}

func (c *client) hear(fields object) {
	edit := c.readChange(fields, c.agreed)
	c.checkDescription(fields, edit, edit.apply(c.agreed))
	if fields["author"] == c.id {
		check(slices.Equal(edit.apply(c.agreed), c.text()), "an edit came back as another")
		c.pending = nil
	}
	_, c.pending = c.transform(edit, c.pending)
	c.agreed, c.revision = edit.apply(c.agreed), c.revision+1
}

// replace makes one edit and sends it.
func (c *client) replace(at, remove int, insert string) {
	check(c.pending == nil, "the last edit was never acknowledged")
	c.pending, c.sends = c.splice(at, remove, insert), c.sends+1
	c.sendPending()
}

func (c *client) sendPending() {
	c.clock += 50 + c.random.IntN(300)
	m := message{"edit", object{"rev": numberOf(c.sent, c.revision), "doc": c.doc, "seq": c.sends, "time": c.clock}}
	if c.spellChange(c.pending, c.agreed, m.fields) {
		m.kind = "erase"
	}
	c.describe(m.fields, c.pending, c.text())
	c.send(m)
}

func (c *client) reconnect() {
	if c.connect(); c.rebases {
		c.drain()
	}
	c.sendPending()
}

func (s *site) settle() {
	for _, c := range s.clients {
		c.drain()
	}
}

func (c *client) selects(from, to int) {
	if c.cursor != "" {
		c.send(message{"move", object{"caret": c.spellCursor(c.text(), from, to)}})
		c.settle()
	}
}

func (c *client) says(kind, text string) {
	c.send(message{kind, object{"typed": text}})
	c.settle()
}

// types puts a text in the place of a selection, a few keys to an edit, and with a slip now and then.
func (c *client) types(at, selected int, text string) {
	edit := func(remove int, insert string) {
		c.replace(at, remove, insert)
		if c.settle(); c.snapshot && c.sends%40 == 0 {
			c.says("whole", string(c.text()))
		}
	}
	if c.selects(at, at+selected); selected > 0 && c.spelling == "one step" {
		edit(selected, "")
		selected = 0
	}
	for keys := []rune(text); len(keys) > 0; selected = 0 {
		n := min(len(keys), pick(c.random, 1, 1, 1, 1, 2, 3))
		edit(selected, string(keys[:n]))
		if at, keys = at+n, keys[n:]; c.random.IntN(30) == 0 {
			edit(0, "q")
			edit(1, "")
		}
	}
}

func (c *client) erases(behind, keys int) {
	c.selects(behind, behind)
	for i := range keys {
		c.replace(behind-i-1, 1, "")
		c.settle()
	}
}

func (c *client) find(word string) int {
	before, _, _ := strings.Cut(string(c.text()), word)
	return len([]rune(before))
}

func (c *client) end() int { return len(c.text()) - len(c.start) }
