package host

import (
	"context"
	"slices"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/internal/gsheets"
)

func isSpreadsheet(doc editor.Document) bool { return doc.Editor == gsheets.App.Name() }

// survey answers "See what Google stores".
func (s *server) survey(ctx context.Context, r *request) (reply, error) {
	doc, p, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{}, err
	}
	protected, err := s.Keys.Protected(ctx, doc)
	if err != nil {
		return reply{}, err
	}
	answer := struct {
		survey
		Provider string `json:"provider"`
		// Scope says what the copy covers, where that is not the whole document.
		Scope string `json:"scope,omitempty"`
	}{Provider: p.Name}
	if stored := rawjson.ToUnits(r.Body); isSpreadsheet(doc) {
		answer.survey = surveyTable(stored)
		answer.Scope = "This is only the tab that was open, as CSV. It leaves out the other tabs, their names, notes and links."
	} else {
		answer.survey = surveyText(stored, protected || cipher.LooksEncrypted(stored))
	}
	return reply{fields: answer}, nil
}

// contentConcern says why a document should not be given a new key, if its copy shows a reason.
func contentConcern(r *request, doc editor.Document, p editor.Provider) *concern {
	stored := rawjson.ToUnits(r.Body)
	switch {
	case !r.Fetched:
		return &concern{
			Code: "not-fetched", Title: "Inkveil could not check this document",
			Text: "It could not fetch the copy that " + p.Name + " stores, so it cannot tell whether the document is empty. " +
				"Text that is already there stays readable by " + p.Name + ". If you see Chinese, Japanese or Korean characters, " +
				"do not go on: they would turn to noise, or the document already has a key and you need its invite.",
			Accept: "Protect it anyway", Instead: "create",
		}
	case cipher.LooksEncrypted(stored):
		return &concern{
			Code: "encrypted", Title: "This document is already encrypted",
			Text: "A second key could not read what is there, and the others could not read what you add. " +
				"Ask someone who can read it for the invite or the passphrase. For a copy, use the invite of the original.",
			Instead: "join",
		}
	case isSpreadsheet(doc): // where symbols outside a sealed field are never taken for ciphertext
		if surveyTable(stored).Clear > 0 {
			return hasTextConcern(p)
		}
	case slices.ContainsFunc(stored, cipher.IsSymbol):
		return &concern{
			Code: "mistakable", Title: "This document cannot be protected",
			Text: "It has Chinese, Japanese or Korean characters, which Inkveil would mistake for ciphertext and show as noise. " +
				"Paste the text into a new protected document, where any language works. " +
				"If nobody wrote them, they are ciphertext: join with the invite.",
			Instead: "create",
		}
	case hasOwnText(r, doc):
		return hasTextConcern(p)
	}
	return nil
}

func hasTextConcern(p editor.Provider) *concern {
	return &concern{
		Code: "has-text", Title: "This document already has text",
		Text: "That text and its history stay with " + p.Name + ", readable, even if you delete it now. " +
			"Only what you type from here on would be encrypted. A new document is protected from its first letter.",
		Accept: "Protect it anyway", Instead: "create",
	}
}

// maxWelcome is in characters. A document that starts with more was given someone's text.
const maxWelcome = 4000

// hasOwnText reports whether a document holds more than what its server started it with.
func hasOwnText(r *request, doc editor.Document) bool {
	text := r.Body
	adapter, _ := editors.For(doc)
	if welcoming, ok := adapter.(editor.Welcoming); ok {
		text = welcoming.WithoutWelcome(text)
	}
	written := surveyText(rawjson.ToUnits(text), false).Clear
	return written > 0 && !r.Untouched || written > maxWelcome
}
