package gsheets

import (
	"fmt"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/sheetvalue"
)

func (p *page) token(v sheetvalue.Value) string {
	token, _ := sheetvalue.Seal(p.env.Key, "", v)
	return token
}

var seven = sheetvalue.Value{Kind: sheetvalue.Number, Number: 7}

func TestAnUnknownPageDoesNotOpen(t *testing.T) {
	for _, body := range []string{
		`{"ended":false,"chunks":[]}`, `{"ended":true,"chunks":[null]}`, `{"ended":true,"chunks":[{"changes":{"revision":1}}]}`,
		`{"ended":true,"chunks":[{"changes":{"topsnapshot":[]}}]}`, `{"ended":true,"revision":1,"chunks":[[]]}`,
	} {
		p := newPage(t, 1)
		expect(t, p.refusal(editor.Traffic{Kind: editor.Load, URL: testSheet + "/edit", Body: body}).Notice.Code, "loader")
		expect(t, p.refusal(saveTraffic(0, list(setValue(`[2,"typed"]`)))).Unsaved, "typed")
	}
}

func TestTheKeyIsChecked(t *testing.T) {
	ours, theirs := openPage(t), newPage(t, 2)
	theirs.load("[]")
	own, other := ours.save(setValue(`[2,"a"]`)), theirs.save(setValue(`[2,"a"]`))
	for stored, want := range map[string]string{own: "false ", "[]": "false ", other: "true ", list(own, other): "false unopened"} {
		p := newPage(t, 1)
		p.load(stored)
		expect(t, fmt.Sprint(p.last.WrongKey, " ", p.noticeCodes()), want)
		expect(t, fmt.Sprint(p.last.Clear), "0")
	}
	expect(t, ours.receive(other), other)
	expect(t, ours.noticeCodes(), "unopened")
}

func TestCellsInClearAreReported(t *testing.T) {
	p := openPage(t)
	commands := list(setValue(`[2,"planted"]`), setValue(`[3,null,12.5]`), setCell(`[{"20":"note","24":"https://a.example"}]`, `[]`),
		inString(changeTab, `["0",[[[0,0,"Read me"]]]]`), inString(addTab, `[1,0,"8",[[[0,0,"Sheet2"]]],9,9]`))
	expect(t, p.receive(commands), commands)
	expect(t, strings.Join(p.last.ClearRuns, "|"), "planted|12.5|note|https://a.example|Read me")
}

func TestAResultOfTheServersIsNotShown(t *testing.T) {
	p := openPage(t)
	expect(t, p.receive(list(setCell(formulaCell, sumTables))), list(setCell(`[null,14,null,0,0,0,[2,"#ENCRYPTED"]]`, sumTables)))
	expect(t, p.noticeCodes(), "foreign-formula")
	for _, command := range []string{setCell(`[{"2":512,"21":0}]`, `[]`), inString(addObject, chart), inString(addConditional, `["0",0,[]]`)} {
		p.receive(list(command))
		expect(t, p.noticeCodes(), "foreign-formula")
	}
}

func TestTheEditorIsNotLeftWaitingToCalculate(t *testing.T) {
	none, some := inString(markStale, `[0,1,[]]`), inString(markStale, `[2,1,[[["0",0,5,0,5]]]]`)
	expect(t, newPage(t, 1).load(list(none, some)).String(), list(none, inString(markStale, fmt.Sprintf(nothingStale, 2))))
}

func TestAScriptDoesNotComeBackAsALink(t *testing.T) {
	p := openPage(t)
	for _, spelling := range []cipher.Spelling{cipher.AsURL, cipher.AsCompact} {
		script := p.env.Key.Seal(" javascript:steal()", spelling)
		expectHidden(t, p.receive(list(setCell(`[{"24":"`+script+`","27":[[0,"`+script+`"]]}]`, `[]`))), "steal")
	}
}

func TestAHeaderThatTheServerRepeatsOpensAsText(t *testing.T) {
	p, found := openPage(t), `["5",["0",0,9,0,2],9,[null,512,{"10":[null,null,null,[1,null,[["%s"],["%s"]]]]}]]`
	expect(t, p.receive(list(inString(34070425, fmt.Sprintf(found, p.token(textValue("Source")), p.token(seven))))),
		list(inString(34070425, fmt.Sprintf(found, "Source", "7"))))
}

func TestANameFromBeforeProtectionGoesBackAsItCame(t *testing.T) {
	p, remove := openPage(t), inString(34076932, `["Budget",0]`)
	expectHidden(t, p.save(remove), "Budget")
	p.receive(list(inString(34070425, `["Budget",["0",0,1,0,1],0,[]]`)))
	expect(t, p.save(remove), list(remove))
}

func TestColumnsOpenWithTheirTypes(t *testing.T) {
	p := openPage(t)
	stored := fmt.Sprintf(`[[2,1,2],[2,1,1],[12.5],["%s","%s","planted"]]`, p.token(textValue("a")), p.token(seven))
	shown := `[[3],[4],null,null,[[2,"a"],[{"1":3,"3":7}],[3,null,12.5],[2,"planted"]]]`
	const result, hidden = `[[1],[1],[4711]]`, `[[3],[1],null,null,[[2,"#ENCRYPTED"]]]`
	for _, form := range []string{
		`[[["0",0,4,0,1],[[0,[],null,[%s]],[4,[],null,[%s]]]]]`,
		`[null,[["0",0,4,0,1],null,1,1,[[2,[{"4":[null,[[{"15":[[],[%s]]}]]]}]],[6,[{"5":[[4],[%s]]}]]]]]`,
	} {
		expect(t, p.receive(list(inString(setColumns, fmt.Sprintf(form, stored, result)))), list(inString(setColumns, fmt.Sprintf(form, shown, hidden))))
		expect(t, fmt.Sprint(p.last.ClearRuns, p.noticeCodes()), "[12.5 planted]foreign-formula")
	}
}

func rowsFrame(command string) string {
	payload := `{"gridRange":[null,"0",100,200,0,26],"snapshot":[` + command + `]}`
	return fmt.Sprintf("%d&%s", rawjson.CountUnits(payload), payload)
}

func TestStreamedRowsOpenWhereverTheStreamIsCut(t *testing.T) {
	p := openPage(t)
	request := post("/streamrows?id="+testID+"&smv=9&rpwf=a", "snapshotAt=1&chunks=%5B%220%22%5D&firstChunkHighWatermark=100&cutoffBytesReturned=5242880"+
		"&cutoffRowsReturned=-1&rowsPerBatch=1000&snapshotType=decomposed&snapshotRevisionHmac="+testHMAC+"&preCalculateModel=false")
	if result := p.must(request); result.Rewritten || result.URL != "" || result.Watch != editor.WatchStream {
		t.Fatalf("the request gives %+v", result)
	}

	stream, want := guard+"0&", guard+"0&"
	for _, command := range []string{setValue(`[2,"a & 😀"]`), setValue(`[{"1":3,"3":7}]`)} {
		stream, want = stream+rowsFrame(parse(t, p.save(command)).At(0).String()), want+rowsFrame(command)
	}
	for _, step := range []int{1, 3, 50, len(stream)} {
		arrived, runes, shown, consumed, need := "", []rune(stream), "", 0, 1
		for len(runes) > 0 {
			n := min(step, len(runes))
			arrived, runes = arrived+string(runes[:n]), runes[n:]
			if _, rest, _ := rawjson.CutUnits(arrived, consumed); rawjson.CountUnits(rest) >= need {
				result := p.must(editor.Traffic{Kind: editor.Response, URL: request.URL, Stream: true, Body: rest})
				shown, consumed, need = shown+result.Body, consumed+result.Consumed, result.Need
			}
		}
		expect(t, shown, want)
	}
}

func TestFetchedRowsAndHistoryOpen(t *testing.T) {
	p, command := openPage(t), setValue(`[{"1":3,"3":7}]`)
	stored := parse(t, p.save(command)).At(0).String()
	if result := p.must(post("/fetchrows", `ranges={"1":[{"1":"0","2":100}]}&snapshotAt=1`)); result.Rewritten || result.Watch != editor.WatchWhole {
		t.Errorf("the request gives %+v", result)
	}
	for path, answer := range map[string]string{
		"/fetchrows":      `{"revision":1,"perGridRangeSnapshots":[{"snapshot":[%[1]s]}]}`,
		"/revisions/load": `{"chunkedSnapshot":[[%[1]s]],"changelog":[[%[1]s,1700000000000,"user",2,"b2",0]]}`,
	} {
		expect(t, p.must(editor.Traffic{Kind: editor.Response, URL: testSheet + path, Body: guard + fmt.Sprintf(answer, stored)}).Body, guard+fmt.Sprintf(answer, command))
	}
}

func TestRequestsCarryNoWords(t *testing.T) {
	p := openPage(t)
	p.env.Allowed = func(name string) bool { return strings.HasPrefix(name, "route:") }
	p.killHost()
	expect(t, p.must(post("/streamrows", `chunks=["Secret"]&snapshotRevisionHmac=Secret&ranges={"Secret":1}&snapshotAt=1`)).Body, "snapshotAt=1")
	for _, path := range []string{"/externaldata/fetchData", "/linkdetails", "/gviz/tq"} {
		if p.refusal(post(path, "q=Secret")).Answer == nil {
			t.Errorf("%s is not answered", path)
		}
	}
}

func TestAChangeAheadOfAGapOpensOnce(t *testing.T) {
	p, command := openPage(t), list(setValue(`[2,"early"]`))
	p.revision++
	expect(t, p.receive(openPage(t).save(setValue(`[2,"early"]`))), command)
	answer := p.must(editor.Traffic{Kind: editor.Response, URL: testSheet + "/delta", Body: guard + `{"mu":[[[14830763],1700000000000,"user",2,"b2",0]]}`})
	expect(t, parse(t, answer.Body[len(guard):]).Get("mu").At(1).At(0).At(1).String(), command)
	expect(t, fmt.Sprint(answer.Clear), "0")
}
