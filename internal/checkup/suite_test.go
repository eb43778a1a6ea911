package checkup

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
	"inkveil/internal/replay"
	"inkveil/internal/sheetvalue"
)

const (
	deck  = "https://docs.google.com/presentation/d/" + docID
	sheet = "https://docs.google.com/spreadsheets/d/" + docID

	// These have the spelling of Google's own pages.
	settingsScript = `<script>_docs_flag_initialData={"info_params":{"token":"AC4w:17","ouid":"118"}};</script>`
	slidesPage     = settingsScript + `<script>var SK_config = {buildLabel: 'null', isOwner:  true ,};SK_config['imageUrls'] = {"1Y":"https:\/\/a"};
 SK_config['self'] = SK_config; var SK_app = init_editor(SK_config); var DOCS_warmStartDocumentLoader = SK_app.getWarmStartDocumentLoader();</script>
<script>DOCS_warmStartDocumentLoader.startLoad( %d.0 ,'AB');</script>
<script>DOCS_modelChunk = %s; DOCS_warmStartDocumentLoader.loadModelChunk(DOCS_modelChunk); DOCS_modelChunk = undefined;</script>
<script>DOCS_warmStartDocumentLoader.endLoad();</script>`
	sheetsPage = settingsScript + `<script>var mergedConfig = {"appConfig":{}}; mergedConfig['appConfig']['id'] = 'x'; var trixApp; try {trixApp = api.get();} catch (e) {}</script>
<script>var bootstrapData = {"changes":{"revision":%d,"topsnapshot":[],"firstchunk":%s}};
 function loadWaffle() {trixApp.load(mergedConfig, bootstrapData); bootstrapData = null;}</script>`

	table = "g1a2b3c4d5e_0_1"
)

func write(id, cell string, at int, text string) string {
	return fmt.Sprintf(`[15,%q,%s,%d,%s]`, id, cell, at, rawjson.NewText(text))
}

func (b *tab) reloadDeck(revision int, texts ...string) *tab {
	shapes := `[12,"p",0,0,[]],[3,"i0",108,[1,0,0,1,0,0],[],"p"],[22,"` + table + `",[9,9],[9,9],[1,0,0,1,0,0],[],"p"]`
	return b.open(fmt.Sprintf(slidesPage, revision, "["+strings.Join(append([]string{shapes}, texts...), ",")+"]"))
}

func openDeck(text string) *tab {
	return (&tab{page: deck + "/edit#slide=id.p"}).reloadDeck(1, write("i0", "null", 0, text))
}

// withChannel has the channel end in time to be recorded.
func (b *tab) withChannel() *tab {
	address, _, _ := strings.Cut(b.page, "/edit")
	return b.exchange(har.XHR, "GET", address+"/bind?id="+docID, "", "14\n[[0,[\"noop\"]]]")
}

func TestThePagesOfSlidesAreReadAsTheirHookSeesThem(t *testing.T) {
	page := fmt.Sprintf(slidesPage, 3, `[[12]]`)
	for _, source := range []string{page, strings.ReplaceAll(page, loaderVariable, "SK_loader"), strings.ReplaceAll(page, "DOCS_modelChunk", "modelChunk")} {
		settings, load := readGooglePage(slides, source)
		if want := `{"chunks":[[[12]]],"revision":3.0,"start":["AB"],"ended":true}`; load.String() != want || settings[0].Get("imageUrls").Get("1Y").Text() != "https://a" {
			t.Errorf("the load is %s, and the settings are %s", load, settings)
		}
	}
	for _, other := range []string{docs, sheets} {
		if _, load := readGooglePage(other, strings.ReplaceAll(page, loaderVariable, "SK_loader")); load.Get("ended").String() != "false" {
			t.Errorf("%s finds the load %s", other, load)
		}
	}
}

func TestSlidesFollowsShapesAndCells(t *testing.T) {
	b := openDeck("one").save(1, write("i0", "null", 3, " heron😀")).save(2, write(table, "[0,0]", 0, "egret")).save(3, write(table, "[1,0]", 0, "ibis")).
		save(4, `[23,"`+table+`",0]`).save(5, write(table, "[1,0]", 5, "s")).save(6, `[16,"i0",null,0,4]`).withChannel()
	b.reloadDeck(7, write("i0", "null", 0, "heron😀"), write(table, "[1,0]", 0, "egrets"), write(table, "[2,0]", 0, "ibis"))
	b.report(t, Options{}, Works, "Editor: Google Slides", "right in 6 encrypted edits, and in 1 later load", "Left out: nothing", `"notes":[]`)
	b.reloadDeck(7, write("i0", "null", 0, "heron😀"), write(table, "[0,0]", 0, "egrets"), write(table, "[2,0]", 0, "ibis"))
	b.report(t, Options{}, Fails, replay.Diverged)
}

func TestWhatSlidesWouldLose(t *testing.T) {
	edited := func() *tab {
		return openDeck("one").save(1, write("i0", "null", 3, " heron")).save(2, `[44,"i0","a bittern",""]`).withChannel()
	}
	edited().exchange(har.XHR, "POST", deck+"/slidepresentation", "heron", "").report(t, Options{}, Works, "1× route:/slidepresentation POST", "none found")
	edited().exchange("script", "GET", "https://docs.google.com/static/bittern", "", "").report(t, Options{}, Fails, "in clear: 1× address:path")
	openDeck("one").report(t, Options{}, Unknown, "has no edit")
	(&tab{page: deck + "/edit"}).open(fmt.Sprintf(slidesPage, 1, `{"slides":[]}`)).report(t, Options{}, Fails, "page:loader")
}

// setCell spells a command as the editor does: in a string.
func setCell(cell, tables string) string {
	return fmt.Sprintf("[21299578,%s]", rawjson.NewText(`[["0",1,2,2,3],`+cell+`,`+tables+`]`))
}

func setValue(value string) string { return setCell(`[132274236,1,`+value+`]`, `[]`) }

func openSheet(value string) *tab {
	return (&tab{page: sheet + "/edit?gid=0#gid=0"}).open(fmt.Sprintf(sheetsPage, 1, "["+setValue(value)+"]"))
}

func editedSheet() *tab {
	return openSheet(`[2,"Emuword"]`).save(1, setValue(`[2,"a heron"]`)).save(2, setValue(`[{"1":3,"3":48213.75}]`)).withChannel()
}

func TestSheetsSealsEachValue(t *testing.T) {
	b := editedSheet()
	rows := `{"gridRange":["0",100,200,0,26],"snapshot":[` + setValue(`[2,"Quokka"]`) + `]}`
	b.exchange(har.XHR, "POST", sheet+"/streamrows?id="+docID, "snapshotAt=1", fmt.Sprint(")]}'\n0&", len(rows), "&", rows))
	for _, word := range []string{"emuword", "quokka", "heron"} {
		b.exchange(har.XHR, "POST", sheet+"/"+word, "", "")
	}
	b.open(fmt.Sprintf(sheetsPage, 3, "[]"))
	report := b.report(t, Options{}, Works, "Editor: Google Sheets", "the values are right in 2 encrypted edits", "none found", "Left out: nothing",
		"3× route:/(hidden)", `"loadsConfirmed":0`)
	if strings.Contains(report, "48213") {
		t.Errorf("a value is in: %s", report)
	}
}

func TestValuesThatWouldReachGoogle(t *testing.T) {
	for _, value := range []string{"heron", "48213"} {
		editedSheet().exchange("script", "GET", "https://docs.google.com/static/"+value, "", "").report(t, Options{}, Fails, "in clear: 1× address:path")
	}
	// A number in JSON is no string.
	b := editedSheet()
	b.exchange(har.XHR, "POST", sheet+"/fetchrows?id="+docID, "ranges="+url.QueryEscape(`[["0",48213,48214,0,1]]`), ")]}'\n{}").report(t, Options{}, Fails, "in clear: 1× parameter:ranges")
	// A round one may be anybody's.
	editedSheet().save(3, setValue(`[{"1":3,"3":10000}]`)).withChannel().exchange("script", "GET", "https://docs.google.com/static/10000", "", "").report(t, Options{}, Works)
}

func TestWhatSheetsWouldRefuse(t *testing.T) {
	formula := setCell(`[132274236,6,null,0]`, `[[[[[1,null,[2,"bittern"]]]]]]`)
	editedSheet().save(3, formula).withChannel().
		report(t, Options{}, Works, "feature:formula", "(with a notice)", "refused on purpose", "but for what comes with a notice", "right in 2 encrypted edits")
	openSheet(`[2,"a"]`).save(1, formula).withChannel().report(t, Options{}, Unknown, "no edit in the recording would be saved whole")
	editedSheet().save(3, `{"ty":"new"}`).withChannel().report(t, Options{}, Fails, "would stop a save")
	(&tab{page: sheet + "/edit"}).open(`<script>ritzApp.load({}, {})</script>`).report(t, Options{}, Fails, "page:loader")
}

func TestProtectedPresentationsAndSpreadsheets(t *testing.T) {
	key, _ := cipher.New([32]byte{1}, cipher.Default)
	token, _ := sheetvalue.Seal(key, "", sheetvalue.Value{Kind: sheetvalue.Number})
	value := fmt.Sprintf(`[2,"%s"]`, token)
	stored := rawjson.FromUnits(key.NewWriter(cipher.NewCounts()).Encrypt(nil, rawjson.ToUnits("a heron flew by")))
	for _, b := range []*tab{openSheet(value), openSheet(`[2,""]`).save(1, setValue(value)), openDeck(stored)} {
		if _, err := b.check(t, Options{}); !errors.Is(err, ErrProtected) {
			t.Errorf("%s: got %v", b.page, err)
		}
	}
}

func TestASaveOfSheetsMayBeMultipart(t *testing.T) {
	command := setValue(`[2,"a heron"]`)
	var body string
	for _, field := range [][2]string{{"rev", "1"}, {"bundles", fmt.Sprintf(`[{"commands":[%s],"sid":%q,"reqId":0}]`, command, ourSession)}} {
		body += fmt.Sprintf("--b\r\nContent-Disposition: form-data; name=%q\r\n\r\n%s\r\n", field[0], field[1])
	}
	b, address := openSheet(`[2,"a"]`), sheet+"/save?id="+docID
	b.add(editor.Request, har.XHR, "POST", address, body+"--b--\r\n", [2]string{"Content-Type", "multipart/form-data; boundary=b"})
	b.add(editor.Response, har.XHR, "POST", address, ")]}'\n"+`{"ackMessages":[{"c":[[`+command+`,1,"7",2,"`+ourSession+`",0]]}]}`)
	b.withChannel().report(t, Options{}, Works, "right in 1 encrypted edit")
}

// Rows that come and go give a cell's name to another text, which must not be taken for a fault.
func TestRandomEditsOfATableWork(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	b, rows := openDeck("one"), []string{"", "", ""}
	const edits = 120
	for base := 1; base <= edits; base++ {
		switch at := rng.IntN(len(rows)); {
		case base%7 == 0:
			b.save(base, fmt.Sprintf(`[23,%q,%d]`, table, at))
			rows = slices.Insert(rows, at, "")
		case base%8 == 0:
			b.save(base, fmt.Sprintf(`[24,%q,%d]`, table, at))
			rows = slices.Delete(rows, at, at+1)
		default:
			offset, text := rng.IntN(len(rows[at])+1), []string{"a", "aa", "b\n"}[rng.IntN(3)]
			b.save(base, write(table, fmt.Sprintf("[%d,0]", at), offset, text))
			rows[at] = rows[at][:offset] + text + rows[at][offset:]
		}
	}
	texts := []string{write("i0", "null", 0, "one")}
	for at, text := range rows {
		texts = append(texts, write(table, fmt.Sprintf("[%d,0]", at), 0, text))
	}
	b.withChannel().reloadDeck(edits+1, texts...).report(t, Options{}, Works, "right in 120 encrypted edits, and in 1 later load")
}
