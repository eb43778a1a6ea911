package host

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// readUsual fills in a request that has only the members of a keystroke, each plainly spelt.
// It reports false for any other, which is left to encoding/json: the browser has
// emptied the processor's caches by then, and reflection takes a fifth of the host's time.
func (r *request) readUsual(message *rawjson.Value) bool {
	for i, key := range message.Keys {
		var ok bool
		switch member := message.Items[i]; key {
		case "v":
			r.Version, ok = plainNumber[int](member)
		case "id":
			r.ID, ok = plainNumber[int64](member)
		case "session":
			r.Session, ok = plainNumber[int64](member)
		case "deadline":
			r.Deadline, ok = plainNumber[int](member)
		case "status":
			r.Status, ok = plainNumber[int](member)
		case "op":
			r.Op, ok = plainText(member)
		case "kind":
			kind, isText := plainText(member)
			r.Kind, ok = editor.Kind(kind), isText
		case "method":
			r.Method, ok = plainText(member)
		case "url":
			r.URL, ok = plainText(member)
		case "stream":
			r.Stream, ok = plainFlag(member)
		case "binary":
			r.Binary, ok = plainFlag(member)
		case "abilities":
			r.Abilities, ok = plainList(member, plainText)
		case "headers":
			r.Headers, ok = plainList(member, plainHeader)
		}
		if !ok {
			return false
		}
	}
	return true
}

func plainNumber[N int | int64](v *rawjson.Value) (N, bool) {
	if v.Kind() != rawjson.Number {
		return 0, false
	}
	n, err := strconv.Atoi(v.String())
	return N(n), err == nil
}

func plainFlag(v *rawjson.Value) (flag, ok bool) {
	ok = v.Kind() == rawjson.Bool
	return ok && v.String() == "true", ok
}

// plainText makes a copy, so that whoever keeps the text does not keep the whole frame.
func plainText(v *rawjson.Value) (string, bool) {
	text := v.Text()
	return strings.Clone(text), v.Kind() == rawjson.String && utf8.ValidString(text)
}

func plainHeader(v *rawjson.Value) ([2]string, bool) {
	name, hasName := plainText(v.At(0))
	value, hasValue := plainText(v.At(1))
	return [2]string{name, value}, hasName && hasValue
}

func plainList[T any](v *rawjson.Value, read func(*rawjson.Value) (T, bool)) (list []T, ok bool) {
	list = make([]T, len(v.List()))
	for i, item := range v.List() {
		if list[i], ok = read(item); !ok {
			return nil, false
		}
	}
	return list, v.Kind() == rawjson.Array
}
