package learn_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
)

// A fault is what the model's client or server panics with when it gets what its protocol does not allow.
type fault string

func check(holds bool, format string, args ...any) {
	if !holds {
		panic(fault(fmt.Sprintf(format, args...)))
	}
}

type object = map[string]any

// A protocol is a made-up editor's.
type protocol struct {
	random *rand.Rand
	// names holds the wire's word for each of the model's.
	names map[string]string

	// envelope is how a message's kind and fields are put together, framing how messages are, and transport how they travel.
	envelope, framing, transport string
	hasCodes                     bool

	// spelling is the form of edits, and measure how a deletion says its length.
	unit, spelling, measure         string
	origin                          int
	covers, insertsFirst, laterWins bool

	// Each of these is "base", "revision" or, for what is received, "counted". An ack may be "echo".
	sent, heard, ack string
	// rebases means that after a reconnect the client moves its edit itself, and listsMissed that missed edits come in one message.
	rebases, listsMissed, acksInReply bool
	start                             string
	firstRevision                     int

	// extras are the other fields of an edit.
	extras []string
	// cursor is "", "caret", "ends" or "span". digest makes the field of that name.
	cursor             string
	digest             func(string) any
	hasTitle, snapshot bool
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

var usualNames = map[string]string{
	"tag": "type t event action cmd m", "body": "data payload body params", "rev": "rev v version revision base", "ops": "ops op changes delta patch",
	"text": "text content str snapshot value", "insert": "insert i ins add", "delete": "delete d del remove", "keep": "retain r keep skip",
	"at": "pos at p offset from", "count": "len n count", "to": "to end until", "typed": "s chars string txt", "quote": "old was removed",
	"doc": "doc docId room", "author": "author src client by", "self": "id clientId you", "seq": "seq no counter", "time": "ts time when",
	"caret": "caret cursor sel", "anchor": "anchor index start", "head": "head focus", "span": "length extent", "digest": "hash sum check", "size": "size total",
	"edit": "edit operation change commit", "heard": "update remote changed", "ack": "ack ok saved", "load": "init state welcome", "hello": "join hello subscribe",
	"move": "presence selection move", "title": "title rename", "whole": "backup autosave", "missed": "history batch", "verb": "kind o do",
}

// name gives each of the model's words a usual name, or a made-up one.
func (p *protocol) name(word string) string {
	for p.names[word] == "" {
		name := ""
		for range 2 + p.random.IntN(2) {
			name += string("bdfgklmnprstvz"[p.random.IntN(14)]) + string("aeiou"[p.random.IntN(5)])
		}
		if usual := strings.Fields(usualNames[word]); len(usual) > 0 && p.random.IntN(3) > 0 {
			name = pick(p.random, usual...)
		}
		isTaken := false
		for _, other := range p.names {
			isTaken = isTaken || other == name
		}
		if !isTaken {
			p.names[word] = name
		}
	}
	return p.names[word]
}

func newProtocol(seed uint64) *protocol {
	r := rand.New(rand.NewPCG(seed, 16))
	chance := func(in int) bool { return r.IntN(in) == 0 }
	p := &protocol{
		random: r, names: map[string]string{},
		envelope:  pick(r, "flat", "flat", "nested", "string", "pair", "positional", "keyed"),
		transport: pick(r, "socket", "socket", "poll", "fetch and socket"),
		unit:      pick(r, "utf16", "utf16", "codepoint", "utf8"),
		spelling:  pick(r, "bare runs", "named runs", "coded runs", "mixed runs", "named steps", "tagged steps", "listed steps", "path steps", "splices", "one step", "one splice"),
		sent:      pick(r, "base", "base", "revision"), heard: pick(r, "base", "revision", "counted"), ack: pick(r, "base", "revision", "counted", "echo"),
		cursor: pick(r, "", "caret", "ends", "span"), start: pick(r, "", "", "\n"),
		hasCodes: chance(6), laterWins: chance(2), rebases: chance(4), hasTitle: chance(2), snapshot: chance(4), firstRevision: r.IntN(2),
	}
	p.framing = pick(r, "none", "none", "prefix", "strings", "lengths", "byte lengths", "lines", "records")
	if p.transport == "poll" {
		p.framing = pick(r, "list", "strings", "lengths", "byte lengths", "lines", "records", "form")
		p.acksInReply = p.heard != "counted" && (p.ack == "base" || p.ack == "revision") && chance(2)
	}
	if p.measure = pick(r, "count", "count", "quote", "to"); p.hasRuns() {
		p.measure, p.covers, p.insertsFirst = pick(r, "count", "count", "quote"), chance(2), chance(2)
	} else if chance(4) {
		p.origin = 1
	}
	p.listsMissed = !p.isInline() && chance(3)
	for _, extra := range []string{"doc", "seq", "time", "caret", "size", "digest"} {
		if chance(3) {
			p.extras = append(p.extras, extra)
		}
	}
	p.digest = pick(r, md5Of, sha1Of, sha256Of)
	if chance(2) {
		p.names["heard"] = p.name("edit")
	}
	return p
}

func (p *protocol) hasRuns() bool  { return strings.HasSuffix(p.spelling, "runs") }
func (p *protocol) isInline() bool { return strings.HasPrefix(p.spelling, "one") }

func (p *protocol) String() string {
	return fmt.Sprintf("%s, %s, %s, %s by %s in %s; revisions %s, %s, %s; with %v and cursor %q",
		p.transport, p.framing, p.envelope, p.spelling, p.measure, p.unit, p.sent, p.heard, p.ack, p.extras, p.cursor)
}

// A message has the model's names.
type message struct {
	kind   string
	fields object
}

var kinds = []string{"hello", "load", "edit", "heard", "ack", "missed", "move", "title", "whole", "erase", "erased"}

// fieldsOf lists the fields of a kind, in the order that they have in a list.
func (p *protocol) fieldsOf(kind string, isSent bool) []string {
	change := []string{"ops"}
	if p.isInline() {
		change = []string{"at", p.measure}
		if kind == "edit" || kind == "heard" {
			change = append(change[:map[bool]int{true: 2, false: 1}[p.spelling == "one splice"]], "typed")
		}
	}
	numbered := func(how string) []string { return map[bool][]string{true: {"rev"}}[how != "counted"] }
	switch kind {
	case "hello":
		return []string{"doc", "token", "user", "rev"}
	case "load":
		return []string{"doc", "self", "text", "rev"}
	case "edit", "erase":
		return slices.Concat([]string{"rev"}, change, p.extras)
	case "heard", "erased":
		return slices.Concat([]string{"author"}, numbered(p.heard), change, slices.DeleteFunc(slices.Clone(p.extras), func(f string) bool { return f == "seq" }))
	case "ack":
		return numbered(p.ack)
	case "missed":
		return []string{"rev", "edits"}
	case "move":
		return append(map[bool][]string{false: {"author"}}[isSent], "caret")
	}
	return []string{"typed"}
}

func (p *protocol) tagOf(kind string) any {
	if p.hasCodes && p.envelope != "keyed" {
		return float64(slices.Index(kinds, kind))
	}
	if kind == "erased" && p.name("heard") == p.name("edit") {
		kind = "erase"
	}
	return p.name(kind)
}

func marshal(v any) string {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	check(encoder.Encode(v) == nil, "no JSON")
	return strings.TrimSuffix(out.String(), "\n")
}

func unmarshal(text string) (v any) {
	check(json.Unmarshal([]byte(text), &v) == nil, "not JSON: %q", text)
	return v
}

func as[T any](v any) T {
	typed, is := v.(T)
	check(is, "%v is no %T", v, typed)
	return typed
}

func number(v any) int { return int(as[float64](v)) }

func (p *protocol) spell(m message, isSent bool) string {
	body, list := object{}, []any{p.tagOf(m.kind)}
	for _, field := range p.fieldsOf(m.kind, isSent) {
		body[p.name(field)], list = m.fields[field], append(list, m.fields[field])
	}
	switch p.envelope {
	case "flat":
		body[p.name("tag")] = list[0]
		return marshal(body)
	case "nested":
		return marshal(object{p.name("tag"): list[0], p.name("body"): object{p.name("inner"): body}})
	case "string":
		return marshal(object{p.name("tag"): list[0], p.name("body"): marshal(body)})
	case "pair":
		return marshal([]any{list[0], body})
	case "keyed":
		return marshal(object{as[string](list[0]): body})
	}
	return marshal(list)
}

func (p *protocol) parse(packet string, isSent bool) message {
	var tag, body any
	switch v := unmarshal(packet); p.envelope {
	case "flat":
		tag, body = as[object](v)[p.name("tag")], v
	case "nested":
		tag, body = as[object](v)[p.name("tag")], as[object](as[object](v)[p.name("body")])[p.name("inner")]
	case "string":
		tag, body = as[object](v)[p.name("tag")], unmarshal(as[string](as[object](v)[p.name("body")]))
	case "pair":
		tag, body = as[[]any](v)[0], as[[]any](v)[1]
	case "keyed":
		for tag, body = range as[object](v) {
			break
		}
	default:
		tag, body = as[[]any](v)[0], as[[]any](v)[1:]
	}
	i := slices.IndexFunc(kinds, func(kind string) bool {
		return p.tagOf(kind) == tag && (isSent || kind != "edit" && kind != "erase")
	})
	check(i >= 0, "no kind: %s", packet)
	m := message{kinds[i], object{}}
	for j, field := range p.fieldsOf(m.kind, isSent) {
		var isThere bool
		if list, isList := body.([]any); !isList {
			m.fields[field], isThere = as[object](body)[p.name(field)]
		} else if isThere = j < len(list); isThere {
			m.fields[field] = list[j]
		}
		check(isThere, "%s lacks its %s", packet, field)
	}
	return m
}

// holdsSeveral reports whether a body can have more than one packet.
func (p *protocol) holdsSeveral() bool { return p.framing != "none" && p.framing != "prefix" }

func (p *protocol) frame(packets []string, isSent bool) (body string) {
	switch p.framing {
	case "prefix":
		return "42" + packets[0]
	case "form", "list":
		if isSent && p.framing == "form" {
			return url.Values{p.name("field"): packets}.Encode()
		}
		return "[" + strings.Join(packets, ",") + "]"
	case "strings":
		return map[bool]string{false: "a"}[isSent] + marshal(packets)
	case "lengths", "byte lengths":
		for _, packet := range packets {
			body += strconv.Itoa(map[bool]int{true: len(utf16.Encode([]rune(packet))), false: len(packet)}[p.framing == "lengths"]) + ":" + packet
		}
		return body
	case "lines":
		return strings.Join(packets, "\n") + "\n"
	}
	// Over HTTP the mark parts packets, as in Engine.IO. On a socket it ends them, as in SignalR.
	return strings.Join(packets, "\x1e") + map[bool]string{false: "\x1e"}[p.transport == "poll"]
}

func (p *protocol) unframe(body string, isSent bool) (packets []string) {
	switch p.framing {
	case "prefix":
		return []string{strings.TrimPrefix(body, "42")}
	case "form", "list":
		if isSent && p.framing == "form" {
			fields, _ := url.ParseQuery(body)
			return fields[p.name("field")]
		}
		for _, item := range as[[]any](unmarshal(body)) {
			packets = append(packets, marshal(item))
		}
	case "strings":
		for _, item := range as[[]any](unmarshal(strings.TrimPrefix(body, "a"))) {
			packets = append(packets, as[string](item))
		}
	case "lengths", "byte lengths":
		for body != "" {
			digits, rest, _ := strings.Cut(body, ":")
			n, err := strconv.Atoi(digits)
			check(err == nil, "no length: %q", body)
			if p.framing == "lengths" {
				n = len(string([]rune(rest)[:(&protocol{unit: "utf16"}).span([]rune(rest), n)]))
			}
			check(n <= len(rest), "too long: %q", body)
			packets, body = append(packets, rest[:n]), rest[n:]
		}
	default:
		return strings.Split(strings.TrimRight(body, "\n\x1e"), cmp.Or(map[string]string{"lines": "\n"}[p.framing], "\x1e"))
	}
	return packets
}
