package standin

import (
	"strings"

	"inkveil/standin/internal/sheets"
	"inkveil/standin/internal/slides"
	"inkveil/standin/ot"
)

// An Editor is one of Google's.
type Editor int

// The editors. Slides and Sheets have no interface: a test drives their pages through window.standin.
const (
	Docs Editor = iota
	Slides
	Sheets
)

// editors has what differs among them, but for their pages.
var editors = [...]struct {
	// path starts its addresses.
	path, exportFormat string
	// template is the commands that a new file starts with.
	template string
	blank    func() content
}{
	Docs: {"document", "txt", `[]`, func() content { return docsContent{ot.NewDocument()} }},
	Slides: {
		"presentation", "txt", `[[12,"p",0,0,[]], [3,"i0",108,[1,0,0,1,0,0],[],"p"], [3,"i1",108,[1,0,0,1,0,0],[],"p:notes"]]`,
		func() content { return arrayContent{&slides.Deck{}, slides.List, slides.Nothing, slides.Transform} },
	},
	Sheets: {
		"spreadsheets", "csv", `[[21350203,"[0,0,\"0\",[[[0,0,\"Sheet1\"]]],1000,26]"]]`,
		func() content { return arrayContent{&sheets.Book{}, sheets.List, sheets.Nothing, unchanged} },
	},
}

// A content is what a document stores, and the rules of its editor's commands.
type content interface {
	// read takes a JSON list of commands, and readCursor the one of a "selection" field.
	read(list []byte) ([]ot.Command, error)
	readCursor(field string) (ot.Command, error)
	group(commands []ot.Command) ot.Command
	transform(earlier, later []ot.Command) (earlierAfter, laterAfter []ot.Command)
	// Validate has the rules that only a save must keep.
	Validate(commands ...ot.Command) error
	Apply(commands ...ot.Command) error
	// chunks returns a snapshot, cut every so many units if the editor does that.
	chunks(units int) [][]ot.Command
	Export() string
}

type docsContent struct{ *ot.Document }

func (docsContent) read(list []byte) ([]ot.Command, error) { return ot.ParseCommands(list) }

func (docsContent) readCursor(field string) (selection ot.Command, err error) {
	if err := selection.UnmarshalJSON([]byte(field)); err != nil {
		return selection, err
	}
	return selection, ot.ValidateCursor(selection)
}

func (docsContent) group(commands []ot.Command) ot.Command { return ot.Group(commands) }

func (docsContent) transform(earlier, later []ot.Command) (_, _ []ot.Command) {
	return ot.Transform(earlier, later)
}

func (c docsContent) chunks(units int) [][]ot.Command { return ot.Chunks(c.Snapshot(), units) }

func (c docsContent) Export() string {
	var texts []string
	for _, tab := range c.Tabs() {
		texts = append(texts, c.Text(tab))
	}
	return strings.Join(texts, "\n")
}
