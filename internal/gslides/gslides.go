// Package gslides is the adapter for Google Slides.
package gslides

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// App implements editor.Editor. It opens no page yet.
var App = &google.App{
	EditorName: "gslides", Product: "Google Slides", Noun: "presentation", Path: "presentation", ExportFormat: "txt",
	Snapshot: func(*rawjson.Value) (*rawjson.Value, int, bool) { return nil, 0, false },
	NewModel: func() google.Model { return nil },
}
