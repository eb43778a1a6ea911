package standin

import (
	"encoding/json"
	"errors"
	"fmt"

	"inkveil/standin/ot"
)

// An arrayContent is a presentation or a spreadsheet, whose commands are arrays that start with their type.
type arrayContent struct {
	arrayModel
	// list and nothing are the types of a list of commands, and of one that changes nothing.
	list, nothing float64
	merge         func(earlier, later [][]any) (earlierAfter, laterAfter [][]any)
}

type arrayModel interface {
	Apply(commands [][]any) error
	Snapshot() [][][]any
	Export() string
}

func unchanged(earlier, later [][]any) (_, _ [][]any) { return earlier, later }

func (c arrayContent) read(list []byte) ([]ot.Command, error) {
	var items []any
	if err := json.Unmarshal(list, &items); err != nil {
		return nil, fmt.Errorf("expected a JSON list of commands: %w", err)
	}
	arrays, err := c.flatten(items)
	return wrap(arrays), err
}

func (arrayContent) readCursor(field string) (ot.Command, error) {
	var selection []any
	err := json.Unmarshal([]byte(field), &selection)
	return ot.Array(selection), err
}

var errNoCommand = errors.New("a command must be an array that starts with its type")

// flatten unwraps the lists among commands, and leaves out those that change nothing.
func (c arrayContent) flatten(items []any) (arrays [][]any, err error) {
	for _, item := range items {
		command, _ := item.([]any)
		if len(command) == 0 {
			return nil, errNoCommand
		}
		switch kind, isNumber := command[0].(float64); {
		case !isNumber:
			return nil, errNoCommand
		case kind == c.list && len(command) > 1:
			inner, _ := command[1].([]any)
			more, err := c.flatten(inner)
			if err != nil {
				return nil, err
			}
			arrays = append(arrays, more...)
		case kind != c.nothing:
			arrays = append(arrays, command)
		}
	}
	return arrays, nil
}

func wrap(arrays [][]any) []ot.Command {
	commands := make([]ot.Command, len(arrays))
	for i, members := range arrays {
		commands[i] = ot.Array(members)
	}
	return commands
}

func (c arrayContent) unwrap(commands []ot.Command) ([][]any, error) {
	return c.flatten(membersOf(commands))
}

func membersOf(commands []ot.Command) []any {
	items := make([]any, len(commands))
	for i, command := range commands {
		items[i] = command.Members()
	}
	return items
}

func (c arrayContent) group(commands []ot.Command) ot.Command {
	switch len(commands) {
	case 0:
		return ot.Array([]any{c.nothing})
	case 1:
		return commands[0]
	}
	return ot.Array([]any{c.list, membersOf(commands)})
}

func (c arrayContent) transform(earlier, later []ot.Command) (_, _ []ot.Command) {
	a, errA := c.unwrap(earlier)
	b, errB := c.unwrap(later)
	if errA != nil || errB != nil { // Only a cursor has not been read as a command.
		return earlier, nil
	}
	a, b = c.merge(a, b)
	return wrap(a), wrap(b)
}

func (arrayContent) Validate(...ot.Command) error { return nil }

func (c arrayContent) Apply(commands ...ot.Command) error {
	arrays, err := c.unwrap(commands)
	if err != nil {
		return err
	}
	return c.arrayModel.Apply(arrays)
}

func (c arrayContent) chunks(int) (chunks [][]ot.Command) {
	for _, chunk := range c.Snapshot() {
		chunks = append(chunks, wrap(chunk))
	}
	return chunks
}
