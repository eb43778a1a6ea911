package gsheets

import (
	"iter"
	"slices"
	"strconv"

	"inkveil/editor/rawjson"
)

// A spelling is how a protocol buffer is written as JSON. Its value is the number of the field at index 0.
type spelling int

const (
	// plain is an array with field N at index N, or an object keyed by number.
	plain spelling = 0
	// quoted comes inside a string. It is an array with field N at index N-1, which may end in such an object.
	quoted spelling = 1
)

// A message is a protocol buffer. Reading one that is missing or malformed finds no fields.
type message struct {
	v        *rawjson.Value
	spelling spelling
}

// bodyOf returns the message of a command. Changes to a quoted one take effect with setBody.
func bodyOf(command *rawjson.Value) message {
	body := command.At(1)
	if body.Kind() != rawjson.String {
		return message{body, plain}
	}
	parsed, _ := rawjson.Parse(body.Text())
	return message{parsed, quoted}
}

func setBody(command *rawjson.Value, body message) {
	if body.spelling == quoted {
		command.Items[1] = rawjson.NewText(body.v.String())
	}
}

func (m message) exists() bool { return m.v.Kind() == rawjson.Array || m.v.Kind() == rawjson.Object }

// parts returns the fields that go by their place, and the object of those that go by number, or nil.
func (m message) parts() (dense []*rawjson.Value, sparse *rawjson.Value) {
	if m.v.Kind() == rawjson.Object {
		return nil, m.v
	}
	dense = m.v.List()
	if last := len(dense) - 1; m.spelling == quoted && m.v.At(last).Kind() == rawjson.Object {
		return dense[:last], dense[last]
	}
	return dense, nil
}

// get returns a field, or nil if it is absent or null.
func (m message) get(field int) *rawjson.Value {
	dense, sparse := m.parts()
	var v *rawjson.Value
	if sparse != nil {
		v = sparse.Get(strconv.Itoa(field))
	}
	if at := field - int(m.spelling); v == nil && at >= 0 && at < len(dense) {
		v = dense[at]
	}
	if v.Kind() == rawjson.Null {
		return nil
	}
	return v
}

func (m message) has(field int) bool { return m.get(field) != nil }

// integer returns a field, or 0.
func (m message) integer(field int) int {
	n, _ := m.get(field).Int()
	return n
}

func (m message) child(field int) message { return message{m.get(field), m.spelling} }

// item returns one message of a repeated field.
func (m message) item(field, index int) message { return message{m.get(field).At(index), m.spelling} }

func (m message) children(field int) iter.Seq2[int, message] {
	return func(yield func(int, message) bool) {
		for i, item := range m.get(field).List() {
			if !yield(i, message{item, m.spelling}) {
				return
			}
		}
	}
}

// set replaces or adds a field of a message that exists.
func (m message) set(field int, v *rawjson.Value) {
	dense, sparse := m.parts()
	key, at := strconv.Itoa(field), field-int(m.spelling)
	if sparse != nil && (at >= len(dense) || sparse.Get(key) != nil) {
		sparse.Set(key, v)
		return
	}
	for len(m.v.Items) <= at {
		m.v.Items = append(m.v.Items, literal("null"))
	}
	m.v.Items[at] = v
}

// keep takes out the fields that a test does not pass. The test sees all that the
// message holds but nulls: a field each time it occurs, and as 0 what is no field.
func (m message) keep(passes func(field int, v *rawjson.Value) bool) {
	dense, sparse := m.parts()
	for i, v := range dense {
		if v.Kind() != rawjson.Null && !passes(i+int(m.spelling), v) {
			dense[i] = literal("null")
		}
	}
	if sparse == nil {
		return
	}
	kept := 0
	for i, key := range sparse.Keys {
		v, field := sparse.Items[i], fieldNumber(key)
		if v.Kind() != rawjson.Null && passes(field, v) && field > 0 {
			sparse.Keys[kept], sparse.Items[kept] = key, v
			kept++
		}
	}
	sparse.Keys, sparse.Items = slices.Clip(sparse.Keys[:kept]), slices.Clip(sparse.Items[:kept])
}

func fieldNumber(key string) int {
	if n, err := strconv.Atoi(key); err == nil && n > 0 && strconv.Itoa(n) == key {
		return n
	}
	return 0
}

// literal returns the value of JSON that is known to be valid.
func literal(source string) *rawjson.Value {
	v, _ := rawjson.Parse(source)
	return v
}

// isSet reads a boolean, which may be spelt as a number.
func isSet(v *rawjson.Value) bool { return v.String() == "true" || v.String() == "1" }
