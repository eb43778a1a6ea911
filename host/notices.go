package host

import (
	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/state"
)

// Marks are stored with a document's counts.
const (
	// allowMark prefixes the name of something that the user lets pass in clear.
	allowMark = "allow "
	// confirmMark prefixes the code of a notice that the user has confirmed.
	confirmMark = "confirm "
	// dismissMark prefixes the code and title of a warning that the user has dismissed.
	dismissMark = "dismiss "
	wornMark    = state.WornMark
)

var (
	needsInviteNotice = editor.Notice{
		Code: "needs-invite", Level: editor.Confirm,
		Title: "This document is encrypted, and you need an invite",
		Text: "Inkveil has no key for it, so the provider can read whatever you type here. " +
			"Ask someone who can read it for the invite, and paste that into Inkveil's toolbar button. " +
			"For a copy, use the invite of the original.",
	}
	keyFoundNotice = editor.Notice{
		Code: "key-found", Level: editor.Fatal,
		Title: "Reload to open this protected document",
		Text:  "Inkveil has found its key in your keychain.",
	}
	wrongKeyNotice = editor.Notice{
		Code: "wrong-key", Level: editor.Confirm,
		Title: "Your key does not seem to fit this document",
		Text: "If the text is unreadable, do not type: nobody else could read what you add. " +
			"Compare fingerprints with a collaborator in Inkveil's toolbar button; " +
			"if they differ, copy your invite there first, since text written with your key cannot be read without it. " +
			"Then remove the key, and join again with the right invite or passphrase.",
	}
	unsureKeyNotice = editor.Notice{
		Code: "unsure-key", Level: editor.Confirm,
		Title: "Does this document read correctly?",
		Text: "It is too short for Inkveil to tell whether your passphrase is the right one. " +
			"If the text is unreadable, do not type: remove the key in Inkveil's toolbar button and enter the passphrase again. " +
			"Whatever was written with this key cannot be read without it.",
	}
)

func wornNotice(wear cipher.Wear) editor.Notice {
	return editor.Notice{
		Code: "worn", Level: editor.Warning,
		Title: "Earlier text in this document may be readable without the key",
		Text:  wear.Verdict,
	}
}
