package gsheets

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
	"inkveil/internal/sheetvalue"
)

const (
	// sumTables has =SUM(A1:A3,$D$9), for a cell at C2.
	sumTables = `[[[[[[4,null,null,null,null,3],[4,null,null,null,null,5],[2,null,"SUM",2],[1,"="]]],` +
		`[[[2,"=SUM("],[3,null,3],[6],[3,null,5],[2,")"]]]]],[[null,16384]],[[[[[-1,2,-2,-1,1118464],3],[[8,9,3,4,2236928],5]]]]]`
	formulaCell = `[null,14,null,0,0,0,[3,null,4711]]`
	chartRanges = `["77001",["0",0,3,0,2],3,[null,1,"77002"]]`
	chart       = `[["77002",[3,null,[null,["77001"]]],[0,"0",[1,0],57,33,600,371,1],null,"Bribes by month"]]`
)

func firstCell(t *testing.T, commands string) message {
	for kind, command := range commandsIn(parse(t, commands)) {
		for _, cell := range cellsOf(kind, bodyOf(command)) {
			return cell
		}
	}
	t.Fatalf("no cell is in %s", commands)
	return message{}
}

func TestEverythingTypedGoesOutAndBack(t *testing.T) {
	for name, command := range map[string]string{
		"text":           setValue(`[2,"Secret \"one\"\n😀 \ud800"]`),
		"quoted text":    setValue(`[2,"4711",null,null,null,1]`),
		"number":         setValue(`[{"1":3,"3":-4711.25}]`),
		"huge number":    setValue(`[{"1":3,"3":4.711e+300}]`),
		"boolean":        setValue(`[{"1":4,"4":1}]`),
		"plain spelling": `[21299578,[null,[null,"0",1,2,0,1],[null,60,1,{"1":3,"3":4711}],{}]]`,
		"note and link":  setCell(`[{"2":393216,"20":"Secret note","24":"https://secret.example/4711"}]`, `[]`),
		"runs": setCell(`[null,6291457,[2,"`+strings.Repeat("Secret ", 30)+`"],{"26":[[0,[null,null,"Arial",null,1]],[205,[]]],`+
			`"27":[[7,"mailto:secret@example.org"],[209]]}]`, `[]`),
		"chips":           setCell(`[{"2":33554433,"3":[2,"@ @"],"30":[[0,[["secret@example.org",1]]],[2,[null,["https://secret.example","application/pdf"]]]]}]`, `[]`),
		"image in a cell": setValue(`[{"1":7,"8":[null,1,20,20,null,null,[2,"s-blob-v1-IMAGE-a1"],"Secret title","Secret description"]}]`),
		"number formats":  setCell(`[null,2,null,null,null,0]`, `[null,[[null,1,[2,"0 \"secrets\""]],[null,1,[2,"[>4711]0;\\s\\e\\c\\r\\e\\t"]]]]`),
		"row by row":      inString(setCells, `[["0",0,2,0,2],[],null,[[null,1,[2,"Secret"]],[],[{"25":0}],[null,1,[{"1":3,"3":4711}]]]]`),
		"positioned":      inString(setCells, `[["0",0,2,0,2],[],[[1,1,[null,1,[2,"Secret"]]]]]`),
		"shared cells":    inString(setCells, `[["0",0,2,0,2],[{"6":[[null,1,[2,"Secret"]]],"7":[0,0],"8":[0,1],"9":[1,1]}]]`),
		"pasted":          inString(pasteCells, `[[[["0",0,1,0,1],["0",5,6,0,1],[[5,0,[null,1,[2,"Secret"]]]]]],[],1,1]`),
		"sorted":          inString(reorder, `[["0",0,2,0,2],0,[0,1],[1,0],[[1,1,[null,1,[2,"Secret"]]]],[]]`),
		"new tab":         inString(addTab, `[1,0,"849",[[[0,0,"Secret tab"],[{"1":13,"2":0,"16":[{"13":["Secret header"]}]}]]],1000,26]`),
		"renamed tab":     inString(changeTab, `["0",[[[0,0,"Secret tab"]]]]`),
		"header cells":    inString(34070425, `["5",["0",0,9,0,2],9,[null,512,{"10":[null,null,null,[1,["0",0,9,0,2],[["Secret"],["4711"]]]]}]]`),
		"table":           inString(34070425, `["5",["0",0,9,0,2],7,[null,64,{"8":[null,"Secret_table"]}]]`),
		"protection":      inString(34070425, `["5",["0",0,9,0,2],1,[null,16,null,null,null,[1,0,"Secret reason"]]]`),
		"filter view":     inString(34070425, `["5",["0",0,9,0,2],4,[null,4,null,[null,null,"Secret view"]]]`),
		"named range":     inString(36960215, `[[null,3,"81","Secret_range",null,["5"]]]`),
		"name of a cell":  inString(143568585, `[[null,3,"81","Secret_cell",null,[[[[0,1,0,1,2236944,"0"],1]]],[[[[4,null,null,null,null,1],[1,"="]]],[[[2,"="],[3,null,1]]],"R1]S"]]]`),
		"picture":         inString(addObject, `[["7",[2,[2,"s-blob-v1-IMAGE-a1",null,9,9]],[0,"0",[3,2],16,16,9,9,1],null,"Secret title","Secret alt"]]`),
		"in a list":       `[4444216,[[14830763],[42421689,` + setValue(`[2,"Secret"]`) + `]]]`,
	} {
		t.Run(name, func(t *testing.T) {
			writer, reader := openPage(t), openPage(t)
			stored := writer.save(command)
			expectHidden(t, strings.ToLower(stored), "secret", "4711", "4.711", `\\\\s`)
			if writer.last.LeftOut != nil || writer.last.Notices != nil {
				t.Errorf("left out: %v %v", writer.last.LeftOut, writer.last.Notices)
			}
			expect(t, reader.receive(stored), list(command))
			if reader.last.Clear > 0 || reader.last.Notices != nil {
				t.Errorf("the reader is told of %q %v", reader.last.ClearRuns, reader.last.Notices)
			}
		})
	}
}

func TestTheServerCannotTellTypesApart(t *testing.T) {
	p, seen := openPage(t), map[string]bool{}
	for _, value := range []string{`[2,"no"]`, `[2,"no"]`, `[3,null,1e300]`, `[{"1":3,"3":1}]`, `[3]`, `[4,null,null,true]`, `[2,"7",null,null,null,1]`} {
		stored := firstCell(t, p.save(setValue(value))).get(cellValue)
		token := stored.At(1).Text()
		if len(stored.Items) != 2 || stored.At(0).String() != "2" || rawjson.CountUnits(token) != 34 || seen[token] {
			t.Errorf("%s is stored as %s", value, stored)
		}
		seen[token] = true
	}
}

func TestADateIsSealedAsOne(t *testing.T) {
	p := openPage(t)
	for formatType, want := range map[int]sheetvalue.Kind{2: sheetvalue.Number, 5: sheetvalue.Date, 6: sheetvalue.Time, 7: sheetvalue.DateTime} {
		stored := p.save(setCell(`[null,3,[3,null,46377.5],null,null,1]`, fmt.Sprintf(`[null,[[],[null,1,[%d,"yyyy\"-\"mm h:mm am/pm"]]]]`, formatType)))
		if got, _ := sheetvalue.Open(p.env.Key, firstCell(t, stored).child(cellValue).get(valueText).Text()); got.Kind != want || got.Number != 46377.5 {
			t.Errorf("under format %d it is %+v", formatType, got)
		}
		if !strings.Contains(stored, "h:mm am/pm") {
			t.Errorf("a format without words is sealed: %s", stored)
		}
	}
}

func TestOnlyCodesPassInANumberFormat(t *testing.T) {
	for _, codes := range []string{"", "General", "0.00E+00", `"$"#,##0.00_);[Red]\(0\)`, `_("€"* #,##0_)`, "[$£-809]0", "# ?/8", `d"."m"."yyyy [h]:mm am/pm`} {
		if !isCodesOnly(codes) {
			t.Errorf("%s would be sealed", codes)
		}
	}
	for _, words := range []string{`"yes"`, `0 "he sees me"`, `\y\e\s`, `"yes`, "0 kg", "[>1500]0", `"1500"`, "[$Bribe]0"} {
		if isCodesOnly(words) {
			t.Errorf("%s would pass", words)
		}
	}
}

func TestASaveThatIsSentAgainIsTheSame(t *testing.T) {
	p, save := openPage(t), saveTraffic(0, list(setValue(`[2,"a"]`), setValue(`[2,"a"]`)))
	first := p.must(save).Body
	p.killHost()
	expect(t, p.must(save).Body, first)
}

func TestTabNamesStayDistinctAndWithinTheirCap(t *testing.T) {
	p := openPage(t)
	sealed := func(name string) string {
		return bodyOf(parse(t, p.save(inString(changeTab, `["0",[[[0,0,"`+name+`"]]]]`))).At(0)).child(2).item(1, 0).get(3).Text()
	}
	long := strings.Repeat("表", 99)
	if first := sealed("Sources"); sealed("Sources") != first || sealed(long+"a") == sealed(long+"b") {
		t.Error("equal names differ, or distinct ones do not")
	}
	if n := rawjson.CountUnits(sealed(long + "a")); n > maxTabName || p.last.Unsaved != long+"a" || p.noticeCodes() != "too-long" {
		t.Errorf("a long name takes %d units, with %q", n, p.noticeCodes())
	}
	if sealed(strings.Repeat("a", maxTabName)); p.last.Notices != nil {
		t.Error("the longest Latin name does not fit")
	}
	renamed := inString(changeTab, `["0",[[[0,0,"`+sealed("Sources")+`_conflict7"]]]]`)
	expect(t, p.receive(list(renamed)), list(inString(changeTab, `["0",[[[0,0,"Sources_conflict7"]]]]`)))
}

func TestAFormulaIsRefusedAndTheRestOfItsPasteSaved(t *testing.T) {
	writer, reader := openPage(t), openPage(t)
	stored := writer.save(
		inString(setCells, `[["0",1,2,1,5],`+sumTables+`,null,[[null,1,[2,"left"]],`+formulaCell+`,[{"25":1}],[null,1,[2,"right"]]]]`),
		setValue(`[2,"next"]`))
	expectHidden(t, stored, "SUM", "4711")
	expect(t, writer.noticeCodes(), "computed")
	expect(t, writer.last.Unsaved, "C2: =SUM(A1:A3,$D$9)")
	if !slices.Equal(writer.last.LeftOut, []editor.Dropped{{Name: "feature:formula"}}) {
		t.Errorf("listed: %v", writer.last.LeftOut)
	}
	// The cell keeps its format, and loses the value that the formula overwrote.
	expect(t, reader.receive(stored), list(
		inString(setCells, `[["0",1,2,1,5],[null,[[null,16384]],null],null,[[null,1,[2,"left"]],[13,2,null,null,null,0,null],[{"25":1}],[null,1,[2,"right"]]]]`),
		setValue(`[2,"next"]`)))
	if writer.save(setValue(`[2,"later"]`)); writer.last.Notices != nil {
		t.Errorf("the next save has %v", writer.last.Notices)
	}
}

func TestWhatComputesIsRefused(t *testing.T) {
	const condition = `[[1,[[0,[3,null,4711]],[0,[2,"Secret"]]]]]`
	for feature, command := range map[string]string{
		"validation":         setCell(`[{"2":512,"21":0}]`, `[null,null,null,[`+condition+`]]`),
		"pivot":              setCell(`[{"2":2048,"15":[[["Secret",4711]]]}]`, `[]`),
		"chart":              inString(addObject, chart),
		"conditional-format": inString(addConditional, `["0",0,[[["0",2,5,0,1]],`+condition+`]]`),
		"filter":             inString(34075073, `["5",["0",0,9,0,2],4,[null,4,null,[[[0,[null,["Secret"],null,`+condition+`]]]]]]`),
		"formula":            inString(143568585, `[[null,3,"81","Secret",null,null,[[[[3,null,null,null,[3,null,4711]],[1,"="]]]]]]`),
		"import":             inString(38362568, `[["Secret"],["5"]]`),
	} {
		t.Run(feature, func(t *testing.T) {
			p := openPage(t)
			// No setting lets it pass.
			p.env.Allowed = func(string) bool { return true }
			p.killHost()
			stored := p.save(command, setValue(`[2,"kept"]`))
			expectHidden(t, stored, "Secret", "4711", "Bribes", "77002")
			expect(t, p.noticeCodes()+" "+p.last.Dropped.Name, "computed feature:"+feature)
			if shown := openPage(t).receive(stored); !strings.Contains(shown, "kept") {
				t.Errorf("the rest is lost: %s", shown)
			}
			if feature != "pivot" && !strings.Contains(p.last.Unsaved, "Secret") && !strings.Contains(p.last.Unsaved, "Bribes by month") {
				t.Errorf("offered: %q", p.last.Unsaved)
			}
		})
	}
}

func TestTheServerHearsNothingOfWhatWasRefused(t *testing.T) {
	p := openPage(t)
	expect(t, p.save(`[4444216,[`+inString(34070425, chartRanges)+`,`+inString(addObject, chart)+`]]`, inString(addConditional, `["0",0,[]]`)), `[[14830763]]`)
	p.killHost()
	undo := []string{inString(27809648, `["77002","0"]`), inString(34076932, `["77001",3]`), inString(deleteConditional, `["0",0,[]]`)}
	expect(t, p.save(undo...), `[[14830763]]`)
	expect(t, p.noticeCodes(), "")
	// What someone else added can be deleted.
	expect(t, openPage(t).save(undo...), list(undo...))
}

func TestACellThatCannotBeSealedIsEmptiedAndOffered(t *testing.T) {
	long := strings.Repeat("x", sheetvalue.MaxText+1)
	for value, want := range map[string][2]string{
		`[2,"` + long + `"]`:                   {"cell-too-long", long},
		`[5,null,null,null,[7,1,[[2,"x y"]]]]`: {"result", "x y"},
		`[3,null,"4711"]`:                      {"result", "4711"},
	} {
		p := openPage(t)
		expect(t, p.save(setValue(value)), list(setCell(`[132274237,0,null]`, `[]`)))
		expect(t, p.noticeCodes()+p.last.Unsaved, want[0]+want[1])
	}
}

func TestUnknownPartsAreLeftOut(t *testing.T) {
	for _, command := range []string{
		setCell(`[{"2":1,"3":[2,"kept"],"77":"Secret words","78":4711,"Secret":1}]`, `[{"44":[[2,"Secret"]]}]`),
		setValue(`[2,"kept",4711,null,null,null,null,null,"Secret"]`),
		setCell(`[null,1,[2,"kept"],{"3":[3,null,4711],"03":[2,"Secret"]}]`, `[]`),
		`[21299578,["Secret",[null,"0",1,2,0,1,4711],[null,0,1,[null,2,"kept"]]],"Secret"]`,
		setCell(`[null,3,[2,"kept"],null,null,0]`, `[null,[[null,2,null,["Secret"],{"15":"Secret, it says!","90":4711}]]]`),
		`[4444216,[` + inString(999999999, `["Secret",4711]`) + `,[525000128,{"text":"Secret"}],` + setValue(`[2,"kept"]`) + `]]`,
		`[4444216,"Secret",[` + inString(274026342, `["0",1,[],[1,1,[1,null,null,null,[3,null,4711]]]]`) + `,` + setValue(`[2,"kept"]`) + `]]`,
	} {
		stored := openPage(t).save(command)
		expectHidden(t, stored, "Secret", "4711")
		if shown := openPage(t).receive(stored); !strings.Contains(shown, "kept") {
			t.Errorf("%s comes back as %s", command, shown)
		}
	}
	p := openPage(t)
	expectHidden(t, p.save(setCell(`[{"30":[[0,[{"5":[4711]}]]]}]`, `[]`)), "4711")
	expect(t, p.noticeCodes(), "left-out")
	p.save(inString(999999999, `["Secret words"]`))
	expect(t, p.noticeCodes()+" "+p.last.Dropped.Name+" "+p.last.Unsaved, "left-out command:type-999999999 Secret words")
}

func TestASaveStopsOnlyIfCellsWouldBeMisplaced(t *testing.T) {
	cells := inString(setCells, `[["0",0,2,0,2],[],null,[[null,1,[2,"a"]],[null,1,[3,null,7]],[null,1,[4,null,null,1]],[{"20":"note"}]]]`)
	for _, command := range []string{inString(24502104, `["Secret tab",0,1,0]`), `[21299578,"[[cut"]`, inString(setColumns, `[[]]`), `"text"`} {
		refusal := openPage(t).refusal(saveTraffic(0, list(command, cells)))
		if refusal.Allowable || refusal.Notice.Level != editor.Stopped || !strings.HasSuffix(refusal.Unsaved, "a\t7\nTRUE\nnote") {
			t.Errorf("%s gives %+v", command, refusal)
		}
	}
}

func TestARejectedSaveIsOfferedInClear(t *testing.T) {
	p := openPage(t)
	p.save(setValue(`[3,null,4711]`))
	expect(t, p.must(editor.Traffic{Kind: editor.Response, URL: testSheet + "/save", Status: 400}).Unsaved, "4711")
}

func TestSelections(t *testing.T) {
	p, cursor := openPage(t), inString(selection, `[[["0",1,2],[["0",1,2,2,3]]]]`)
	sent, _ := screen.ParseFields(p.must(post("/selection", "rev=1&selection="+url.QueryEscape(cursor))).Body)
	expect(t, sent.Get("selection"), cursor)
	for _, other := range []string{inString(selection, `[[["Secret",1,2]]]`), setValue(`[2,"Secret"]`)} {
		if refusal := p.refusal(post("/selection", "rev=1&selection="+url.QueryEscape(other))); refusal.Answer == nil {
			t.Errorf("%s is not answered", other)
		}
	}
}

func TestRunsStayInsideTheStoredText(t *testing.T) {
	text := strings.Repeat("a", 1000)
	token := firstCell(t, openPage(t).save(setValue(`[2,"`+text+`"]`))).child(cellValue).get(valueText)
	if len(token.Units()) <= len(text) || !cipher.LooksEncrypted(token.Units()) {
		t.Errorf("stored as %.100s", token)
	}
}
