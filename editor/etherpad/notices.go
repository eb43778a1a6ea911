package etherpad

import (
	"inkveil/editor"
)

var (
	loaderNotice = editor.Notice{
		Code: "loader", Level: editor.Fatal,
		Title: "Inkveil does not recognise this version of Etherpad",
		Text:  "The pad was not opened and nothing will be saved. Reload, and update Inkveil if this stays.",
	}
	historyNotice = editor.Notice{
		Code: "history", Level: editor.Warning,
		Title: "Inkveil cannot show this version",
		Text:  "It holds a change that Inkveil cannot place. The pad itself is not affected.",
	}
	importNotice = editor.Notice{
		Code: "import", Level: editor.Warning,
		Title: "Inkveil stopped the import",
		Text:  "The server would get the file in clear. Open the file yourself and paste its text into the pad.",
	}
	// The pad goes on saving, so this notice must outlast that.
	chatNotice = editor.Notice{
		Code: "chat", Level: editor.Confirm,
		Title: "Inkveil stopped a chat message",
		Text:  "It is too long for the server, or has a form that Inkveil cannot encrypt. Copy it, and send it in parts or put it in the pad.",
	}
	tooLargeNotice = editor.Notice{
		Code: "too-large", Level: editor.Stopped,
		Title: "This edit is not saved",
		Text: "Once encrypted, one of its links or attributes is larger than the server takes in a message. " +
			"Copy the text and undo the edit, and saving goes on.",
	}
)
