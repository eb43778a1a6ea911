package gslides

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func encrypted(env editor.Env, text string) string {
	return rawjson.FromUnits(env.Ledger.Encrypt(nil, rawjson.ToUnits(text)))
}

func TestLoaders(t *testing.T) {
	env := newEnv(t, alwaysWide)
	for _, shape := range []string{`[%s]`, `{"chunk":[%s]}`, `{"parts":[{"commands":[[20]]},{"commands":[%s]}],"revision":1}`} {
		p := &page{t: t, env: env, session: App.Open(testID, env), head: 1}
		result := p.must(loadTraffic(fmt.Sprintf(shape, addShape("i0", "p")) + "," + fmt.Sprintf(shape, insertion("i0", "null", 0, encrypted(env, "text")))))
		expect(t, parse(t, result.Body).At(1), fmt.Sprintf(shape, insertion("i0", "null", 0, "text")))
		p.roundTrip(insertion("i0", "null", 4, "s"))
		expect(t, p.texts(), "map[i0:texts]")
	}
	for _, chunk := range []string{
		`{"pieces":[[20]]}`, `{"parts":[{"pieces":[[20]]}]}`, `{"parts":"[[20]]"}`, `{"parts":[[[20]]]}`, `"[[20]]"`, `null`, `[{"ty":"is"}]`, `["[20]"]`,
	} {
		p := &page{t: t, env: env, session: App.Open(testID, env)}
		if refusal := p.refusal(loadTraffic(`[[20]],` + chunk)); refusal.Notice.Level != editor.Fatal {
			t.Errorf("%s: %+v", chunk, refusal)
		}
		expect(t, p.refusal(saveTraffic(1, "a", 1, insertion("i0", "null", 0, "typed"))).Unsaved, "typed")
	}
}

func TestASnapshotMayCutACell(t *testing.T) {
	env := newEnv(t, alwaysWide)
	units := env.Ledger.Encrypt(nil, rawjson.ToUnits("abc"))
	piece := func(from, to int) string { return insertion("i0", "null", from, rawjson.FromUnits(units[from:to])) }
	pieces := strings.Join([]string{addShape("i0", "p"), piece(0, 1), piece(1, 2), piece(2, cipher.CellUnits+1), piece(cipher.CellUnits+1, len(units))}, ",")
	// Google's reader takes no empty insertion.
	want := addShape("i0", "p") + `,[15,"i0",null,0,"a"],[20],[15,"i0",null,1,"b"],[15,"i0",null,2,"c"]`
	p, shown := openPage(t, env, pieces)
	expect(t, shown, "["+want+"]")
	expect(t, p.others(`[39,1,[4,[`+pieces+`]]]`), `[[39,1,[4,[`+want+`]]]]`)
}

func TestTextsGoWithWhatHoldsThem(t *testing.T) {
	start := []string{`[12,"m",0,2,[]]`, `[12,"l",0,1,[1,"m"]]`, `[12,"p1",1,0,[1,"m"]]`}
	for id, page := range []string{"p", "p", "p", "p:notes", "p1", "l", "m"} {
		start = append(start, addShape(fmt.Sprint("i", id), page), insertion(fmt.Sprint("i", id), "null", 0, fmt.Sprint(id)))
	}
	group := func(id, members string) string { return fmt.Sprintf(`[2,%q,%s,[1,0,0,1,0,0],"p"],`, id, members) }
	pair := group("i10", `["i0","i1"]`)
	for commands, left := range map[string]string{
		`[0,["i0","i4"]]`:                                   "12356",
		`[13,0,0,null,"p"]`:                                 "456",
		`[13,0,1,"m","l"]`:                                  "012346",
		`[13,0,2,null,"m"]`:                                 "01234",
		addShape("i0", "p"):                                 "123456",
		pair + `[0,["i10"]]`:                                "23456",
		pair + `[0,["i0"]]`:                                 "123456",
		pair + `[13,0,0,null,"p"]`:                          "456",
		pair + `[7,"i10"],[0,["i10"]]`:                      "0123456",
		pair + `[0,["i0"]],[0,["i10"]]`:                     "123456",
		pair + group("i11", `["i10","i2"]`) + `[0,["i11"]]`: "3456",
		pair + group("i11", `["i0","i2"]`) + `[0,["i11"]]`:  "0123456",
		pair + group("i11", `["i10","i2"]`) + `[0,["i10"]],[0,["i11"]]`: "23456",
		`[40,[4,[]]]`: "",
	} {
		p := openSlide(t, alwaysWide)
		p.roundTrip(start...)
		p.killHost(true)
		p.roundTrip(commands)
		var got string
		for id := range 7 {
			got += p.texts()[fmt.Sprint("i", id)]
		}
		if got != left {
			t.Errorf("%s leaves %s, not %s", commands, got, left)
		}
	}
}

func TestCellsFollowTheirLines(t *testing.T) {
	for commands, want := range map[string]string{
		`[23,T,1]`:                           "abc/---/def/ghi",
		`[25,T,0]`:                           "-abc/-def/-ghi",
		`[24,T,0]`:                           "def/ghi",
		`[26,T,1]`:                           "ac/df/gi",
		`[31,T,[0,0,2,2]],[24,T,0]`:          "aef/ghi",
		`[31,T,[0,0,2,2]],[24,T,1]`:          "abc/ghi",
		`[31,T,[0,0,2,2]],[26,T,0]`:          "ac/ef/hi",
		`[31,T,[0,0,1,2]],[24,T,0]`:          "def/ghi",
		`[31,T,[0,0,2,1]],[24,T,0],[24,T,0]`: "ghi",
		`[31,T,[0,0,2,1]],[23,T,1],[24,T,0],[24,T,0]`: "aef/ghi",
		`[31,T,[0,0,2,1]],[23,T,0],[24,T,1]`:          "---/aef/ghi",
		`[31,T,[1,0,2,1]],[24,T,0],[24,T,0]`:          "dhi",
		`[31,T,[0,0,2,2]],[32,T,[0,0,2,2]],[24,T,0]`:  "def/ghi",
	} {
		p := openSlide(t, alwaysWide)
		p.roundTrip(`[22,"` + table + `",[1,1,1],[1,1,1],[1,0,0,1,0,0],[],"p"]`)
		for i, letter := range "abcdefghi" {
			p.roundTrip(insertion(table, fmt.Sprintf("[%d,%d]", i/3, i%3), 0, string(letter)))
		}
		for _, command := range parse(t, "["+strings.ReplaceAll(commands, "T", `"`+table+`"`)+"]").Items {
			p.roundTrip(command.String())
			p.killHost(true)
		}
		wanted := map[string]string{}
		for row, line := range strings.Split(want, "/") {
			for column, letter := range line {
				if letter != '-' {
					wanted[place{row, column}.nameIn(table)] = string(letter)
				}
			}
		}
		if got := p.texts(); fmt.Sprint(got) != fmt.Sprint(wanted) {
			t.Errorf("%s gives %v, not %s", commands, got, want)
		}
	}
}

func TestEditsOfADeletedPageDoNoHarm(t *testing.T) {
	p := openSlide(t, alwaysWide)
	p.roundTrip(insertion("i0", "null", 0, "some text"), `[13,0,0,null,"p"]`)
	for _, at := range []int{2, 9} {
		expect(t, p.others(insertion("i0", "null", at*cipher.CellUnits, encrypted(p.env, "late"))).At(0).At(4).Text(), "late")
	}
	if stored, _ := p.commit(insertion("i0", "null", 200, "secret")); strings.Contains(stored.String(), "secret") {
		t.Errorf("in clear: %s", stored)
	}
	p.roundTrip(`[12,"p",0,0,[]]`, addShape("i0", "p"), insertion("i0", "null", 0, "back"), insertion("i0", "null", 4, "!"))
	expect(t, p.texts(), "map[i0:back!]")
}

func TestATornCellIsShownAndPadded(t *testing.T) {
	const w = cipher.CellUnits
	p := openSlide(t, alwaysWide)
	p.roundTrip(insertion("i0", "null", 0, "abc"))
	expect(t, p.others(fmt.Sprintf(`[16,"i0",null,%d,%d]`, w+2, 2*w)), `[[4,[[16,"i0",null,1,2],[15,"i0",null,1,"`+"\ufffd"+`"]]]]`)
	stored, _ := p.commit(insertion("i0", "null", 2, "x"))
	expect(t, len(stored.At(0).At(1).Items), "2")
	expect(t, p.texts(), "map[i0:a\ufffdxc]")
}

func TestAnEditThatMeetsATornCellStopsSaving(t *testing.T) {
	const w = cipher.CellUnits
	p := openSlide(t, alwaysWide)
	p.roundTrip(`[22,"`+table+`",[1],[1],[1,0,0,1,0,0],[],"p"]`, insertion(table, "[0,0]", 0, "abc"))
	ours := p.save(2, "a", 2, insertion(table, "[0,0]", 2, "x"))
	p.others(fmt.Sprintf(`[16,%q,[0,0],%d,%d]`, table, w+2, 2*w+1))
	// The cell has another name by the time that ours lands.
	p.others(`[23,"` + table + `",0]`)
	p.receive(parse(t, "["+insertion(table, "[1,0]", w+2, ours.At(0).At(4).Text())+"]"), 5, "a", 2)
	if !p.engine().IsLost() {
		t.Error("saving goes on")
	}
}

func TestUnknownCommandsComingIn(t *testing.T) {
	for command, stops := range map[string]bool{
		`[77,"i0",[1,2,3]]`: false, `[77,{"a":1}]`: false, `[77,"i0",null,0,3]`: true, `[11,1,true]`: true, `[23,"i0",null]`: true, `[16,"i0",null,0,99]`: true,
	} {
		for _, narrow := range []int{alwaysNarrow, alwaysWide} {
			p := openSlide(t, narrow)
			p.roundTrip(insertion("i0", "null", 0, "abc"))
			p.must(editor.Traffic{Kind: editor.Response, URL: testDeck + "/delta", Body: guard + `{"mu":[[` + command + `,1,"user",3,"b",1]]}`})
			if _, err := p.handle(saveTraffic(3, "a", 2, insertion("i0", "null", 3, "d"))); (err != nil) != (stops && narrow == alwaysWide) {
				t.Errorf("after %s, with %d narrow: %v", command, narrow, err)
			}
		}
	}
}

func TestTheChannelsOwnMessagesAreNoCommands(t *testing.T) {
	p := openSlide(t, alwaysWide)
	p.roundTrip(insertion("i0", "null", 0, "abc"))
	for number := range 61 {
		for _, message := range []string{`[%d,["noop"]]`, `[%d,["c","0123ABCD",null,8]]`, `[%d,[16,1700000000,{"users":[]}]]`, `[%d,%[1]d]`} {
			expect(t, p.stream(fmt.Sprintf(message, number)), fmt.Sprintf(message, number))
		}
	}
	p.roundTrip(insertion("i0", "null", 3, "d"))
	expect(t, p.texts(), "map[i0:abcd]")
}

func TestWhatComesInClearIsReported(t *testing.T) {
	p := openSlide(t, alwaysWide)
	p.others(insertion("i0", "null", 0, "one\n\ue904") + `,[44,"i0",null,"two"],[5,["i0"],[],[33,"three",34,"Lato"]],[17,"i0",null,0,1,[],[8,"four"]],` +
		`[12,"m",0,2,[0,["Simple Light",[]]]]`)
	expect(t, p.last.ClearRuns, "[one two three four]")
}

func TestAScriptAddressStaysSealed(t *testing.T) {
	p := openSlide(t, alwaysWide)
	_, back := p.commit(`[17,"i0",null,0,1,[],[8," java\tscript:run()"]],[5,["i0"],[],[72,"javascript:run()",39,"data:text/html,run()"]]`)
	if strings.Contains(back.String(), "run()") {
		t.Errorf("opened: %s", back)
	}
}

func TestAKeystrokeCostsTheSameInALargeDeck(t *testing.T) {
	bytes := func(shapes int) int64 {
		env := newEnv(t, alwaysWide)
		commands := make([]string, shapes)
		for i := range commands {
			id := fmt.Sprint("i", i)
			commands[i] = addShape(id, fmt.Sprint("p", i/10)) + "," + insertion(id, "null", 0, encrypted(env, "text"))
		}
		p, _ := openPage(t, env, strings.Join(commands, ","))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for range 50 {
			p.roundTrip(insertion("i0", "null", 2, "x"))
		}
		runtime.ReadMemStats(&after)
		return int64(after.TotalAlloc - before.TotalAlloc)
	}
	if small, large := bytes(5), bytes(5000); large > 2*small {
		t.Errorf("%d bytes are allocated among 5 shapes, and %d among 5,000", small, large)
	}
}
