package gdocs

import (
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// unsealFields opens the sealed fields and dates of a command, wherever they
// are, and counts the characters that someone typed into a field in clear.
func unsealFields(s step, key *cipher.Key) (inClear int) {
	_, known := describe(s.Value)
	for i, name := range s.Keys {
		if name != known.children && (name != "s" || s.role != inserts) {
			inClear += unseal(key, name, s.Items[i])
		}
	}
	if known.children == "ts" {
		unseal(key, "nmr", s.Get("ts").Get("nmr"))
	}
	return inClear
}

// unseal opens what a member or a property holds.
func unseal(key *cipher.Key, name string, v *rawjson.Value) (inClear int) {
	switch {
	case v == nil:
		return 0
	case v.Kind() == rawjson.String:
		return unsealString(key, properties[name], v)
	case name == "tv" || name == "dv":
		showInstant(key, name, v)
	case name == "tdd":
		showDay(key, v.Get("d"))
	}
	for i, item := range v.Items {
		inner := name
		if v.Kind() == rawjson.Object && v.Keys[i] != "cv" && v.Keys[i] != "opValue" {
			inner = v.Keys[i]
		}
		inClear += unseal(key, inner, item)
	}
	return inClear
}

func unsealString(key *cipher.Key, p property, v *rawjson.Value) (inClear int) {
	stored := v.Text()
	text, inClear := editor.Unseal(key, stored)
	if text != stored && (!p.isAddress || !isScriptAddress(strings.Map(dropBlank, text))) {
		*v = *rawjson.NewText(text)
	}
	if !p.typed || p.text.Passes(stored) {
		return 0
	}
	return inClear
}

// isScriptAddress matches what the server would have refused as a link, could it have seen it.
var isScriptAddress = screen.Whole(`(?is)(javascript|vbscript|data):.*`)

func dropBlank(r rune) rune {
	if r <= ' ' {
		return -1
	}
	return r
}
