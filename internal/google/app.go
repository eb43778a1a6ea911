// Package google is the network layer that Docs, Slides and Sheets share: addresses, routes,
// saves, the channel, catching up and comments. An editor is an App, whose Model says what its commands mean.
//
// It was written from Google's client code and public captures, and has not been run against the
// live service. routes.go and parameters.go say what each part of a request is, package screen
// decides by them what goes out, and package engine follows the revisions.
package google

import (
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// An App is one of Google's editors. It implements editor.Editor.
type App struct {
	// EditorName is stored in invites and never changes.
	EditorName string
	// Product is what users call it, as in "Google Docs", and Noun what they call one of its files.
	Product, Noun string
	// Path starts its addresses, as "document" does.
	Path string
	// ExportFormat is the one that gives the stored text as it is.
	ExportFormat string
	// MaxUnits is how much stored text Google is reported to take, or 0 if that is not known.
	MaxUnits int

	// SealsWhole means that the Model writes no cells, so that no symbols need be counted before a save.
	SealsWhole bool

	// Routes and Parameters add to those that all the editors have.
	Routes     map[string]Route
	Parameters screen.Table

	// Blank is what a text holds before any command writes in it.
	Blank editor.Layout
	// TextMember names a member that holds long text, which never comes back as a whole value.
	TextMember string
	// Snapshot finds the commands and the revision in what the page hook saw. See ReadChunks.
	Snapshot func(page *rawjson.Value) (commands *rawjson.Value, revision int, ok bool)
	// NewModel returns the Model of one page.
	NewModel func() Model
}

// Name implements editor.Editor.
func (a *App) Name() string { return a.EditorName }
