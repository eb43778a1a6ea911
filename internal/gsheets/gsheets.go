// Package gsheets is the adapter for Google Sheets.
package gsheets

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

// App implements editor.Editor. It opens no page yet.
var App = &google.App{
	EditorName: "gsheets", Product: "Google Sheets", Noun: "spreadsheet", Path: "spreadsheets", ExportFormat: "csv",
	Snapshot: func(*rawjson.Value) (*rawjson.Value, int, bool) { return nil, 0, false },
	NewModel: func() google.Model { return nil },
}
