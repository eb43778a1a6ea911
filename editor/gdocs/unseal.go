package gdocs

import (
	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/google"
)

// unsealFields opens the sealed fields and dates of a command, wherever they
// are, and gathers what someone typed into a field in clear.
func unsealFields(s step, key *cipher.Key, inClear *engine.Clear) {
	_, known := describe(s.Value)
	for i, name := range s.Keys {
		if name != known.children && (name != "s" || s.role != inserts) {
			unseal(key, name, s.Items[i], inClear)
		}
	}
	if known.children == "ts" {
		unseal(key, "nmr", s.Get("ts").Get("nmr"), inClear)
	}
}

// unseal opens what a member or a property holds.
func unseal(key *cipher.Key, name string, v *rawjson.Value, inClear *engine.Clear) {
	switch {
	case v == nil:
		return
	case v.Kind() == rawjson.String:
		unsealString(key, properties[name], v, inClear)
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
		unseal(key, inner, item, inClear)
	}
}

func unsealString(key *cipher.Key, p property, v *rawjson.Value, inClear *engine.Clear) {
	stored := v.Text()
	switch text, isSealed := key.Unseal(stored); {
	case isSealed && (!p.isAddress || !google.IsScriptAddress(text)):
		*v = *rawjson.NewText(text)
	case !isSealed && p.typed && !p.text.Passes(stored):
		inClear.Add(stored)
	}
}
