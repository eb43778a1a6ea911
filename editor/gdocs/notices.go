package gdocs

import (
	"fmt"
	"strings"

	"inkveil/editor"
)

const notSaved = "Your latest edits are not saved. Copy them before you close or reload this page."

var (
	offlineNotice = editor.Notice{
		Code: "offline", Level: editor.Fatal,
		Title: "This protected document does not open while offline mode is on",
		Text: "Offline mode keeps the text on this computer and can upload it in clear. " +
			"Turn it off at docs.google.com under Menu, Settings, Offline, and reload this page. " +
			"If it is already off, clear the site data of docs.google.com in the browser's settings.",
	}
	loaderNotice = editor.Notice{
		Code: "loader", Level: editor.Fatal,
		Title: "Inkveil does not recognise this version of Google Docs",
		Text: "The document was not opened and nothing will be saved. Reload, and update Inkveil if this stays. " +
			"To read the text now, download it (File, Download) and run: inkveil decrypt",
	}
	unmappableNotice = editor.Notice{
		Code: "unmappable", Level: editor.Stopped,
		Title: "Inkveil stopped saving",
		Text: "It can no longer tell where an edit belongs in the stored text, and it will not guess. " +
			"What was saved is safe. " + notSaved + " Then reload.",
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
		Text:  "It needs revisions that it could not fetch. Check your connection; the editor will try again. " + notSaved,
	}
	fullNotice = editor.Notice{
		Code: "full", Level: editor.Stopped,
		Title: "This edit would take the document past the size limit of Google Docs",
		Text:  "A sealed character is stored as four. " + notSaved + " Then reload, and continue in a new protected document.",
	}
	historyNotice = editor.Notice{
		Code: "history", Level: editor.Warning,
		Title: "Inkveil cannot show this version",
		Text:  "It holds a change that Inkveil cannot place. The document itself is not affected.",
	}
	renameNotice = editor.Notice{
		Code: "rename", Level: editor.Ask,
		Title: "Google will see this title",
		Text: "Titles are not encrypted, and Docs suggests the document's first line as one. " +
			"Send it only if it gives nothing away.",
	}
	uploadNotice = editor.Notice{
		Code: "upload", Level: editor.Ask,
		Title: "Google will see this image",
		Text:  "Images and their file names are not encrypted. Send it only if it gives nothing away.",
	}
)

func nearlyFullNotice(units int) editor.Notice {
	return editor.Notice{
		Code: "nearly-full", Level: editor.Warning,
		Title: fmt.Sprintf("This document is %d%% full", units*100/maxStoredUnits),
		Text: "Google Docs holds about 1,020,000 characters, and a sealed character is stored as four. " +
			"Continue in a new protected document soon.",
	}
}

// stopped refuses a write that holds something unknown.
func stopped(name, unsaved string) *editor.Refusal {
	return &editor.Refusal{
		Name: name, Allowable: allowable(name), Unsaved: unsaved,
		Notice: &editor.Notice{
			Code: "unknown", Level: editor.Stopped,
			Title: "Inkveil stopped a save",
			Text: "It holds something that Inkveil does not know how to encrypt (" + name + "). " + notSaved +
				" Then reload and leave out the feature that you last used, or update Inkveil.",
		},
	}
}

// commentStopped is stopped for a comment. The document goes on saving, so its notice must outlast that.
func commentStopped(name, unsaved string) *editor.Refusal {
	return &editor.Refusal{
		Name: name, Allowable: allowable(name), Unsaved: unsaved,
		Notice: &editor.Notice{
			Code: "comment", Level: editor.Confirm,
			Title: "Inkveil stopped a comment",
			Text: "It has a form that Inkveil does not know how to encrypt, and it is not saved. " +
				"Copy it into the document instead, or update Inkveil.",
		},
	}
}

// blocked refuses a request that no text depends on.
func blocked(name string) *editor.Refusal {
	return &editor.Refusal{
		Name: name, Allowable: allowable(name),
		Notice: &editor.Notice{
			Code: "blocked", Level: editor.Warning,
			Title: "Inkveil blocked a request",
			Text:  "It could have carried text to Google (" + name + "). A feature may not work; saving is not affected.",
		},
	}
}

func allowable(name string) bool { return !strings.HasSuffix(name, unnamed) }
