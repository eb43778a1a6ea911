package gsheets

import (
	"fmt"

	"inkveil/editor"
	"inkveil/internal/sheetvalue"
)

// The page goes on showing what was not saved, so those notices cover it until they are read.
const restIsSaved = " Everything else is saved. This page shows what you entered until you undo it or reload."

var (
	computedNotice = editor.Notice{
		Code: "computed", Level: editor.Confirm,
		Title: "A formula, chart or rule was not saved",
		Text: "Google works out formulas, charts, pivot tables, validation, filter conditions and conditional formats on its server. " +
			"It cannot read a protected sheet, so the result would be wrong. A formula's cell is saved as empty." + restIsSaved,
	}
	resultNotice = editor.Notice{
		Code: "result", Level: editor.Confirm,
		Title: "A cell was saved as empty",
		Text:  "Inkveil can encrypt text, numbers, dates and TRUE or FALSE, but not an error or a sparkline." + restIsSaved,
	}
	tooLongNotice = editor.Notice{
		Code: "cell-too-long", Level: editor.Confirm,
		Title: "A cell is too long to be encrypted, and was saved as empty",
		Text:  fmt.Sprintf("An encrypted cell holds %d characters. Copy the text, and spread it over several cells.", sheetvalue.MaxText) + restIsSaved,
	}
	foreignFormulaNotice = editor.Notice{
		Code: "foreign-formula", Level: editor.Warning,
		Title: "Do not trust this sheet's formulas, charts or rules",
		Text: "Someone added them without the key, or before the sheet was protected. Google works them out from cells that it cannot read, " +
			"so their results would be wrong. Inkveil shows " + noResult + " in the place of each.",
	}
	unopenedNotice = editor.Notice{
		Code: "unopened", Level: editor.Warning,
		Title: "Some cells or names do not open with your key",
		Text: "They show as ciphertext. Someone wrote them with another key, or changed them without one. " +
			"Compare fingerprints with your collaborators in Inkveil's toolbar button.",
	}
)
