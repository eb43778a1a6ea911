// Package editors lists the editors that Inkveil has an adapter for.
package editors

import (
	"errors"

	"inkveil/editor"
	"inkveil/editor/etherpad"
	"inkveil/editor/gdocs"
)

var all = []editor.Editor{gdocs.Editor{}, etherpad.Editor{}}

// ErrAddress reports an address that no adapter recognises.
var ErrAddress = errors.New("that is not the address of a Google Doc or an Etherpad pad; " +
	"copy it from the browser's address bar while the document is open")

// Locate finds the document that an address or an id names.
func Locate(address string) (editor.Document, error) {
	if doc, err := editor.ParseDocument(address); err == nil {
		if _, ok := For(doc); ok {
			address = doc.ID
		}
	}
	for _, e := range all {
		if id, ok := e.Locate(address); ok {
			return editor.Document{Editor: e.Name(), ID: id}, nil
		}
	}
	return editor.Document{}, ErrAddress
}

// For returns the adapter for a document.
func For(doc editor.Document) (editor.Editor, bool) {
	for _, e := range all {
		if e.Name() == doc.Editor {
			return e, true
		}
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
