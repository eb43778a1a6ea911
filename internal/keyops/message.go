package keyops

import (
	"strings"

	"inkveil/editor/editors"
	"inkveil/keystore"
)

const opening = "I am inviting you to a document that is encrypted with Inkveil, so that its server cannot read it."

// OpensAsPrinted reports whether a text starts with an invite or a Message, and not with someone's own words.
func OpensAsPrinted(text string) bool {
	text = strings.TrimLeft(text, "\ufeff \t\r\n")
	return strings.HasPrefix(strings.ToLower(text), "inkveil1") || strings.HasPrefix(text, opening)
}

// Message returns a key's invite with all that a stranger needs to act on it.
//
// It has no blank line and ends with the invite: a terminal's prompt stops reading
// at either, and a line after the invite is taken for a passphrase.
func Message(rec *keystore.Record) string {
	secrecy := "Keep this message private: it holds the document's key. It needs no passphrase."
	if rec.Passphrase {
		secrecy = "Inkveil will also ask for the passphrase, which I will give you another way."
	}
	lines := []string{
		opening,
		`- Install Inkveil on a computer. It is a browser extension with a small program: ask me for a copy, and run "inkveil install".`,
		"- Copy this whole message, and paste it into Inkveil's welcome page or the window of its toolbar button. The document then opens.",
		"- Join like this before you type. What you type without joining, or on a phone, is not encrypted.",
	}
	if caveat := CaveatFor(rec.Document); caveat != nil {
		lines = append(lines, strings.TrimSpace("- "+caveat.Experimental+" "+caveat.Limits))
	}
	return strings.Join(append(lines, "The document: "+editors.Address(rec.Document), secrecy, "The invite:", rec.Invite()), "\n")
}
