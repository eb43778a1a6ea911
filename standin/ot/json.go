package ot

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// An object is a JSON object as it was written: its keys keep their order and
// its values their spelling. It is never changed in place.
type object []field

type field struct {
	name  string
	value json.RawMessage
}

func parseObject(data []byte) (object, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if open, err := decoder.Token(); err != nil || open != json.Delim('{') {
		return nil, errors.New("expected a JSON object")
	}
	var o object
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		f := field{name: fmt.Sprint(key)}
		if err := decoder.Decode(&f.value); err != nil {
			return nil, err
		}
		o = append(o, f)
	}
	return o, nil
}

// get returns the last value of that name, as JSON.parse would, or nil.
func (o object) get(name string) json.RawMessage {
	for _, f := range slices.Backward(o) {
		if f.name == name {
			return f.value
		}
	}
	return nil
}

// text returns the named string, or "" if it is missing or not a string.
func (o object) text(name string) string {
	var s string
	if json.Unmarshal(o.get(name), &s) != nil {
		return ""
	}
	return s
}

func (o object) with(name string, value json.RawMessage) object {
	if o.get(name) == nil {
		return append(slices.Clip(o), field{name, value})
	}
	changed := slices.Clone(o)
	for i := range changed {
		if changed[i].name == name {
			changed[i].value = value
		}
	}
	return changed
}

func (o object) withNumber(name string, n int) object {
	return o.with(name, strconv.AppendInt(nil, int64(n), 10))
}

func (o object) without(names ...string) object {
	return slices.DeleteFunc(slices.Clone(o), func(f field) bool { return slices.Contains(names, f.name) })
}

// sorted gives equal objects one spelling, whatever order their keys came in.
func (o object) sorted() object {
	values := map[string]json.RawMessage{}
	for _, f := range o {
		values[f.name] = f.value
	}
	var ordered object
	for _, name := range slices.Sorted(maps.Keys(values)) {
		ordered = append(ordered, field{name, values[name]})
	}
	return ordered
}

func (o object) marshal() json.RawMessage {
	out := []byte{'{'}
	for i, f := range o {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, quote(f.name)...), ':'), f.value...)
	}
	return append(out, '}')
}

// merge lays update over base at every depth. A scalar never replaces an
// object, which makes merging associative; transform relies on that.
func merge(base, update json.RawMessage) json.RawMessage {
	old, baseErr := parseObject(base)
	changes, updateErr := parseObject(update)
	switch {
	case updateErr != nil && baseErr == nil:
		return base
	case updateErr != nil:
		return update
	}
	for _, f := range changes {
		old = old.with(f.name, merge(old.get(f.name), f.value))
	}
	return old.sorted().marshal()
}

func list(items ...json.RawMessage) json.RawMessage {
	out := []byte{'['}
	for i, item := range items {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, item...)
	}
	return append(out, ']')
}

// elements returns the items of a JSON list, and nil for anything else.
func elements(value json.RawMessage) (items []json.RawMessage) {
	if json.Unmarshal(value, &items) != nil {
		return nil
	}
	return items
}

// element follows indices into nested JSON lists, and returns nil if it cannot.
func element(value json.RawMessage, path ...int) json.RawMessage {
	for _, i := range path {
		items := elements(value)
		if i >= len(items) {
			return nil
		}
		value = items[i]
	}
	return value
}

func quote(s string) json.RawMessage { return quoteUnits(Units(s)) }

// quoteUnits writes a JSON string. Unlike encoding/json, it keeps lone surrogates.
func quoteUnits(units []uint16) json.RawMessage {
	out := append(make([]byte, 0, len(units)+2), '"')
	for i := 0; i < len(units); i++ {
		r := rune(units[i])
		if i+1 < len(units) {
			if pair := utf16.DecodeRune(r, rune(units[i+1])); pair != utf8.RuneError {
				r = pair
				i++
			}
		}
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case r < ' ' || utf16.IsSurrogate(r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	return append(out, '"')
}

var shortEscapes = [256]uint16{'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t', '"': '"', '\\': '\\', '/': '/'}

// unquoteUnits reads a value that a JSON decoder has already found well formed.
func unquoteUnits(value json.RawMessage) ([]uint16, error) {
	if len(value) < 2 || value[0] != '"' {
		return nil, errors.New("expected a string")
	}
	rest := value[1 : len(value)-1]
	units := make([]uint16, 0, utf8.RuneCount(rest))
	for len(rest) > 0 {
		switch {
		case rest[0] != '\\':
			r, size := utf8.DecodeRune(rest)
			units, rest = utf16.AppendRune(units, r), rest[size:]
		case rest[1] == 'u':
			unit, err := strconv.ParseUint(string(rest[2:6]), 16, 16)
			if err != nil {
				return nil, err
			}
			units, rest = append(units, uint16(unit)), rest[6:]
		default:
			units, rest = append(units, shortEscapes[rest[1]]), rest[2:]
		}
	}
	return units, nil
}

// Units converts a string to UTF-16.
func Units(s string) []uint16 { return utf16.Encode([]rune(s)) }

// String converts UTF-16 to a string. Lone surrogates become U+FFFD.
func String(units []uint16) string { return string(utf16.Decode(units)) }
