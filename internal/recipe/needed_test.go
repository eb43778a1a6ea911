package recipe

import "testing"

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
	p.sends(`{"Title":"plans"}`, `{"Title":"‹plans›"}`)
	p.sends(`{"Caret":{"at":1}}`, `{"Caret":{"at":4}}`)
	p.sends(`{"Caret":null}`, `{"Caret":null}`)
	p.refusal(`{"Other":1}`)
	p.sends(`{"Edit":{"rev":0,"ops":["x"]}}`, `{"Edit":{"rev":0,"ops":["«x»"]}}`)
	p.receives(`["joined"]`, `["joined"]`)
	p.holds("ab")
	p.receives(`[]`, `[]`)
	p.holds("xab")
}
