package keyops

import (
	"inkveil/editor"
	"inkveil/internal/gsheets"
	"inkveil/internal/gslides"
)

// A Caveat is what people must hear about an editor before they give one of its documents a key.
type Caveat struct {
	// Experimental is a sentence that says so, and why.
	Experimental string `json:"experimental"`
	// Limits says what will stop working, if anything, and Title sums that up.
	Title  string `json:"title,omitempty"`
	Limits string `json:"limits,omitempty"`
}

// CaveatFor returns nil for most editors.
func CaveatFor(doc editor.Document) *Caveat {
	const isExperimental = " is experimental: Inkveil has not been tried with the live service, so a document may not open or save."
	switch doc.Editor {
	case gslides.App.Name():
		return &Caveat{Experimental: gslides.App.Product + isExperimental}
	case gsheets.App.Name():
		return &Caveat{
			Experimental: gsheets.App.Product + isExperimental,
			Title:        "A protected spreadsheet does not compute",
			Limits: "Formulas, charts, pivot tables and data validation will be refused, as will conditional formats and filter conditions. " +
				"Google computes them on its servers, which will have only ciphertext, so their results would be wrong without any sign of it. " +
				"Text, numbers and dates work.",
		}
	}
	return nil
}
