package gdocs

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/standin/ot"
)

func frame(payload string) string { return fmt.Sprintf("%d\n%s", rawjson.CountUnits(payload), payload) }

func streamTraffic(body string) editor.Traffic {
	return editor.Traffic{Kind: editor.Response, URL: "https://0.docs.google.com/document/u/1/d/" + testID + "/bind", Body: body, Stream: true}
}

func TestTheBindStreamInPiecesOfAnySize(t *testing.T) {
	env := newEnv(t, sealed)
	edit := func(text string) string {
		return frame(`[[2,[0,1,{"c":[` + rowOf(insertion(1, text), 2, "other", 0) + `],"by":"😀"}]]]`)
	}
	stream := []rune(frame(`[[1,["noop"]]]`) + edit(newPage(t, env).encrypt("a\"😀")) + frame("not JSON"))
	want := frame(`[[1,["noop"]]]`) + edit("a\"😀") + frame("not JSON")
	for size := 1; size < len(stream); size += 7 {
		p, got, rest, need, asked := openPage(t, env, ""), "", "", 1, 0
		for at := 0; at < len(stream); at += size {
			if rest += string(stream[at:min(at+size, len(stream))]); rawjson.CountUnits(rest) < need {
				continue
			}
			result := p.must(streamTraffic(rest))
			_, rest, _ = rawjson.CutUnits(rest, result.Consumed)
			got, need, asked = got+result.Body, result.Need, asked+1
		}
		if got != want || rest != "" || asked > 15 {
			t.Fatalf("in pieces of %d, asking %d times: %q", size, asked, got)
		}
	}
}

func FuzzBind(f *testing.F) {
	env := newEnv(f, cipher.Default)
	cell := newPage(f, env).encrypt("字")
	for _, payload := range []string{`[[1,["noop"]]]`, `[[2,[10,1,{"selection":[{"ty":"mc","cl":{"si":2}}]}]]]`,
		`[` + rowOf(deletion(3, 4), 2, "a", 0) + `,` + rowOf(insertion(2, cell), 9, "a", 1) + `]`, `{"chunkedSnapshot":[[` + insertion(1, cell[:3]) + `]]}`} {
		f.Add(frame(payload)+"12\n[[", payload)
	}
	f.Fuzz(func(t *testing.T, stream, payload string) {
		for _, body := range []string{stream, frame(payload)} {
			p := openPage(t, env, "a字b")
			result, err := p.handle(streamTraffic(strings.ToValidUTF8(body, "?")))
			if err != nil {
				continue
			}
			for rest := result.Body; rest != ""; {
				header, after, _ := strings.Cut(rest, "\n")
				length, err := strconv.Atoi(header)
				var whole bool
				if _, rest, whole = rawjson.CutUnits(after, length); err != nil || !whole {
					t.Fatalf("the editor got %q", result.Body)
				}
			}
			p.killHost()
		}
	})
}

func TestChunksCutInsideACell(t *testing.T) {
	for _, params := range []cipher.Params{cipher.Default, sealed} {
		env := newEnv(t, params)
		stored := build(t, openPage(t, env, "").save(1, "s", 0, ownChunk)).Snapshot()
		want := string(ot.MarshalCommands(build(t, parse(t, ownChunk)).Snapshot()))
		for size := 1; size <= 9; size++ {
			var chunks []string
			for _, chunk := range ot.Chunks(stored, size) {
				chunks = append(chunks, string(ot.MarshalCommands(chunk)))
			}
			loaded := rawjson.NewArray()
			for _, chunk := range newPage(t, env).load(2, chunks...).Items {
				loaded.Items = append(loaded.Items, chunk.Items...)
			}
			if got := string(ot.MarshalCommands(build(t, loaded).Snapshot())); got != want || strings.Contains(loaded.String(), `"ds"`) {
				t.Fatalf("%s in chunks of %d:\n%s\nwant\n%s", params.Scheme, size, got, want)
			}
		}
	}
}

func TestPagesThatDoNotOpen(t *testing.T) {
	for body, code := range map[string]string{
		`{"revision":1,"ended":true,"chunks":[],"storage":["docs-oiouid"]}`: "offline",
		`{"revision":1,"ended":true,"chunks":[],"controlled":true}`:         "offline",
		`{"ended":false,"chunks":[]}`:                                       "loader",
		`{"revision":1,"ended":true,"chunks":["text"]}`:                     "loader",
		`{"ended":true,"chunks":[[]]}`:                                      "loader",
	} {
		p := newPage(t, newEnv(t, sealed))
		if notice := p.refusal(editor.Traffic{Kind: editor.Load, URL: testDoc + "/edit", Body: body}).Notice; notice.Code != code {
			t.Errorf("%s: %s", body, notice.Code)
		}
		p.refusal(saveTraffic(1, "s", 0, "["+insertion(1, secret)+"]"))
	}
}

func TestTextInClearStaysReadableAndIsCountedOnce(t *testing.T) {
	p := newPage(t, newEnv(t, cipher.Default))
	expect(t, p.load(1, "["+insertion(1, "old\n"+p.encrypt("new"))+"]"), "[["+insertion(1, "old\nnew")+"]]")
	for range 2 {
		expect(t, p.receive(rowOf(insertion(1, "hi"), 2, "other", 0)).At(0).At(0), insertion(1, "hi"))
	}
	if p.inClear != 5 {
		t.Errorf("%d characters in clear, want 5", p.inClear)
	}
}

func TestWithoutWideCellsNothingStopsASave(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "text")
	const unknownCommand = `{"ty":"zap","si":2,"n":12345678901234567890}`
	expect(t, p.receive(rowOf(unknownCommand, 2, "other", 0)).At(0).At(0), unknownCommand)
	expect(t, p.receive(rowOf(insertion(500, p.encrypt("far")), 40, "other", 1)).At(0).At(0), insertion(500, "far"))
	expect(t, p.save(7000, "s", 0, "["+deletion(900, 901)+"]"), "["+deletion(900, 901)+"]")
}

func TestWithWideCellsNothingIsGuessed(t *testing.T) {
	for name, row := range map[string]string{
		"an unknown command": rowOf(`{"ty":"zap","spi":2}`, 2, "other", 0),
		"past the end":       rowOf(deletion(90, 91), 2, "other", 0),
		"no revision":        deletion(1, 4),
	} {
		p := openPage(t, newEnv(t, sealed), "text")
		p.receive(row)
		if len(p.notices) != 1 || p.notices[0] != editor.UnmappableNotice {
			t.Errorf("%s: notices %v", name, p.notices)
		}
		p.killHost()
		if refusal := p.refusal(saveTraffic(1, "s", 0, "["+insertion(1, secret)+"]")); refusal.Unsaved != secret {
			t.Errorf("%s: %+v", name, refusal)
		}
	}

	p := openPage(t, newEnv(t, sealed), "text")
	p.save(1, "s", 0, "["+insertion(1, "a")+"]")
	p.refusal(saveTraffic(1, "s", 1, "["+insertion(2, "b")+"]"))
}

func TestAnUnknownCommandWithoutPositionsBlocksNothing(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "text")
	for i, command := range []string{`{"ty":"zap","n":2,"d":[[1],[0]]}`, `{"ty":"nm","nmr":["dted","kix.d"],"nmc":{"si":1}}`} {
		expect(t, p.receive(rowOf(command, i+2, "other", i)).At(0).At(0), command)
	}
	expect(t, p.save(3, "s", 0, "["+deletion(2, 2)+"]"), "["+deletion(5, 8)+"]")
}

func TestAnUnknownCommandInTheSnapshotIsNotMendedByReloading(t *testing.T) {
	p := newPage(t, newEnv(t, sealed))
	p.load(1, "["+insertion(1, p.encrypt("a"))+`,{"ty":"zap","si":1}]`)
	if notice := p.refusal(saveTraffic(1, "s", 0, "["+insertion(1, "b")+"]")).Notice; notice.Title != "Inkveil can show this document, but not save it" {
		t.Errorf("told %v", notice)
	}
}

func TestTheFirstWideCellMayBeOnAStaleRevision(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "a text of some length")
	p.receive(rowOf(deletion(2, 21), 2, "other", 0), `{"ty":"mc","cl":{"si":1}}`)
	expect(t, p.save(1, "s", 0, "["+insertion(1, "字")+","+deletion(22, 22)+"]").At(1), deletion(25, 25))
	p.receive(`{"ty":"mc","cl":[1,2]}`)
	if len(p.notices) > 0 {
		t.Errorf("told %v", p.notices)
	}
}

func TestLargePastesDoNotPileUp(t *testing.T) {
	p := openPage(t, newEnv(t, narrow), "")
	paste := insertion(1, p.encrypt(strings.Repeat("x", 1_000_000)))
	for i := range 12 {
		p.receive(rowOf(paste, 2*i+2, "other", 0), rowOf(deletion(1, 1_000_000), 2*i+3, "other", 0))
	}
	if size := len(p.checkpoint()); size > engine.MaxWindowBytes+len(paste)+1000 {
		t.Errorf("a checkpoint of an empty document takes %d bytes", size)
	}
}

func TestTheEditorFillsAGap(t *testing.T) {
	second, third, fourth := rowOf(deletion(1, 4), 2, "other", 0), rowOf(deletion(5, 8), 3, "other", 1), rowOf(deletion(5, 8), 4, "other", 2)
	want := "[" + rowOf(deletion(1, 1), 2, "other", 0) + "," + rowOf(deletion(2, 2), 3, "other", 1) + "," + rowOf(deletion(2, 2), 4, "other", 2) + "]"
	for _, answer := range [][]string{{second}, {second, third}} {
		p := openPage(t, newEnv(t, sealed), "a text")
		expect(t, p.stream(0, `{"c":[`+third+","+fourth+`],"t":"new"}`).Get("c").At(0), rowOf(`{"ty":"null"}`, 3, "other", 1))
		if notice := p.refusal(saveTraffic(4, "s", 0, "["+deletion(2, 2)+"]")).Notice; notice.Code != "behind" {
			t.Errorf("a save on a revision that nobody has: %v", notice)
		}
		if len(answer) == 2 {
			p.journal = []editor.Traffic{{Kind: editor.Memo, Body: p.checkpoint()}}
		}
		p.killHost()
		expect(t, p.catchUp(2, answer...), `{"mu":`+want+`,"a":"new"}`)
		p.killHost()
		expect(t, p.save(4, "s", 0, "["+deletion(2, 2)+"]"), "["+deletion(5, 8)+"]")
		expect(t, p.catchUp(5).Get("mu"), "[]")
		if len(p.notices) > 0 {
			t.Errorf("told %v", p.notices)
		}
	}
}

func TestARepairInATabIsWrappedCommandByCommand(t *testing.T) {
	inTab := func(command string) string { return `{"ty":"nm","nmr":["ksm","t.x"],"nmc":` + command + `}` }
	p := newPage(t, newEnv(t, cipher.Default))
	p.load(1, "["+inTab(insertion(1, p.encrypt("a字\nend")))+"]")
	torn := p.receive(rowOf(inTab(deletion(4, 5)), 2, "other", 0)).At(0).At(0)
	expect(t, torn, `{"ty":"mlti","mts":[`+inTab(deletion(2, 2))+","+inTab(insertion(2, "\uFFFD"))+`]}`)
	typed := p.save(2, "s", 0, "["+inTab(insertion(3, "x"))+"]").At(0)
	if members := typed.Get("mts").List(); len(members) != 2 || members[0].Get("nmc").Get("s") == nil || members[1].Get("nmc").Get("s") == nil {
		t.Errorf("sent %s", typed)
	}
	expect(t, p.receive(rowOf(typed.String(), 3, "s", 0)).At(0).At(0), `{"ty":"mlti","mts":[{"ty":"null"},`+inTab(insertion(3, "x"))+`]}`)
}

func TestTheLayoutOfTabsAndSegments(t *testing.T) {
	inTab := func(tab, command string) string {
		return `{"ty":"nm","nmr":["ksm","` + tab + `"],"nmc":` + command + `}`
	}
	p := openPage(t, newEnv(t, sealed), "ab")
	for i, step := range [][2]string{
		{insertion(4, "\x03\n"), insertion(10, "\x03\n")},
		{inTab("", insertion(5, "\t")), inTab("", insertion(11, "\t"))},
		{inTab("t.0", deletion(4, 6)), inTab("t.0", deletion(10, 12))},
		{`{"ty":"te","id":"kix.a","spi":-1}`, `{"ty":"te","id":"kix.a","spi":-1}`},
		{`{"ty":"mch","d":[[1],[0]]}`, `{"ty":"mch","d":[[1],[0]]}`},
		{`{"ty":"dc","d":["",[1],0]}`, `{"ty":"dc","d":["",[1],0]}`},
		{insertion(2, "\x03\n"), insertion(2, "\x03\n")},
	} {
		stored := p.save(i+1, "s", i, "["+step[0]+"]").At(0)
		expect(t, stored, step[1])
		expect(t, p.receive(rowOf(stored.String(), i+2, "s", i)).At(0).At(0), step[0])
	}
}

func TestACheckpointOfTheFirstReleaseIsRead(t *testing.T) {
	p := newPage(t, newEnv(t, sealed))
	p.must(editor.Traffic{Kind: editor.Memo, Body: `{"revision":1,"tabs":{"t.0":"` + p.encrypt("ab") + `"},"window":1024,"wide":1,"rows":[]}`})
	expect(t, p.save(1, "s", 0, "["+insertion(4, "\x03\n")+"]"), "["+insertion(10, "\x03\n")+"]")
}

func TestSomeoneWithoutTheKeyDeletesPartOfACell(t *testing.T) {
	p := openPage(t, newEnv(t, cipher.Default), "a字\nend of text")
	torn := p.receive(rowOf(deletion(4, 5), 2, "other", 0)).At(0).At(0)
	expect(t, torn, `{"ty":"mlti","mts":[`+deletion(2, 2)+","+insertion(2, "\uFFFD")+`]}`)

	// What is typed behind the short cell is not swallowed by it, and a far edit in flight merges.
	typed := p.save(2, "s", 0, "["+insertion(3, "xyz")+"]").At(0)
	echo := p.receive(rowOf(typed.String(), 3, "s", 0)).At(0).At(0)
	expect(t, echo, `{"ty":"mlti","mts":[{"ty":"null"},`+insertion(3, "xyz")+`]}`)
	p.save(3, "s", 1, "["+deletion(17, 17)+"]")
	p.receive(rowOf(deletion(3, 3), 4, "other", 1), rowOf(deletion(19, 19), 5, "s", 1))
	if len(p.notices) > 0 {
		t.Errorf("told %v", p.notices)
	}
}

func TestAnEditInFlightOnATornCellStopsSaving(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "abc")
	expect(t, p.save(1, "s", 0, "["+deletion(2, 2)+"]"), "["+deletion(5, 8)+"]")
	p.receive(rowOf(deletion(7, 8), 2, "other", 0), rowOf(deletion(5, 6), 3, "s", 0))
	if notice := p.refusal(saveTraffic(3, "s", 1, "["+insertion(1, "x")+"]")).Notice; *notice != editor.UnmappableNotice {
		t.Errorf("told %v", notice)
	}
}

func TestCursorsAreMappedAtTheirRevision(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "abc")
	p.receive(rowOf(insertion(1, "\n\n\n"), 2, "other", 0))
	const cursor = `{"ty":"s","ts":{"nmc":{"ty":"mc","cl":{"loc_type":0,"si":%[2]d,"aps":false},"al":{"loc_type":2,"pi":%[1]d},` +
		`"sr":[[%[1]d,%[3]d]],"csr":[%[1]d,%[3]d],"asr":null,"osr":[[%[1]d,%[3]d]]},"nmr":["ksm",""]}}`
	shown, stored := fmt.Sprintf(cursor, 2, 3, 3), fmt.Sprintf(cursor, 5, 9, 12)
	sent, _ := url.ParseQuery(p.must(post("/selection", "rev=1&selection="+url.QueryEscape(shown))).Body)
	if sent.Get("selection") != stored {
		t.Errorf("sent %s", sent.Get("selection"))
	}
	if refusal := p.refusal(post("/selection", "rev=9&selection="+url.QueryEscape(shown))); *refusal.Answer != contented {
		t.Errorf("a cursor on a revision that is not held: %+v", refusal)
	}

	message := func(cursor string, revision int) string {
		return `[3,[10,1,{"selection":` + rowOf(cursor, revision, "other", 0) + `}]]`
	}
	change := func(command string) string { return `[4,[0,2,{"c":[` + rowOf(command, 3, "other", 1) + `]}]]` }
	const nothing = `{"ty":"s","ts":null}`
	got := p.must(streamTraffic(frame("[" + message(stored, 1) + "," + message(stored, 9) + "," +
		message(`{"ty":"mc","sr":[3]}`, 1) + "," + change(deletion(4, 7)) + "]"))).Body
	if got != frame("["+message(shown, 1)+","+message(nothing, 9)+","+message(nothing, 1)+","+change(deletion(4, 4))+"]") {
		t.Errorf("received %s", got)
	}
}

func TestACursorThatCannotGoDoesNotHoldUpItsSave(t *testing.T) {
	save := saveTraffic(1, "s", 0, "["+insertion(1, "a")+"]")
	for _, selection := range []string{`{"ty":"mc","sr":[1]}`, insertion(1, secret), `{"ty":"zap","si":1}`, secret} {
		withCursor := save
		withCursor.Body += "&selection=" + url.QueryEscape(selection)
		if result := openPage(t, newEnv(t, sealed), "x").must(withCursor); !result.Saved || strings.Contains(result.Body, "selection") {
			t.Errorf("%s: %+v", selection, result)
		}
	}
}

func TestACheckpointStandsForTheJournal(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "ab")
	const revisions = 9000
	for i := range revisions {
		command := []string{insertion(5, p.encrypt("x")), deletion(5, 8)}[i%2]
		p.receive(rowOf(command, i+2, "other", i))
	}
	if len(p.journal) > revisions/2 || p.journal[0].Kind != editor.Memo {
		t.Fatalf("the journal has %d entries", len(p.journal))
	}
	sent := p.save(revisions, "s", 0, "["+insertion(4, secret)+"]")
	expect(t, sent.At(0).Get("ibi"), "13")
	p.killHost()
	expect(t, p.save(revisions, "s", 0, "["+insertion(4, secret)+"]"), sent.String())

	p.journal = []editor.Traffic{{Kind: editor.Memo, Body: p.checkpoint()}}
	p.killHost()
	expect(t, p.save(revisions, "s", 0, "["+insertion(4, secret)+"]"), sent.String())
	if strings.Contains(p.journal[0].Body, secret) {
		t.Error("the checkpoint has plaintext")
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, params := range []cipher.Params{cipher.Default, sealed} {
		b.Run(string(params.Scheme), func(b *testing.B) {
			env := newEnv(b, params)
			load := loadTraffic(1, "["+insertion(1, newPage(b, env).encrypt(strings.Repeat("some words\n", 20_000)))+"]")
			b.SetBytes(int64(len(load.Body)))
			for b.Loop() {
				newPage(b, env).must(load)
			}
		})
	}
}
