// Package gslides is the adapter for Google Slides. It says what Slides' commands mean, and
// package google does the rest.
//
// It was written from Google's client code and public captures, and has not been run against
// the live service. commands.go and properties.go say what each part of a save is, outgoing.go
// screens by them, and encode.go and decode.go rewrite text and positions. deck.go and table.go
// follow which shape or cell holds which text.
package gslides

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// App implements editor.Editor.
var App = &google.App{
	EditorName: "gslides", Product: "Google Slides", Noun: "presentation", Path: "presentation", ExportFormat: "txt",
	Routes: map[string]google.Route{
		// Its commands are Google's. The editor makes them an edit of its own, which is then saved like any other.
		"/theme": {Purpose: google.Minor, TakesNumbers: true},
	},
	Snapshot: readChunks,
	NewModel: func() google.Model { return model{} },
}

// model implements google.Model. All its state is in the texts: see deck.
type model struct{}

// IsCommand cannot go by the type alone: a range of revisions is a list of numbers too.
func (model) IsCommand(v *rawjson.Value) bool {
	_, hasType := v.At(0).Int()
	return hasType && (!describe(v).role.isInText() || v.At(1).Kind() == rawjson.String)
}

func (model) Nothing() *rawjson.Value { return newCommand(nothingType) }

// readChunks adds to google.ReadChunks the form {"parts": [{"commands": list}, ...], "revision": N}.
func readChunks(page *rawjson.Value) (commands *rawjson.Value, revision int, ok bool) {
	chunks := rawjson.NewArray()
	for _, chunk := range page.Get("chunks").List() {
		if chunk.Get("parts").Kind() != rawjson.Array {
			chunks.Items = append(chunks.Items, chunk)
		}
		for _, part := range chunk.Get("parts").List() {
			chunks.Items = append(chunks.Items, rawjson.NewObject().Set("chunk", part.Get("commands")).Set("revision", chunk.Get("revision")))
		}
	}
	known := rawjson.NewObject().Set("chunks", chunks).Set("ended", page.Get("ended")).Set("revision", page.Get("revision"))
	commands, revision, ok = google.ReadChunks(known)
	for _, s := range flatten(commands) {
		_, hasType := s.At(0).Int()
		ok = ok && hasType
	}
	return commands, revision, ok && page.Get("chunks").Kind() == rawjson.Array
}
