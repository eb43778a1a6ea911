package gsheets

import (
	"encoding/json"
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/sheetvalue"
)

// The fields of a value, and its types.
const (
	valueType   = 1
	valueText   = 2
	valueNumber = 3
	valueBool   = 4
	valueQuoted = 6

	typeEmpty  = 0
	typeText   = 2
	typeNumber = 3
	typeBool   = 4
	typeImage  = 7
)

// readValue reads a text, a number or a boolean.
func readValue(m message) (sheetvalue.Value, bool) {
	switch m.integer(valueType) {
	case typeText:
		text := m.get(valueText)
		return sheetvalue.Value{Kind: sheetvalue.Text, Text: text.Text(), Quoted: isSet(m.get(valueQuoted))}, text == nil || text.Kind() == rawjson.String
	case typeNumber:
		if !m.has(valueNumber) {
			return sheetvalue.Value{Kind: sheetvalue.Number}, true
		}
		n, err := strconv.ParseFloat(m.get(valueNumber).String(), 64)
		return sheetvalue.Value{Kind: sheetvalue.Number, Number: n}, err == nil
	case typeBool:
		return sheetvalue.Value{Kind: sheetvalue.Boolean, Bool: isSet(m.get(valueBool))}, true
	}
	return sheetvalue.Value{}, false
}

// spell writes a value as the server would.
func (s spelling) spell(v sheetvalue.Value) *rawjson.Value {
	if v.Kind == sheetvalue.Text {
		m := message{rawjson.NewArray(), s}
		m.set(valueType, rawjson.NewInt(typeText))
		m.set(valueText, rawjson.NewText(v.Text))
		if v.Quoted {
			m.set(valueQuoted, rawjson.NewInt(1))
		}
		return m.v
	}
	fields := `{"1":4,"4":0}`
	if v.Kind.IsNumber() {
		fields = `{"1":3,"3":` + display(v) + `}`
	} else if v.Bool {
		fields = `{"1":4,"4":1}`
	}
	if s == quoted {
		return rawjson.NewArray(literal(fields))
	}
	return literal(fields)
}

func textValue(text string) sheetvalue.Value {
	return sheetvalue.Value{Kind: sheetvalue.Text, Text: text}
}

// display returns a value as it would be typed.
func display(v sheetvalue.Value) string {
	switch v.Kind {
	case sheetvalue.Text:
		return v.Text
	case sheetvalue.Boolean:
		return strings.ToUpper(strconv.FormatBool(v.Bool))
	}
	number, _ := json.Marshal(v.Number) // It is finite.
	return string(number)
}
