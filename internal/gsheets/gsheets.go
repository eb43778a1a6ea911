// Package gsheets is the adapter for Google Sheets, as a table of sealed values.
//
// It was written from Google's client code and public captures, and has not been run against the
// live service. Each value is sealed whole by package sheetvalue, so there are no positions to map.
// Google's server computes, and would get wrong results from sealed cells: whatever computes is
// left out of a save with a notice, and a result that arrives is not shown.
//
// commands.go, cell.go and format.go say what each field of a command is, and outgoing.go applies
// them. Opening needs no table, and so works in commands that are not known: see incoming.go.
package gsheets

import (
	"fmt"

	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// App implements editor.Editor.
var App = &google.App{
	EditorName: "gsheets", Product: "Google Sheets", Noun: "spreadsheet", Path: "spreadsheets", ExportFormat: "csv",
	SealsWhole: true,
	Routes: map[string]google.Route{
		"/streamrows": {Purpose: google.StreamingRows},
		"/fetchrows":  {Purpose: google.FetchingRows},

		// These carry a formula's arguments, a link or a query.
		"/externaldata/fetchData":          {Purpose: google.Barred},
		"/chips/getGoogleFinanceHovercard": {Purpose: google.Barred},
		"/linkdetails":                     {Purpose: google.Barred},
		"/gviz/tq":                         {Purpose: google.Barred},
	},
	Parameters: screen.Group(map[string]screen.Rule{
		"gid snapshotAt revision firstChunkHighWatermark cutoffBytesReturned cutoffRowsReturned rowsPerBatch": screen.Form(`-?\d{1,19}`),

		"preCalculateModel":    screen.OneOf("true false"),
		"snapshotType":         screen.OneOf("default decomposed channel"),
		"snapshotRevisionHmac": screen.Opaque,
		"rpwf":                 screen.OneOf("a r"),
		"chunks":               screen.JSON(screen.Slots(screen.Fitting(isTabID))),
		"ranges":               screen.JSON(isStructure),
	}),
	Snapshot: readBootstrap,
	NewModel: func() google.Model { return &model{} },
}

// readBootstrap finds the commands in the page's bootstrapData, which is the only chunk.
func readBootstrap(page *rawjson.Value) (commands *rawjson.Value, revision int, ok bool) {
	chunks := page.Get("chunks").List()
	if len(chunks) != 1 || page.Get("ended").String() != "true" {
		return nil, 0, false
	}
	changes := chunks[0].Get("changes")
	revision, ok = changes.Get("revision").Int()
	cancelPendingWork(changes)
	return changes, revision, ok && changes.Get("topsnapshot").Kind() == rawjson.Array
}

// nothingStale follows the kind of calculation, and sets each of its lists to be empty.
const nothingStale = `[%d,1,[],null,null,1,[],1,[],1,[],1,[],null,null,1,null,null,null,null,1,null,1,null,1,[]]`

// cancelPendingWork empties the lists of ranges that are to be worked out again. The editor would wait for its
// calculating worker, which a protected page does not run, before it loaded further rows or took anyone's changes.
func cancelPendingWork(changes *rawjson.Value) {
	for kind, command := range commandsIn(changes) {
		if kind != markStale {
			continue
		}
		if body := bodyOf(command); len(screen.Strings(body.v)) > 0 {
			command.Items[1] = rawjson.NewText(fmt.Sprintf(nothingStale, body.integer(1)))
		}
	}
}
