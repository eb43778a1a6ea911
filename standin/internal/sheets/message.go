package sheets

import (
	"encoding/json"
	"fmt"
	"strconv"
)

// A message is a protocol buffer: its fields, by their numbers.
type message map[string]any

// messageOf reads the spelling of saves and pages: a list with field N at index N-1,
// which may end in an object of more fields.
func messageOf(value any) message {
	m := message{}
	for i, field := range listOf(value) {
		more, isObject := field.(map[string]any)
		for name, field := range more {
			m[name] = field
		}
		if !isObject && field != nil {
			m[strconv.Itoa(i+1)] = field
		}
	}
	return m
}

func listOf(value any) []any {
	list, _ := value.([]any)
	return list
}

func (m message) get(field int) any { return m[strconv.Itoa(field)] }

func (m message) text(field int) string {
	text, _ := m.get(field).(string)
	return text
}

func (m message) number(field int) int {
	n, _ := m.get(field).(float64)
	return int(n)
}

// A Command is a type, and a message as a string of JSON.
type Command = []any

func read(c Command) (kind int, m message, err error) {
	parts := messageOf(c)
	var fields []any
	if len(c) > 1 {
		if err := json.Unmarshal([]byte(parts.text(2)), &fields); err != nil {
			return 0, nil, fmt.Errorf("a command's message must be a string that holds a JSON list: %w", err)
		}
	}
	return parts.number(1), messageOf(fields), nil
}

func write(kind int, fields ...any) Command {
	text, err := json.Marshal(fields)
	if err != nil {
		panic(err) // The fields came from JSON.
	}
	return Command{kind, string(text)}
}
