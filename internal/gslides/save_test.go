package gslides

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
)

// everyCommand has one of each type that a page can send. Each text in it says "secret".
var everyCommand = []string{
	`[1,[365760,205740],[274320,365760]]`,
	`[45,[],[0,"en",3,"secret deck",4,[[0,102870,"#747775"]]],[4,["insert",0,[[1,5,[null,3]]]]]]`,
	`[12,"secret-theme",0,2,[0,["secret colours",["#000000","#FFFFFF80"]],4,"secret-theme",5,"secret name"]]`,
	`[12,"p2",0,1,[1,"secret-theme",2,"secret layout"]]`,
	`[12,"secret_slide",1,0,[1,"secret-theme",2,"TITLE_AND_BODY_1"]]`,
	`[18,["secret_slide"],[3],[2,"secret layout",7,"secret name"],[]]`,
	`[14,1,0,0]`,
	`[9,[],[14,1,15,[null,2],49,"s-blob-v1-IMAGE-Xy3_kQ9vT0w"],"p",[]]`,
	`[43,[],[1,1000,0,0],"p",[]]`,
	`[3,"secret_notes",108,[1,0,0,1,0,0],[55,1,54,1],"secret_slide:notes"]`,
	`[15,"secret_notes",null,0,"a secret 😀\nsecret\u000b\ue904"]`,
	`[3,"i1",2,[1.5,0,0,1,0,-1e3],[33,"data: secret art",34,"Lato",72,"https://example.org/secret",39,"https://example.org/secret.png"],"p"]`,
	`[3,"i2",153,[1,0,0,1,0,0],[51,["secret_notes",2],52,["",0],12,[[1,1,[0,2],[0,0],[],0]],58,"secret"],"p"]`,
	`[5,["i1","i2"],[15],[33,"secret",163,0.9,200,1],[61,["set",null,[["#000000",0]]]]]`,
	`[44,"i1","secret title","javascript: a secret guide"]`,
	`[44,"i1",null,""]`,
	`[6,"i1",[1,0,0,1,5,5]]`, `[8,["i1"],1,"p"]`, `[19,["i2"],6]`,
	`[52,"i2",0,null,true,["insert",1,[[1,[5,5],[],false]]]]`,
	`[2,"i3",["i1","i2"],[1,0,0,1,0,0],"p"]`, `[7,"i3"]`,
	`[35,"i1",0,[0,1,3,1000],"p"]`, `[38,[0],[],[3,500],"p"]`, `[37,0,0,"p"]`, `[36,0,"p"]`,
	`[58,"i4",[49,"secret clip"]]`, `[60,"i4",[],[120,5]]`, `[59,"i4"]`,
	`[15,"i0",null,0,"secret link"]`,
	`[17,"i0",null,0,6,[1],[8,"https://example.org/secret",5,"secret’s font",4,"#FF0000",40,"'secret' y"],[49,["insert",0,["kix.abc123def456"]]],1]`,
	`[41,"i0",null,"kix.abc123def456",[0,[36,"secret %0",37,"●"],[],1,[],[17]]]`,
	`[42,"i0",null,"kix.abc123def456",0,[17],[36,"secret %0."]]`,
	`[47,"i0",null,"kix.abc123def456"]`,
	`[54,"i0",null,"person","kix.abc123def457",{"per_n":"secret","per_x":{"a_b":[1,true]}}]`,
	`[56,"i0",null,"kix.abc123def457",3]`,
	`[57,"i0",null,"person","kix.abc123def457",{"per_n":"secret"}]`,
	`[55,"i0",null,"person","kix.abc123def457"]`,
	`[16,"i0",null,6,11]`,
	`[22,"` + table + `",[1,1],[1,1],[1,0,0,1,0,0],[64,[[[5,"secret’s font"],[15,"#FFFFFF"],[],[],[],[],[],[19,[null,1]]]]],"p"]`,
	`[49,"` + table + `",[1,1],"secret cell\n",["kix.abc123def456",[0,[36,"secret %0"]]],[0,[0,1],[],7,[8,"https://secret.example"],[]]]`,
	`[23,"` + table + `",0]`, `[25,"` + table + `",0]`, `[31,"` + table + `",[0,0,2,2]]`, `[32,"` + table + `",[0,0,2,2]]`,
	`[24,"` + table + `",0]`, `[26,"` + table + `",0]`, `[27,"` + table + `",[0,5]]`, `[28,"` + table + `",[0,5]]`,
	`[29,"` + table + `",[0,0,1,1],[],[15,"#FFFFFF"]]`, `[30,"` + table + `",[0,0,1,1],[22,381]]`,
	`[21,3,true,[4,[[15,"` + table + `",[1,1],11,"secret"]]]]`,
	`[46,[16,"i0",null,[0,3,0,0],[[1,2]]],[9]]`,
	`[48,2]`, `[50,[1,2]]`, `[51,""]`, `[53,null]`, `[20]`,
	`[0,["i1"]]`, `[13,1,0,null,"secret_slide"]`,
	`[39,2,[4,[` + addShape("i0", "p") + `,[15,"i0",null,0,"old secret"]]]]`,
	`[40,[4,[` + addShape("i0", "p") + `,[15,"i0",null,0,"new secret"],[17,"i0",null,4,11,[],[0,1]]]]]`,
}

func TestEveryCommandGoesOutAndBack(t *testing.T) {
	covered := map[int]bool{11: true}
	for _, narrow := range []int{alwaysNarrow, alwaysWide, 9} {
		p := openSlide(t, narrow)
		for _, command := range everyCommand {
			if stored := p.roundTrip(command).String(); strings.Contains(stored, "secret") {
				t.Errorf("in clear: %s", stored)
			}
			for _, s := range flatten(parse(t, command)) {
				ty, _ := s.At(0).Int()
				covered[ty] = true
			}
		}
		expect(t, p.texts(), "map[i0:new secret]")
	}
	for ty := range commandTable {
		if !covered[ty] {
			t.Errorf("no test sends type %d", ty)
		}
	}
}

func TestPositionsCountStoredUnits(t *testing.T) {
	const w = cipher.CellUnits
	p := openSlide(t, 2)
	stored := p.roundTrip(insertion("i0", "null", 0, "abcd\nef"), `[17,"i0",null,1,3,[],[0,1]]`, `[17,"i0",null,5,8,[],[0,1]]`,
		`[56,"i0",null,"kix.abc123def457",3]`, `[16,"i0",null,3,6]`, `[49,"i0",null,"gh\n",[],[0,[],[],1,[],[],2,[],[]]]`)
	expect(t, stored.At(1), fmt.Sprintf(`[17,"i0",null,1,%d,[],[0,1]]`, 2+w))
	expect(t, stored.At(2), fmt.Sprintf(`[17,"i0",null,%d,%d,[],[0,1]]`, 3+2*w, 4+4*w))
	expect(t, stored.At(3).At(4), fmt.Sprint(2+w))
	expect(t, stored.At(4), fmt.Sprintf(`[16,"i0",null,%d,%d]`, 2+w, 3+3*w))
	expect(t, stored.At(5).At(5), fmt.Sprintf(`[0,[],[],%d,[],[],%d,[],[]]`, w, 2*w))
}

func TestSealedIdsKeepTheirForm(t *testing.T) {
	p, _ := openPage(t, newEnv(t, alwaysWide), `[12,"intro",0,0,[]],`+addShape("my_box", "intro:notes"))
	stored := p.roundTrip(insertion("my_box", "null", 0, "\n"), addShape("i1", "intro:notes"), `[12,"outro",1,0,[]]`, addShape("i2", "outro:notes"))
	// The server has the first two already.
	expect(t, stored.At(0).At(1).Text()+" "+stored.At(1).At(5).Text(), "my_box intro:notes")
	expect(t, stored.At(3).At(5).Text(), stored.At(2).At(1).Text()+":notes")
}

func TestWhatIsUnknownIsLeftOut(t *testing.T) {
	for _, c := range []struct{ command, sent, leftOut string }{
		{`[5,["i0"],[],[14,1,300,"two words",301,[104,105],15,"red"]]`, `[5,["i0"],[],[14,1]]`, "field:shape-300 field:shape-301 field:shape-15"},
		{`[17,"i0",null,0,1,[],[0,1,"word",1,7]]`, `[17,"i0",null,0,1,[],[0,1]]`, "field:text"},
		{`[17,"i0",null,0,1,[],[99,"word"],[],1]`, ``, "field:text-99"},
		{`[17,"i0",null,0,1,[],[0,1],[99,["insert",0,["word"]]]]`, `[17,"i0",null,0,1,[],[0,1],[]]`, "field:text-99"},
		{`[16,"i0",null,0,0,"word",7]`, `[16,"i0",null,0,0]`, "field:deleteText-5 field:deleteText-6"},
		{`[6,"i0",["word"]]`, ``, "field:transform"},
		{`[77,"i0",["word"]]`, ``, "command:type77"},
		{`[4,[[77],[20]]]`, `[4,[[20]]]`, "command:type77"},
		{`[21,1,true,[77]]`, ``, "command:type77"},
		{`[54,"i0",null,"date","kix.abc123def457",{"word":1,"d_t":1700000000}]`, `[54,"i0",null,"date","kix.abc123def457",{}]`, "field:word field:d_t"},
		// What the editor works out for itself goes without a word.
		{`[17,"i0",null,0,1,[34],[63,"word",35,["word"]]]`, ``, ""},
	} {
		p := openSlide(t, alwaysWide)
		stored, back := p.commit(insertion("i0", "null", 0, "text") + "," + c.command)
		expect(t, back.At(0), insertion("i0", "null", 0, "text"))
		if stored.Items = stored.Items[1:]; strings.HasPrefix(c.sent, "[17") {
			stored.Items = back.Items[1:]
		}
		expect(t, stored, "["+c.sent+"]")
		var names []string
		for _, part := range p.last.LeftOut {
			names = append(names, part.Name)
		}
		expect(t, strings.Join(names, " "), c.leftOut)
		if isProse := strings.Contains(c.command, "two words"); isProse != (len(p.last.Notices) > 0) {
			t.Errorf("%s: notices %v", c.command, p.last.Notices)
		}
	}
}

func TestASaveStopsWhereTextOrPositionsWouldChange(t *testing.T) {
	for command, name := range map[string]string{
		`[77,"i0",null,0,"more"]`:           "command:type77",
		`[77,[[16,"i0",[0,0],0,1]]]`:        "command:type77",
		`[11,1,true]`:                       "command:type11",
		`{"insert":"more"}`:                 "command:" + editor.Unnamed,
		`["15","i0",null,0,"more"]`:         "command:" + editor.Unnamed,
		`[15,"i0",null,-1,"more"]`:          "field:insertText",
		`[15,"i0",null,0,["more"]]`:         "field:insertText",
		`[15,null,null,0,"more"]`:           "field:insertText",
		`[23,"i0","first"]`:                 "field:insertRow",
		`[3,"i1",108,["word"],[],"p"]`:      "field:addShape",
		`[40,[4,[[77,"i0",null,0,"old"]]]]`: "command:type77",
	} {
		p := openSlide(t, alwaysWide)
		typed := insertion("i0", "null", 0, "ty") + "," + insertion("i0", "null", 2, "ped") + `,[44,"i0",null,"alt"],` + insertion("i0", "null", 0, "so")
		refusal := p.refusal(saveTraffic(1, "a", 1, typed+","+command))
		if refusal.Name != name || !strings.HasPrefix(refusal.Unsaved, "typed\nalt\nso") || refusal.Notice.Level != editor.Stopped {
			t.Errorf("%s: %+v", command, refusal)
		}
		p.roundTrip(typed)
	}
}

func TestASaveThatIsSentAgainIsTheSame(t *testing.T) {
	p := openSlide(t, 3)
	commands := insertion("i0", "null", 0, "typed") + `,[44,"i0","title",null],[49,"i1",null,"whole\n",[],[]]`
	first := p.save(1, "a", 1, commands)
	p.killHost(false)
	expect(t, p.save(1, "a", 1, commands), first.String())

	p.must(editor.Traffic{Kind: editor.Response, URL: testDeck + "/save", Status: 400})
	expect(t, p.last.Unsaved, "typed\ntitle\nwhole")
}

func TestSelections(t *testing.T) {
	const w = cipher.CellUnits
	p := openSlide(t, alwaysWide)
	id := p.roundTrip(addShape("secret", "p"), insertion("secret", "null", 0, "abcd")).At(0).At(1)
	others := `[2,0,0,0,null,false],[4,[0],0,null,0],[7],[12,"i0",[0,0],[1,1]]`
	for _, caret := range []string{`[0,%d,0,1]`, `[2,%d]`, `[3,"kix.abc123def456",0,%d]`} {
		shown := `[46,` + others + `,[16,"secret",null,` + fmt.Sprintf(caret, 3) + `,[[1,2]]]`
		p.must(post("/selection", "rev=2&selection="+url.QueryEscape(shown+`,[30,"secret"]]`)))
		stored := p.sent("selection")
		expect(t, stored.At(5).At(3), fmt.Sprintf(caret, 3*w))
		expect(t, stored.At(5).At(4), fmt.Sprintf(`[[%d,%d]]`, w, 3*w-1))
		if strings.Contains(stored.String(), "secret") {
			t.Errorf("in clear: %s", stored)
		}
		back := p.stream(fmt.Sprintf(`[16,[1,1,{"selection":[%s,1,"user",2]}]]`, stored))
		expect(t, back.At(1).At(2).Get("selection").At(0), shown+"]")
	}

	// A caret of an unknown form costs only itself.
	back := p.stream(fmt.Sprintf(`[16,[1,1,{"selection":[[46,[16,%s,null,[9,8],[]]],1,"user",2]}]]`, id))
	expect(t, back.At(1).At(2).Get("selection").At(0), "[46]")
	save := saveTraffic(2, "a", 2, insertion("secret", "null", 4, "e"))
	save.Body += "&selection=" + url.QueryEscape(`[46,[16,"secret",null,[9,5],[]]]`)
	if result := p.must(save); !result.Saved || strings.Contains(result.Body, "selection") {
		t.Errorf("sent %s", result.Body)
	}
}

func TestThemesPassWithWhatGoogleGave(t *testing.T) {
	p := openSlide(t, alwaysWide)
	p.must(editor.Traffic{Kind: editor.Fetched, URL: testDeck + "/edit", Body: `{"themes":[["swiss-2"]]}`})
	if result := p.must(post("/theme", "themeId=swiss-2&title=secret")); result.Body != "themeId=swiss-2" {
		t.Errorf("sent %s", result.Body)
	}
	theme := `[12,"swiss-2",1,2,[4,"swiss-2"]],` + addShape("i1", "swiss-2") + "," + insertion("i1", "null", 0, "Title")
	if p.must(editor.Traffic{Kind: editor.Response, URL: testDeck + "/theme", Body: guard + `{"cmds":[` + theme + `]}`}).Rewritten {
		t.Error("the theme was rewritten")
	}
	stored := p.roundTrip(theme)
	expect(t, stored.At(0), `[12,"swiss-2",1,2,[4,"swiss-2"]]`)
	expect(t, len(stored.At(2).At(4).Units()), fmt.Sprint(5*cipher.CellUnits))
}
