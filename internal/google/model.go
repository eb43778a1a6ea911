package google

import (
	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A Model knows one editor's commands, and rewrites them in place. Where a method
// takes commands, it gets one command or lists of them, nested to any depth.
type Model interface {
	// IsCommand tells a command from the other values in an answer.
	IsCommand(v *rawjson.Value) bool
	// Nothing returns a command that changes nothing.
	Nothing() *rawjson.Value

	// Screen seals the fields in a bundle's list, and takes out what may not go. It leaves
	// text and positions to Encode. It returns the name of something that stops the save, or "".
	Screen(sc *screen.Screen, list *rawjson.Value) (stop string)
	// Encode encrypts the text of screened commands and maps their positions.
	Encode(e *Encoder, commands *rawjson.Value) error
	// Decode reverses both. It decrypts all that it can, whatever it cannot map.
	Decode(d *Decoder, commands *rawjson.Value)

	// Inserted returns all the units that Encode takes through Encoder.Edit, in their order.
	Inserted(commands *rawjson.Value) []uint16
	// Written adds to Inserted whatever an unknown command may have inserted.
	Written(commands *rawjson.Value) []uint16
	// Typed returns what a person wrote in commands that are in clear, for them to copy.
	Typed(commands *rawjson.Value) string

	// SendSelection screens and maps a cursor, and reports whether it may go.
	SendSelection(sc *screen.Screen, selection *rawjson.Value, at Texts) bool
	// ReceiveSelection reverses that, and reports whether the positions could be mapped.
	ReceiveSelection(key *cipher.Key, selection *rawjson.Value, at Texts) bool
	// NoSelection returns a cursor that is nowhere.
	NoSelection() *rawjson.Value
}

// A Keeper is a Model with state of its own, which must outlive the host.
type Keeper interface {
	// Save adds the state to a memo. It may hold nothing that the server lacks.
	Save(memo *rawjson.Value)
	// Restore reads what Save wrote, from any memo.
	Restore(memo *rawjson.Value)
	// HasNews reports whether Screen has changed the state since the last call.
	HasNews() bool
}
