package recipe

import (
	"strconv"
	"testing"
)

func TestAMembersNameCanTellAMessage(t *testing.T) {
	p := sealedPage(t, `
name: keyed
title: Keyed
channels: [{via: websocket, path: "*"}]
edits: {keep: $count, insert: $text, delete: $negative}
sends:
  - edit: {Edit: {rev: $base, ops: $edit}}
  - pass: {Title: {$needed: $sealed}}
  - pass: {Caret: {$needed: {at: $position}}}
receives:
  - load: {Text: $document}
  - edit: {Edit: $edit}
  - ack: {$needed: []}
`)
	p.receives(`{"Text":"«ab»"}`, `{"Text":"ab"}`)
	title := p.sends(`{"Title":"plans"}`, `{"Title":"‹plans›"}`)
	p.receives(`{"Relayed":`+strconv.Quote(title)+`}`, `{"Relayed":"{\"Title\":\"plans\"}"}`)
	p.sends(`{"Caret":{"at":1}}`, `{"Caret":{"at":4}}`)
	p.sends(`{"Caret":null}`, `{"Caret":null}`)
	_ = p.refusal(`{"Other":1}`)
	p.sends(`{"Edit":{"rev":0,"ops":["x"]}}`, `{"Edit":{"rev":0,"ops":["«x»"]}}`)
	p.receives(`["joined"]`, `["joined"]`)
	p.holds("ab")
	p.receives(`[]`, `[]`)
	p.holds("xab")
}

func TestAnEditCanMakeTheDocument(t *testing.T) {
	const source = `
name: made
title: Made
channels: [{via: websocket, path: "*"}]
sends:
  - edit: {a: op, v: $base, at: $at, text: $text}
  - edit: {a: op, v: $base, create: $document}
receives:
  - load: {a: s, v: 0}
  - edit: {a: op, v: $base, create: $document}
  - ack: {a: op, v: $base}
`
	maker, other := sealedPage(t, source), sealedPage(t, source)
	maker.receives(`{"a":"s","v":0}`, `{"a":"s","v":0}`)
	maker.sends(`{"a":"op","v":0,"create":"hi"}`, `{"a":"op","v":0,"create":"«hi»"}`)
	maker.receives(`{"a":"op","v":0}`, `{"a":"op","v":0}`)
	maker.holds("hi")
	_ = maker.refusal(`{"a":"op","v":1,"create":"again"}`)
	other.receives(`{"a":"s","v":0}`, `{"a":"s","v":0}`)
	other.receives(`{"a":"op","v":0,"create":"«hi»"}`, `{"a":"op","v":0,"create":"hi"}`)
	other.holds("hi")
}
