package google

import (
	"fmt"

	"inkveil/editor"
)

var (
	offlineNotice = editor.Notice{
		Code: "offline", Level: editor.Fatal,
		Title: "This protected document does not open while offline mode is on",
		Text: "Offline mode keeps the text on this computer and can upload it in clear. " +
			"Turn it off at docs.google.com under Menu, Settings, Offline, and reload this page. " +
			"If it is already off, clear the site data of docs.google.com in the browser's settings.",
	}
	readOnlyNotice = editor.Notice{
		Code: "unmappable", Level: editor.Stopped,
		Title: "Inkveil can show this document, but not save it",
		Text: "It holds something that Inkveil cannot place in the stored text, and it will not guess. " +
			"Nothing that you type here is saved. Update Inkveil, or copy the text into a new protected document.",
	}
	behindNotice = editor.Notice{
		Code: "behind", Level: editor.Stopped,
		Title: "Inkveil is waiting for the server",
		Text:  "It needs revisions that have not arrived. Check your connection; the editor will try again. " + editor.NotSaved,
	}
	rejectedNotice = editor.Notice{
		Code: "rejected", Level: editor.Stopped,
		Title: "Google rejected a save",
		Text:  editor.NotSaved + " Then reload. If it was a long paste, paste it in parts.",
	}
	codeNotice = editor.Notice{
		Code: "code-blocked", Level: editor.Stopped,
		Title: "Part of the editor did not load, so what you type may not be saved",
		Text: "Check your connection and reload. If this stays, Google has moved its code to where Inkveil blocks it: " +
			"update Inkveil. The document itself is not affected.",
	}
	historyNotice = editor.Notice{
		Code: "history", Level: editor.Warning,
		Title: "Inkveil cannot show this version",
		Text:  "It holds a change that Inkveil cannot place. The document itself is not affected.",
	}
	renameNotice = editor.Notice{
		Code: "rename", Level: editor.Ask,
		Title: "Google will see this title",
		Text: "Titles are not encrypted, and Google may suggest the document's first line as one. " +
			"Send it only if it gives nothing away.",
	}
	uploadNotice = editor.Notice{
		Code: "upload", Level: editor.Ask,
		Title: "Google will see this image",
		Text:  "Images and their file names are not encrypted. Send it only if it gives nothing away.",
	}
)

func (a *App) loaderNotice() *editor.Notice {
	return &editor.Notice{
		Code: "loader", Level: editor.Fatal,
		Title: "Inkveil does not recognise this version of " + a.Product,
		Text: "The " + a.Noun + " was not opened and nothing will be saved. Reload, and update Inkveil if this stays. " +
			"To read the text now, download it (File, Download) and run: inkveil decrypt",
	}
}

// otherKindNotice is for a key that was made from a bare id or an address in Drive.
func (a *App) otherKindNotice() *editor.Notice {
	return &editor.Notice{
		Code: "loader", Level: editor.Fatal,
		Title: "This file's key was made for " + a.Product,
		Text: "The file is of another kind, and was not opened. In Inkveil's popup, make a backup and remove the key: " +
			"what was encrypted under it can be read with no other. Then reload, and protect the file from this page.",
	}
}

func (a *App) fullNotice() *editor.Notice {
	return &editor.Notice{
		Code: "full", Level: editor.Stopped,
		Title: "This edit would take the " + a.Noun + " past the size limit of " + a.Product,
		Text:  "A sealed character is stored as four. " + editor.NotSaved + " Then reload, and continue in a new protected " + a.Noun + ".",
	}
}

func (a *App) nearlyFullNotice(units int) editor.Notice {
	return editor.Notice{
		Code: "nearly-full", Level: editor.Warning,
		Title: fmt.Sprintf("This %s is %d%% full", a.Noun, units*100/a.MaxUnits),
		Text: fmt.Sprintf("%s holds about %.2f million characters, and an encrypted one takes up to four. Continue in a new protected %s soon.",
			a.Product, float64(a.MaxUnits)/1e6, a.Noun),
	}
}

// commentStopped is stopped for a comment. The document goes on saving, so its notice must outlast that.
func commentStopped(name, unsaved string) *editor.Refusal {
	return &editor.Refusal{
		Name: name, Allowable: editor.Allowable(name), Unsaved: unsaved,
		Notice: &editor.Notice{
			Code: "comment", Level: editor.Confirm,
			Title: "Inkveil stopped a comment",
			Text: "It has a form that Inkveil does not know how to encrypt, and it is not saved. " +
				"Copy it into the document instead, or update Inkveil.",
			Details: name,
		},
	}
}
