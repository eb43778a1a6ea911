// Package editors lists the editors that Inkveil has an adapter or a recipe for.
package editors

import (
	"errors"
	"slices"
	"sync/atomic"

	"inkveil/editor"
	"inkveil/editor/etherpad"
	"inkveil/editor/gdocs"
	"inkveil/internal/cookbook"
	"inkveil/internal/gsheets"
	"inkveil/internal/gslides"
)

var (
	// Docs comes first, and so takes a bare id or an address in Drive.
	ofGoogle = []editor.Editor{gdocs.Editor{}, gslides.App, gsheets.App}
	builtIn  = append(slices.Clip(ofGoogle), etherpad.Editor{})
)

// IsGoogle reports whether a document is one of Docs, Slides or Sheets.
func IsGoogle(doc editor.Document) bool {
	return slices.ContainsFunc(ofGoogle, func(e editor.Editor) bool { return e.Name() == doc.Editor })
}

var (
	// ErrAddress reports an address that no adapter or recipe recognises.
	ErrAddress = errors.New("that is not the address of a Google document, presentation or spreadsheet, or of an Etherpad pad; " +
		"copy it from the browser's address bar while the document is open. For another editor, see `inkveil recipe --help`")
	// ErrNoRecipe reports a document whose recipe has not been added for its page, or cannot be read.
	ErrNoRecipe = cookbook.ErrNoRecipe
)

// A user is whose recipes and keys decide what an address is.
type user struct {
	book      cookbook.Book
	protected func() []editor.Document
}

var consulted atomic.Pointer[user]

// Consult makes the recipes of a data folder count, for the whole process. protected
// lists the documents that have a key: those are found even when their recipe is gone.
func Consult(home string, protected func() []editor.Document) {
	consulted.Store(&user{cookbook.Open(home), protected})
}

func current() *user {
	if u := consulted.Load(); u != nil {
		return u
	}
	return &user{protected: func() []editor.Document { return nil }}
}

// Locate finds the document that an address or an id names.
func Locate(address string) (editor.Document, error) {
	u := current()
	doc, _ := editor.ParseDocument(address) // Most are not names.
	if cookbook.IsDocument(doc) {
		if err := u.book.Check(doc); err != nil && !slices.Contains(u.protected(), doc) {
			return editor.Document{}, err
		}
		return doc, nil
	}
	if e, ok := For(doc); ok {
		if id, ok := e.Locate(doc.ID); ok {
			return editor.Document{Editor: doc.Editor, ID: id}, nil
		}
		return locateBuiltIn(doc.ID)
	}

	// Any address with /p/ may be a pad's. A recipe knows better, unless that pad has a key.
	guess, err := locateBuiltIn(address)
	protected := u.protected()
	if slices.Contains(protected, guess) {
		return guess, nil
	}
	if IsGoogle(guess) {
		// An id names one file of Google's, so its key counts whichever editor it was made for.
		if i := slices.IndexFunc(protected, func(doc editor.Document) bool { return doc.ID == guess.ID && IsGoogle(doc) }); i >= 0 {
			return protected[i], nil
		}
		return guess, nil
	}
	if doc, ok := cookbook.Among(protected, address); ok {
		return doc, nil
	}
	if doc, ok := u.book.Locate(address); ok {
		return doc, nil
	}
	return guess, err
}

func locateBuiltIn(address string) (editor.Document, error) {
	for _, e := range builtIn {
		if id, ok := e.Locate(address); ok {
			return editor.Document{Editor: e.Name(), ID: id}, nil
		}
	}
	return editor.Document{}, ErrAddress
}

// For returns the adapter for a document. That of a document whose recipe is missing keeps it closed.
func For(doc editor.Document) (editor.Editor, bool) {
	for _, e := range builtIn {
		if e.Name() == doc.Editor {
			return e, true
		}
	}
	if cookbook.IsDocument(doc) {
		return current().book.Editor(doc.Editor), true
	}
	return nil, false
}

// Address returns the page on which a document is edited, or else its name.
func Address(doc editor.Document) string {
	if e, ok := For(doc); ok {
		return e.Address(doc.ID)
	}
	return doc.String()
}
