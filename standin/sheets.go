package standin

import (
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"net/http"

	"inkveil/standin/internal/sheets"
	"inkveil/standin/ot"
)

const (
	sheetsModule = "/_/spreadsheets/_/js/k=spreadsheets.waffle_js_prod.en.Zk3vQx9pLwE.O/d=1/rs=AB1caFU7bN2mKd4TgHs0/m=waffle_sheets"
	// pageRows is how many rows of the first tab the page carries.
	pageRows = 100
)

func bookOf(c content) (*sheets.Book, bool) {
	arrays, _ := c.(arrayContent)
	book, ok := arrays.arrayModel.(*sheets.Book)
	return book, ok
}

// sheetsPage adds to what every editor's page is given. The caller holds the lock.
func (d *Document) sheetsPage(data map[string]any) {
	book, _ := bookOf(d.content)
	tab, values, app := book.Tabs()[0].ID, book.Values(), "trixApp"
	if d.page.UnknownLoader {
		app = "gridApp"
	}
	config := map[string]any{"id": data["Session"], "appConfig": map[string]any{"oui": data["User"], "pathPrefix": "/spreadsheets/u/0/d/" + d.id}}
	bootstrap := map[string]any{"structure": struct{}{}, "gridId": json.Number(tab), "changes": map[string]any{
		"firstchunkid": tab, "firstchunk": book.Cells(tab, 0, pageRows), "topsnapshot": book.Outline(),
		"revision": len(d.rows), "sid": data["Session"], "revisionhmac": d.accessToken(len(d.rows)),
	}}
	data["Module"], data["Table"] = template.URL(sheetsModule), values[:min(len(values), pageRows)]
	data["Scripts"] = []template.JS{
		script("var mergedConfig = %s; var %s; %[2]s = waffle_api.getInstanceOfApp();", jsonInScript(config), app),
		script("var bootstrapData = %s; function loadWaffle() { %s.load(mergedConfig, bootstrapData); bootstrapData = null; }", jsonInScript(bootstrap), app),
		script("loadWaffle();"),
	}
}

// serveRows sends the rows of some tabs as they were at a revision, but for those that the page has of the first.
func (d *Document) serveRows(w http.ResponseWriter, r *http.Request) error {
	var tabs []string
	revision, revisionErr := number(r, "snapshotAt")
	top, topErr := number(r, "firstChunkHighWatermark")
	batch, batchErr := number(r, "rowsPerBatch")
	if err := errors.Join(revisionErr, topErr, batchErr, json.Unmarshal([]byte(r.FormValue("chunks")), &tabs),
		d.checkAccessToken(r.FormValue("snapshotRevisionHmac"))); err != nil {
		return err
	}
	then, err := d.contentAt(revision)
	book, isBook := bookOf(then)
	if err != nil || !isBook || batch == 0 {
		return errors.Join(err, errors.New("rows come from a revision of a spreadsheet, at least one to a batch"))
	}
	body := []byte(replyPrefix + "0&")
	for _, tab := range tabs {
		for ; len(book.Cells(tab, top, top+1)) > 0; top += batch {
			area := []any{nil, tab, top, min(top+batch, sheets.Rows), 0, sheets.Columns}
			frame := jsonInScript(map[string]any{"gridRange": area, "snapshot": book.Cells(tab, top, top+batch)})
			body = fmt.Appendf(body, "%d&%s", len(ot.Units(frame)), frame)
		}
		top = 0
	}
	w.Header().Set("Content-Type", jsonType)
	d.mu.Lock()
	size := d.faults.PieceBytes
	d.mu.Unlock()
	return writeInPieces(r.Context(), w, body, size)
}
