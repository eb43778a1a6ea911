package gsheets

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/sheetvalue"
)

// The server can send rows property by property. A column of values is then runs,
// each of one type, which draw in turn on a list of numbers, of texts or of whole values.
const (
	columnTypes   = 1
	columnLengths = 2
	columnNumbers = 3
	columnTexts   = 4
	columnValues  = 5

	runOfNumbers = 1
	runOfTexts   = 2
	runOfValues  = 3
	runOfQuoted  = 4
)

var listOfRun = map[int]int{runOfNumbers: columnNumbers, runOfTexts: columnTexts, runOfQuoted: columnTexts, runOfValues: columnValues}

// readColumn returns the values of a message that has the exact form of a column.
func readColumn(m message) (values []*rawjson.Value, isColumn bool) {
	types, lengths := m.get(columnTypes).List(), m.get(columnLengths).List()
	if len(types) == 0 || len(types) != len(lengths) {
		return nil, false
	}
	var used [columnValues + 1]int
	for i := range types {
		run, _ := types[i].Int()
		length, _ := lengths[i].Int()
		field, isRun := listOfRun[run]
		list := m.get(field).List()
		if !isRun || length <= 0 || length > len(list)-used[field] {
			return nil, false
		}
		for _, item := range list[used[field]:][:length] {
			switch {
			case field == columnTexts && item.Kind() == rawjson.String:
				item = m.spelling.spell(sheetvalue.Value{Kind: sheetvalue.Text, Text: item.Text(), Quoted: run == runOfQuoted})
			case field == columnNumbers && item.Kind() == rawjson.Number:
				number := message{rawjson.NewArray(), m.spelling}
				number.set(valueType, rawjson.NewInt(typeNumber))
				number.set(valueNumber, item)
				item = number.v
			case field != columnValues || !(message{item, m.spelling}).exists():
				return nil, false
			}
			values = append(values, item)
		}
		used[field] += length
	}
	return values, true
}

// writeColumn makes a column one run of whole values, which can have any type.
func writeColumn(m message, values []*rawjson.Value) {
	m.keep(func(field int, _ *rawjson.Value) bool { return field != columnNumbers && field != columnTexts })
	m.set(columnTypes, rawjson.NewArray(rawjson.NewInt(runOfValues)))
	m.set(columnLengths, rawjson.NewArray(rawjson.NewInt(len(values))))
	m.set(columnValues, rawjson.NewArray(values...))
}

// inspectColumns is inspectCell for both forms of the command. One names a property by its slot, the other by a channel.
func (in *incoming) inspectColumns(body message) {
	const valueChannel, formulaChannel, computedChannel = 2, 4, 6
	for _, property := range body.child(1).children(2) {
		slot := property.integer(1)
		in.inspectProperty(property, slot == slots[cellValue], slot == slots[cellComputed])
		in.computes = in.computes || slot == slots[cellFormula]
	}
	for _, property := range body.child(2).children(5) {
		channel := property.integer(1)
		in.inspectProperty(property, channel == valueChannel, channel == computedChannel)
		in.computes = in.computes || channel == formulaChannel
	}
}

func (in *incoming) inspectProperty(m message, isTyped, isComputed bool) {
	values, isColumn := readColumn(m)
	if !isColumn && (isTyped || isComputed) {
		for _, item := range m.v.Items {
			in.inspectProperty(message{item, m.spelling}, isTyped, isComputed)
		}
	}
	for i, value := range values {
		if isTyped {
			in.inspectValue(message{value, m.spelling})
		} else if (message{value, m.spelling}).integer(valueType) != typeEmpty {
			values[i] = m.spelling.spell(textValue(noResult))
		}
	}
	if isColumn && isComputed {
		writeColumn(m, values)
		in.isChanged, in.computes = true, true
	}
}
