// Package rawjson edits JSON without disturbing what it does not edit.
//
// encoding/json cannot be used on an editor's traffic: it turns lone surrogates
// into U+FFFD, reorders keys and rounds large integers. Here scalars keep their
// source text, members keep their order, and strings are WTF-8: UTF-8 that may
// also hold the three-byte form of a lone surrogate. Only white space is lost.
//
// Start with Parse. Every method of Value that only reads accepts a nil
// receiver, so lookups can be chained.
package rawjson

import (
	"slices"
	"strconv"
	"strings"
)

// Kind is the JSON type of a Value.
type Kind uint8

// Missing is the Kind of a nil Value.
const (
	Missing Kind = iota
	Null
	Bool
	Number
	String
	Array
	Object
)

// A Value is one JSON value. An object's members are Keys[i]: Items[i].
type Value struct {
	Keys  []string
	Items []*Value
	raw   string
	kind  Kind
}

// NewInt returns a number.
func NewInt(n int) *Value { return &Value{kind: Number, raw: strconv.Itoa(n)} }

// NewText returns a string from WTF-8.
func NewText(text string) *Value {
	return &Value{kind: String, raw: string(AppendQuoted(nil, text))}
}

// NewUnits returns a string from UTF-16 units.
func NewUnits(units []uint16) *Value {
	return &Value{kind: String, raw: string(appendQuotedUnits(nil, units))}
}

// NewArray returns an array of items.
func NewArray(items ...*Value) *Value { return &Value{kind: Array, Items: items} }

// NewObject returns an empty object.
func NewObject() *Value { return &Value{kind: Object} }

// Kind reports the value's type.
func (v *Value) Kind() Kind {
	if v == nil {
		return Missing
	}
	return v.kind
}

// Get returns an object's member. Of two with one key it returns the last, as JavaScript does.
func (v *Value) Get(key string) *Value {
	if i := v.index(key); i >= 0 {
		return v.Items[i]
	}
	return nil
}

func (v *Value) index(key string) int {
	if v != nil {
		for i := len(v.Keys) - 1; i >= 0; i-- {
			if v.Keys[i] == key {
				return i
			}
		}
	}
	return -1
}

// List returns an array's items, and nil for anything else.
func (v *Value) List() []*Value {
	if v.Kind() != Array {
		return nil
	}
	return v.Items
}

// At returns an array's item, or nil.
func (v *Value) At(i int) *Value {
	if list := v.List(); i >= 0 && i < len(list) {
		return list[i]
	}
	return nil
}

// Set replaces an object's member in place, or adds it at the end. It returns v.
func (v *Value) Set(key string, member *Value) *Value {
	if i := v.index(key); i >= 0 {
		v.Items[i] = member
	} else {
		v.Keys, v.Items = append(v.Keys, key), append(v.Items, member)
	}
	return v
}

// Delete removes an object's members of that key.
func (v *Value) Delete(key string) {
	for i := v.index(key); i >= 0; i = v.index(key) {
		v.Keys, v.Items = slices.Delete(v.Keys, i, i+1), slices.Delete(v.Items, i, i+1)
	}
}

// Int returns a number that is a whole one and fits 32 bits.
func (v *Value) Int() (int, bool) {
	if v.Kind() != Number {
		return 0, false
	}
	if n, err := strconv.ParseInt(v.raw, 10, 32); err == nil {
		return int(n), true
	}
	f, err := strconv.ParseFloat(v.raw, 64)
	if err != nil || f < -(1<<31) || f >= 1<<31 || f != float64(int32(f)) {
		return 0, false
	}
	return int(f), true
}

// Text returns a string as WTF-8, and "" for anything else.
func (v *Value) Text() string {
	if v.Kind() != String {
		return ""
	}
	return unquote(v.raw)
}

// Units returns a string as UTF-16 units, and nil for anything else.
func (v *Value) Units() []uint16 {
	if v.Kind() != String {
		return nil
	}
	return unquoteUnits(v.raw)
}

// String returns v as compact JSON.
func (v *Value) String() string {
	switch v.Kind() {
	case Missing, Array, Object:
		return string(v.Append(make([]byte, 0, v.size())))
	default:
		return strings.Clone(v.raw)
	}
}

// size is what Append adds, near enough. Growing by steps would allocate five times that.
func (v *Value) size() int {
	if v == nil {
		return len("null")
	}
	size := len(v.raw) + len("[]")
	for _, key := range v.Keys {
		size += len(key) + len(`"":`)
	}
	for _, item := range v.Items {
		size += item.size()
	}
	return size
}

// Append appends v as compact JSON.
func (v *Value) Append(dst []byte) []byte {
	switch v.Kind() {
	case Missing:
		return append(dst, "null"...)
	case Array:
		return append(v.appendItems(append(dst, '[')), ']')
	case Object:
		return append(v.appendItems(append(dst, '{')), '}')
	default:
		return append(dst, v.raw...)
	}
}

func (v *Value) appendItems(dst []byte) []byte {
	for i, item := range v.Items {
		if i > 0 {
			dst = append(dst, ',')
		}
		if v.kind == Object {
			dst = append(AppendQuoted(dst, v.Keys[i]), ':')
		}
		dst = item.Append(dst)
	}
	return dst
}
