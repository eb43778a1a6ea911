// Package gdocs is the adapter for Google Docs. It says what Docs' commands mean, and
// package google does the rest.
//
// It was written from Google's client code and public captures, and has not been
// run against the live service. commands.go and properties.go say what each part of a
// save is, outgoing.go screens by them, and encode.go and decode.go rewrite text and positions.
package gdocs

import (
	"inkveil/editor"
	"inkveil/internal/google"
)

// maxStoredUnits is what Docs is reported to hold.
const maxStoredUnits = 1_020_000

var app = &google.App{
	EditorName: "gdocs", Product: "Google Docs", Noun: "document", Path: "document", ExportFormat: "txt",
	MaxUnits: maxStoredUnits, Blank: emptyTab, TextMember: "s", Snapshot: google.ReadChunks,
	NewModel: func() google.Model { return &model{} },
}

// Editor implements editor.Editor.
type Editor struct{}

// Name implements editor.Editor.
func (Editor) Name() string { return app.Name() }

// Locate implements editor.Editor.
func (Editor) Locate(address string) (string, bool) { return app.Locate(address) }

// Address implements editor.Editor.
func (Editor) Address(id string) string { return app.Address(id) }

// Guard implements editor.Editor.
func (Editor) Guard(id string) editor.Guard { return app.Guard(id) }

// Provider implements editor.Editor.
func (Editor) Provider(id, address string) editor.Provider { return app.Provider(id, address) }

// Open implements editor.Editor.
func (Editor) Open(id string, env editor.Env) editor.Session { return app.Open(id, env) }
