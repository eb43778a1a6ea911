package gsheets

import (
	"iter"
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// model implements google.Model and google.Keeper.
type model struct{ google.Withheld }

// kindOf returns a command's type. Every type is far above the revisions and counters that start other arrays.
func kindOf(v *rawjson.Value) (kind int, isCommand bool) {
	kind, _ = v.At(0).Int()
	return kind, kind >= group && (len(v.Items) == 1 || wrappers[kind] || v.At(1).Kind() >= rawjson.String)
}

// commandsIn yields the commands in a value, wherever they are, but for those that only wrap others.
func commandsIn(v *rawjson.Value) iter.Seq2[int, *rawjson.Value] {
	return func(yield func(int, *rawjson.Value) bool) {
		var walk func(*rawjson.Value) bool
		walk = func(v *rawjson.Value) bool {
			if kind, isCommand := kindOf(v); isCommand && !wrappers[kind] {
				return yield(kind, v)
			}
			return v == nil || !slices.ContainsFunc(v.Items, func(item *rawjson.Value) bool { return !walk(item) })
		}
		walk(v)
	}
}

func (*model) IsCommand(v *rawjson.Value) bool {
	_, isCommand := kindOf(v)
	return isCommand
}

func (*model) Nothing() *rawjson.Value { return rawjson.NewArray(rawjson.NewInt(nothing)) }

func (m *model) Screen(sc *screen.Screen, list *rawjson.Value) (stop string) {
	o := outgoing{Screen: sc, model: m}
	o.list(list)
	return o.stop
}

// Screen has sealed everything, and no text has cells.
func (*model) Encode(*google.Encoder, *rawjson.Value) error { return nil }
func (*model) Inserted(*rawjson.Value) []uint16             { return nil }
func (*model) Written(*rawjson.Value) []uint16              { return nil }

func (m *model) SendSelection(sc *screen.Screen, command *rawjson.Value, _ google.Texts) bool {
	kind, _ := kindOf(command)
	o := outgoing{Screen: sc, model: m}
	return kind == selection && o.admit(command)
}

func (m *model) ReceiveSelection(key *cipher.Key, command *rawjson.Value, _ google.Texts) bool {
	m.Decode(&google.Decoder{Key: key, Given: &screen.Given{}}, command)
	return true
}

func (*model) NoSelection() *rawjson.Value {
	return rawjson.NewArray(rawjson.NewInt(selection), rawjson.NewText("[[]]"))
}
