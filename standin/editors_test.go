package standin_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	"inkveil/standin"
)

func arrayBundle(request int, commands string) string {
	return fmt.Sprintf(`{"commands":[%s],"sid":"s","reqId":%d}`, commands, request)
}

func sheetsCommand(kind int, message string) string {
	quoted, _ := json.Marshal(message)
	return fmt.Sprintf("[%d,%s]", kind, quoted)
}

func TestSlidesMergesSavesAndDrawsTheResult(t *testing.T) {
	c := newClient(t, standin.Options{Editor: standin.Slides})
	c.must("save", saveForm(1, arrayBundle(0, `[15,"i0",null,0,"one "]`)))
	reply := c.must("save", saveForm(1, arrayBundle(1, `[4,[[15,"i0",null,0,"two"],[20]]],[15,"i1",null,0,"notes"]`)))
	expectParts(t, reply, `[4,[[15,"i0",null,4,"two"],[15,"i1",null,0,"notes"]]]`)
	expect(t, "the export", c.must("export?format=txt", ""), "one two\nnotes\n")
	expectParts(t, c.must(c.URL(), ""), `id="prerendered"`, ">one two<", "init_editor(", ".startLoad(3,", `[15,"i0",null,0,"one two"]`, ".endLoad()")
	expectParts(t, c.must("revisions/load?start=3&end=3", ""), `"changelog":[[[4,`, `[15,"i0",null,0,"one "]`)

	for commands, want := range map[string]int{`[16,"i0",null,0,99]`: 550, `{"ty":"null"}`: http.StatusBadRequest, `[]`: http.StatusBadRequest} {
		status, _ := c.try("save", formType, saveForm(3, arrayBundle(2, commands)))
		expect(t, commands, status, want)
	}
	status, _ := c.try("https://docs.google.com/document/d/"+c.ID()+"/edit", "", "")
	expect(t, "the address of Docs", status, http.StatusBadRequest)
}

func TestSheetsSendsLaterRowsApart(t *testing.T) {
	c := newClient(t, standin.Options{Editor: standin.Sheets})
	c.must("save", saveForm(1,
		arrayBundle(0, sheetsCommand(25813757, `[["0",0,1,0,4],[],null,[[null,1,[2,"a,b"]],[],[null,1,[3,null,7]],[null,1,[{"1":4,"4":1}]]]]`)),
		arrayBundle(1, sheetsCommand(21299578, `[["0",150,151,0,1],[null,3,[2,"雪😀"],null,null,0],[null,[[null,1,[5,"yyyy"]]]]]`)),
		arrayBundle(2, sheetsCommand(21299578, `[["0",150,151,0,1],[132274239],[]]`)+","+sheetsCommand(26812461, `["0",[[[0,0,"Sources"]]]]`)),
	))
	expect(t, "the export", c.must("export?format=csv", ""), `"a,b",,7,TRUE`)
	expectParts(t, c.must(c.URL(), ""), `class="waffle"`, "<td>a,b</td>", `"firstchunk":[[25813757,`, `"revision":4`, "Sources", "trixApp.load(")

	const form = "chunks=%5B%220%22%5D&firstChunkHighWatermark=100&rowsPerBatch=1000&snapshotAt="
	expect(t, "the rows now", c.must("streamrows", form+"4"), ")]}'\n0&")
	var length int
	rows := c.must("streamrows", form+"3")
	expectParts(t, rows, `"gridRange":[null,"0",100,`, "yyyy", "雪😀")
	_, err := fmt.Sscanf(rows, ")]}'\n0&%d&", &length)
	check(t, err)
	expect(t, "the frame's length in UTF-16 units", length, len(rows)-len(fmt.Sprintf(")]}'\n0&%d&", length))-len("雪😀")+3)

	for command, want := range map[string]int{
		sheetsCommand(21299578, `[["9",0,1,0,1],[],[]]`):                 550,
		sheetsCommand(21350203, `[1,0,"9",[[[0,0,"Sources"]]],1000,26]`): http.StatusBadRequest,
		`[21299578,"{"]`: http.StatusBadRequest,
	} {
		status, _ := c.try("save", formType, saveForm(4, arrayBundle(3, command)))
		expect(t, command, status, want)
	}
}

func TestEachEditorCreatesItsOwnKindOfFile(t *testing.T) {
	c := newClient(t, standin.Options{})
	for path, loader := range map[string]string{"document": "KX_loader", "presentation": "init_editor", "spreadsheets/u/0": "trixApp"} {
		expectParts(t, c.must("https://docs.google.com/"+path+"/create", ""), loader)
	}
}
