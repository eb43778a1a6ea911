package export

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"inkveil/internal/sheetvalue"
)

const (
	sheetPart    = "xl/worksheets/sheet1.xml"
	stringsPart  = "xl/sharedStrings.xml"
	workbookPart = "xl/workbook.xml"
	stylesPart   = "xl/styles.xml"
)

// xlsxOf has the entries in Google's order, in which a sheet comes before all that it depends on.
func xlsxOf(sheet string, shared ...string) string { return workbookOf("", sheet, shared) }

func workbookOf(book, sheet string, shared []string, more ...string) string {
	var list strings.Builder
	for _, s := range shared {
		if !strings.HasPrefix(s, "<") {
			s = "<t>" + s + "</t>"
		}
		list.WriteString("<si>" + s + "</si>")
	}
	return zipOf(append([]string{
		sheetPart, "<worksheet>" + sheet + "</worksheet>", stringsPart, "<sst>" + list.String() + "</sst>", workbookPart, "<workbook>" + book + "</workbook>",
	}, more...)...)
}

func sharedCell(reference string, style, index int) string {
	return fmt.Sprintf(`<c r="%s" s="%d" t="s"><v>%d</v></c>`, reference, style, index)
}

func tabsOf(names ...string) string {
	return `<sheets><sheet name="` + strings.Join(names, `"/><sheet name="`) + `"/></sheets>`
}

func TestCellsGetTheirTypes(t *testing.T) {
	res := mustDecrypt(t, "a.xlsx", xlsxOf(
		sharedCell("A1", 0, 0)+sharedCell("B1", 0, 1)+sharedCell("C1", 0, 2)+sharedCell("D1", 0, 1)+sharedCell("E1", 0, 3)+sharedCell("F1", 0, 9)+
			`<c r="A2" t="inlineStr"><is><t>`+numberValue(sheetvalue.Number, 0.1)+`</t></is></c><c r="B2" t="inlineStr"><is><t>`+textValue("=A1")+`</t></is></c>`+
			`<c r="C2" t="str"><v>`+textValue("@b")+`</v></c><c r="D2"><v>42</v></c><c r="E2" s="1"/>`,
		textValue(" =1<2 _x0041_\r\n"), numberValue(sheetvalue.Number, -12.5), booleanValue(true), "请再核对一下"))

	wantParts(t, entryOf(t, res.Data, sheetPart),
		sharedCell("A1", 0, 0), `<c r="B1" s="0"><v>-12.5</v></c>`, `<c r="C1" s="0" t="b"><v>1</v></c>`, `<c r="D1" s="0"><v>-12.5</v></c>`,
		sharedCell("E1", 0, 3), sharedCell("F1", 0, 9), `<c r="A2"><v>0.1</v></c>`, `<c r="B2" t="inlineStr"><is><t xml:space="preserve">=A1</t></is></c>`,
		`<c r="C2" t="inlineStr"><is><t xml:space="preserve">@b</t></is></c><c r="D2"><v>42</v></c><c r="E2" s="1"/>`)
	wantParts(t, entryOf(t, res.Data, stringsPart), `<t xml:space="preserve"> =1&lt;2 _x005F_x0041__x000D_`+"\n</t>", ">-12.5<", "<t>请再核对一下</t>")
	if res.Tally.Clear != len("42")+6 || len(res.Notes) > 0 {
		t.Errorf("%+v, %q", res.Tally, res.Notes)
	}
}

func TestTextIsCutWhereItsTokenWas(t *testing.T) {
	runsOf := func(runs ...string) string { return "<r><t>" + strings.Join(runs, "</t></r><r><t>") + "</t></r>" }
	token := []rune(textValue("big 😀 cat"))
	got := entryOf(t, mustDecrypt(t, "", xlsxOf("", runsOf(string(token[:3]), string(token[3:5]), string(token[5:20]), string(token[20:])))).Data, stringsPart)
	wantParts(t, strings.ReplaceAll(got, ` xml:space="preserve"`, ""), runsOf("big", " 😀", " cat", ""))

	rng := rand.New(rand.NewPCG(7, 7))
	var want string
	var shared []string
	for range 200 {
		plain, _ := randomRuns(rng)
		head, tail := cutAt(textValue(plain), 1+rng.IntN(20))
		want, shared = want+plain, append(shared, runsOf(head, tail))
	}
	if got := textOfXML(t, entryOf(t, mustDecrypt(t, "", xlsxOf("", shared...)).Data, stringsPart)); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestDatesKeepOrGetAFormat(t *testing.T) {
	const given = `<xf numFmtId="0" fontId="3"><alignment/></xf><xf numFmtId="164"/><xf numFmtId="165"/>`
	styles := `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="&quot;` + compact(`d mmm "at noon"`) + `&quot;"/><numFmt numFmtId="165" formatCode="@"/></numFmts>` +
		`<cellStyleXfs><xf/></cellStyleXfs><cellXfs count="3">` + given + `</cellXfs></styleSheet>`
	sheet := sharedCell("A1", 1, 0) + sharedCell("B1", 0, 0) + sharedCell("C1", 0, 0) + sharedCell("D1", 2, 1) + sharedCell("E1", 1, 2) + sharedCell("F1", 0, 3)
	shared := []string{numberValue(sheetvalue.Date, 46095), numberValue(sheetvalue.Time, 1.5), textValue("-5"), numberValue(sheetvalue.Number, -5)}
	data := mustDecrypt(t, "", workbookOf("", sheet, shared, stylesPart, styles)).Data

	wantParts(t, entryOf(t, data, sheetPart), `<c r="A1" s="1"><v>46095</v></c><c r="B1" s="3"><v>46095</v></c><c r="C1" s="3"><v>46095</v></c>`+
		`<c r="D1" s="4"><v>1.5</v></c><c r="E1" t="s" s="5"><v>2</v></c><c r="F1" s="0"><v>-5</v></c>`)
	wantParts(t, entryOf(t, data, stylesPart), `formatCode="d mmm &quot;at noon&quot;"`, `<cellXfs count="6">`+given+
		`<xf fontId="3" numFmtId="14" applyNumberFormat="1"><alignment/></xf><xf numFmtId="46" applyNumberFormat="1"/><xf numFmtId="164" quotePrefix="1"/></cellXfs>`)

	data = mustDecrypt(t, "", workbookOf(`<workbookPr date1904="1"/>`, sheet, shared)).Data
	wantParts(t, entryOf(t, data, sheetPart), "<v>44633</v>", "<v>1.5</v>")
}

func TestTabsGetNamesThatExcelTakes(t *testing.T) {
	long := strings.Repeat("x", 30)
	cutCompact, _ := cutAt(compact("a name of more than sixteen bytes"), maxTabName)
	first, second := compact("Ann's [a/b]"), sealed("costs")
	res := mustDecrypt(t, "", workbookOf(
		tabsOf(first, second, "Costs", sealed(long+"😀"), sealed(long), compact("'?'"), compact("history"), compact(""), cutCompact, sealed("a")[:maxTabName], "预算")+
			`<definedNames><definedName name="`+compact("Q1")+`">'`+first+`'!$A$1,`+second+`!A1,Costs!A1</definedName></definedNames>`,
		`<hyperlink location="`+first+`!B2"/><xm:f>'`+cutCompact+`'!A:A&amp;"`+second+`!"</xm:f>`, nil))

	wantParts(t, entryOf(t, res.Data, workbookPart),
		tabsOf("Ann&#39;s _a_b_", "costs (2)", "Costs", long, long[:27]+" (2)", "_", "history (2)", "Sheet", "Sheet 9", "Sheet 10", "预算"),
		`<definedName name="_Q1">'Ann''s _a_b_'!$A$1,'costs (2)'!A1,Costs!A1<`)
	wantParts(t, entryOf(t, res.Data, sheetPart), `location="&#39;Ann&#39;&#39;s _a_b_&#39;!B2"`, `<xm:f>'Sheet 9'!A:A&amp;"`+second+`!"<`)
	wantParts(t, strings.Join(res.Notes, "\n"), "called by its number", "one that Excel accepts")
}

func TestTableHeadersMatchTheirCells(t *testing.T) {
	name, year, sum, again := compact("My table"), numberValue(sheetvalue.Number, 2026), textValue("Sum\n#1"), textValue("sum\n#1")
	data := mustDecrypt(t, "", workbookOf("",
		sharedCell("Z2", 0, 0)+sharedCell("AA2", 0, 1)+sharedCell("AB2", 0, 2)+sharedCell("Z3", 0, 0)+`<c><f>SUM(`+name+`[`+sum+`])</f></c>`, []string{year, sum, again},
		"xl/tables/table1.xml", `<table ref="Z2:AB3" displayName="`+name+`" name="`+name+`"><tableColumns>`+
			`<tableColumn name="`+year+`"/><tableColumn name="`+sum+`"/><tableColumn name="`+again+`"/></tableColumns></table>`,
		"xl/worksheets/_rels/sheet1.xml.rels", `<Relationships><Relationship Type="r/table" Target="../tables/table1.xml"/></Relationships>`)).Data

	wantParts(t, entryOf(t, data, "xl/tables/table1.xml"), `name="My_table" displayName="My_table"`,
		`<tableColumn name="2026"/><tableColumn name="Sum_x000a_#1"/><tableColumn name="sum_x000a_#1 2"/>`)
	wantParts(t, entryOf(t, data, sheetPart), `<c r="Z2" s="0" t="inlineStr"><is><t xml:space="preserve">2026</t></is></c>`+sharedCell("AA2", 0, 1),
		">sum\n#1 2</t>", `<c r="Z3" s="0"><v>2026</v></c>`, "SUM(My_table[Sum\n'#1])")
}

func TestNotesAndLinksOfAWorkbook(t *testing.T) {
	head, tail := cutAt(sealed("check & sign"), 20)
	data := mustDecrypt(t, "", workbookOf("", "", nil,
		"xl/comments1.xml", `<comments><comment><text><r><t>`+head+`</t></r><r><t>`+tail+"\n\t-编辑</t></r></text></comment></comments>",
		"xl/threadedComments/threadedComment1.xml", `<ThreadedComments><threadedComment><text>`+sealed("why <so>?")+`</text></threadedComment></ThreadedComments>`,
		"xl/drawings/drawing1.xml", `<wsDr><cNvPr name="image1.png" title="`+sealed("Logo")+`"/></wsDr>`,
		"xl/worksheets/_rels/sheet1.xml.rels", `<Relationships><Relationship Type="r/hyperlink" Target="`+sealedURL("https://example.org/a b")+`"/></Relationships>`)).Data

	wantParts(t, allText(t, data), ">check &amp; sign</t>", "\n\t-编辑</t>", "<text>why &lt;so&gt;?</text>", `title="Logo"`, `Target="https://example.org/a%20b"`)
}

func TestResultsOverCiphertextAreRemoved(t *testing.T) {
	formula := `<f>HYPERLINK("` + sealed("file:///a") + `",SUM(A1))</f>`
	sheet := sharedCell("A1", 0, 0) + `<c r="A2">` + formula + `<v>0</v></c>`
	res := mustDecrypt(t, "", xlsxOf(sheet, numberValue(sheetvalue.Number, 5)))
	wantParts(t, entryOf(t, res.Data, sheetPart), formula+"</c>")
	wantParts(t, strings.Join(res.Notes, ""), "results were removed")
	wantParts(t, entryOf(t, mustDecrypt(t, "", xlsxOf(sheet, "in clear")).Data, sheetPart), sheet)
}

func TestCellsTooLongForExcel(t *testing.T) {
	token := textValue(strings.Repeat("a", maxExcelText+1))
	cut, _ := cutAt(token, maxExcelText)
	res := mustDecrypt(t, "", xlsxOf("", token, cut))
	wantParts(t, strings.Join(res.Notes, "\n"), "more than 32,767 characters", "download that tab as .csv")
	if res.Tally.Clear > 0 {
		t.Errorf("%+v", res.Tally)
	}
}

// Every part of a workbook or a presentation that is accepted must still be well formed.
func FuzzWorkbookAndSlide(f *testing.F) {
	value, name := numberValue(sheetvalue.Date, 1), compact("a/b")
	f.Add(sharedCell("A1", 0, 0)+`<c t="inlineStr"><is><t>`+value+`</t></is></c><c><f>`+name+`!A1</f><v>1</v></c>`, "<t>"+value+"</t>")
	f.Add(tabsOf(name, name)+`<table ref="A1" displayName="`+name+`"><tableColumns><tableColumn name="`+value+`"/></tableColumns></table>`, "=")
	f.Add(`<cellXfs><xf numFmtId="0"><a/></xf></cellXfs><numFmt formatCode='"`+name+`"'/>`+sharedCell("A1", 0, 0), value)
	f.Add(drawnParagraph(sealed("a\nb"), wide("c"))+`<cm name="`+name+`"><text>`+name+`</text></cm>`, `<t title="`+name+`"><t>`+name+`</t>`+name+`</t>`)
	f.Fuzz(func(t *testing.T, content, shared string) {
		if strings.Contains(content+shared, "<?xml") { // the checker reads UTF-8 only
			return
		}
		for _, data := range []string{
			workbookOf(content, content, []string{shared}, stylesPart, "<a>"+content+"</a>", "xl/tables/table1.xml", "<a>"+content+"</a>"), pptxOf(content),
		} {
			if res, err := Decrypt(testKey(), "", []byte(data), Options{}); err == nil {
				for _, entry := range unzip(res.Data).File {
					textOfXML(t, entryOf(t, res.Data, entry.Name))
				}
			}
		}
	})
}
