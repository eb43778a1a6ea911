// Package ot is the document model and the operational transformation of the
// stand-in for Google Docs. Start with ParseCommands, Document.Apply and
// Transform.
//
// Positions count UTF-16 units from 1 in each tab, and ranges include their
// end. Styles may also cover 0 and length+1, the implicit last newline. A header,
// footer or footnote is a segment behind that newline: U+0003, text and a newline.
// Inserted text has no style until a command gives it one.
package ot

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// FirstTab is the id of the tab whose commands need no "nm" wrapper. Wherever
// a tab is named, "" means the same.
const FirstTab = "t.0"

// maxDepth bounds the nesting of commands, far above what an editor produces.
const maxDepth = 100

// A Command is one immutable command of the wire protocol. It marshals to the
// JSON that it was parsed from: key order, unknown fields, large numbers and
// lone surrogates included. The zero value is the null command.
type Command struct {
	fields object
	edits  []edit // what it does, with "mlti" and "nm" unwrapped
	array  []any  // instead of both, for Slides and Sheets
}

// Array returns a command of Slides or Sheets, which this package only carries.
// Its members are as encoding/json decodes them, and must not change.
func Array(members []any) Command { return Command{array: members} }

// Members returns what Array was given, or nil.
func (c Command) Members() []any { return c.array }

// ParseCommands reads a JSON list of commands.
func ParseCommands(data []byte) ([]Command, error) { return parseList(data, 0) }

func parseList(data []byte, depth int) ([]Command, error) {
	var items []json.RawMessage
	if err := json.Unmarshal(data, &items); err != nil {
		return nil, errors.New("expected a JSON list of commands")
	}
	commands := make([]Command, len(items))
	for i, item := range items {
		var err error
		if commands[i], err = parseCommand(item, depth); err != nil {
			return nil, err
		}
	}
	return commands, nil
}

func parseCommand(data []byte, depth int) (Command, error) {
	if depth > maxDepth {
		return Command{}, fmt.Errorf("commands are nested more than %d deep", maxDepth)
	}
	fields, err := parseObject(data)
	if err != nil {
		return Command{}, fmt.Errorf("bad command: %w", err)
	}
	edits, err := parseEdits(fields, depth)
	return Command{fields: fields, edits: edits}, err
}

// UnmarshalJSON implements json.Unmarshaler.
func (c *Command) UnmarshalJSON(data []byte) (err error) {
	*c, err = parseCommand(data, 0)
	return err
}

// MarshalJSON implements json.Marshaler.
func (c Command) MarshalJSON() ([]byte, error) { return c.marshal(), nil }

func (c Command) marshal() json.RawMessage {
	if c.array != nil {
		data, err := json.Marshal(c.array)
		if err != nil {
			panic(err)
		}
		return data
	}
	if c.fields == nil {
		return typed("null").marshal()
	}
	return c.fields.marshal()
}

// String returns the command as JSON.
func (c Command) String() string { return string(c.marshal()) }

// Type returns the "ty" field.
func (c Command) Type() string {
	if c.fields == nil {
		return "null"
	}
	return c.fields.text("ty")
}

// Field returns a field as it was written, or nil.
func (c Command) Field(name string) json.RawMessage { return slices.Clone(c.fields.get(name)) }

// MarshalCommands writes a JSON list of commands.
func MarshalCommands(commands []Command) []byte {
	items := make([]json.RawMessage, len(commands))
	for i, c := range commands {
		items[i] = c.marshal()
	}
	return list(items...)
}

func typed(ty string) object { return object{{"ty", quote(ty)}} }

// Insert returns an "is" command that puts text before position at.
func Insert(at int, text string) Command { return InsertUnits(at, Units(text)) }

// InsertUnits is Insert for text that may hold lone surrogates.
func InsertUnits(at int, text []uint16) Command {
	return insertion(typed("is"), at, slices.Clone(text)).command()
}

func insertion(fields object, at int, text []uint16) edit {
	fields = fields.withNumber("ibi", at).with("s", quoteUnits(text))
	return edit{kind: inserts, tab: FirstTab, fields: fields, start: at, text: text}
}

// Delete returns a "ds" command for the positions from start to end.
func Delete(start, end int) Command {
	return edit{kind: deletes, tab: FirstTab, fields: typed("ds"), start: start, end: end}.command()
}

// Style returns an "as" command. The properties are a JSON object.
func Style(styleType string, start, end int, properties string) (Command, error) {
	if !json.Valid([]byte(properties)) {
		return Command{}, errors.New("style properties must be a JSON object")
	}
	fields := typed("as").with("st", quote(styleType)).withNumber("si", start).withNumber("ei", end)
	return parseCommand(fields.with("sm", json.RawMessage(properties)).marshal(), 0)
}

// InTab addresses a command to a tab.
func InTab(tab string, c Command) Command {
	if tab == "" || tab == FirstTab {
		return c
	}
	fields := typed("nm").with("nmr", list(quote("ksm"), quote(tab))).with("nmc", c.marshal())
	return Command{fields: fields, edits: inTab(tab, c.edits)}
}

func inTab(tab string, edits []edit) []edit {
	moved := slices.Clone(edits)
	for i := range moved {
		if moved[i].tab == FirstTab {
			moved[i].tab = tab
		}
	}
	return moved
}

// Group makes one command of a list: "null", its only member, or "mlti".
func Group(commands []Command) Command {
	switch len(commands) {
	case 0:
		return Command{}
	case 1:
		return commands[0]
	}
	return Command{fields: typed("mlti").with("mts", MarshalCommands(commands)), edits: flatten(commands)}
}

// Revert returns an "rvrt" command that replaces the whole document.
func Revert(snapshot []Command) Command {
	fields := typed("rvrt").with("snapshot", list(MarshalCommands(snapshot)))
	return edit{kind: replaces, fields: fields, snapshot: flatten(snapshot)}.command()
}

func flatten(commands []Command) []edit {
	var edits []edit
	for _, c := range commands {
		edits = append(edits, c.edits...)
	}
	return edits
}

// Chunks cuts a snapshot into lists that insert at most size units each. The
// cuts fall anywhere, even inside a surrogate pair. A size of 0 gives one list.
func Chunks(snapshot []Command, size int) [][]Command {
	if size <= 0 {
		return [][]Command{append([]Command{}, snapshot...)}
	}
	var chunks [][]Command
	chunk, room := []Command{}, size
	for _, e := range flatten(snapshot) {
		if e.kind != inserts {
			chunk = append(chunk, e.command())
			continue
		}
		for done := 0; done < len(e.text); {
			if room == 0 {
				chunks, chunk, room = append(chunks, chunk), nil, size
			}
			n := min(room, len(e.text)-done)
			piece := insertion(e.fields, e.start+done, e.text[done:done+n])
			chunk = append(chunk, InTab(e.tab, piece.command()))
			done, room = done+n, room-n
		}
	}
	return append(chunks, chunk)
}
