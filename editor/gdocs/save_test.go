package gdocs

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

const secret = "whistle"

func TestEveryPlaceForTextIsEncrypted(t *testing.T) {
	commands := []string{
		insertion(1, secret),
		`{"ty":"iss","sugid":"suggest.a","ibi":1,"s":"whistle"}`,
		`{"ty":"mlti","mts":[{"ty":"mlti","mts":[{"ty":"nm","nmr":["ksm","t.x"],"nmc":` + insertion(1, secret) + `}]}]}`,
		`{"ty":"rplc","snapshot":[` + insertion(1, secret) + `]}`,
		`{"ty":"rvrt","snapshot":[[` + insertion(1, secret) + `]]}`,
		`{"ty":"mkch","d":[[1,"whistle"]]}`,
		`{"ty":"ac","d":["t.x",[1,"whistle"],[1]]}`,
		`{"ty":"ucp","d":["t.x",[[2],[1,"whistle"]]]}`,
		`{"ty":"nm","nmr":["ksm","whistle"],"nmc":{"ty":"iss","sugid":"whistle","ibi":1,"s":"a"}}`,
		`{"ty":"ae","et":"list","id":"kix.l","epm":{"le_nb":{"nl_0":{"b_gf":"whistle %0"}}}}`,
	}
	for name := range strings.FieldsSeq("ulnk_url eo_ad eo_at i_src dfie_dt nre_n per_n per_e phe_dt tple-t tple-u seqf_lbl") {
		commands = append(commands,
			fmt.Sprintf(`{"ty":"ue","id":"kix.e","epm":{"ee_eo":{%q:"whistle"}}}`, name),
			fmt.Sprintf(`{"ty":"sas","st":"link","si":1,"ei":1,"sm":{%q:"whistle"}}`, name))
	}
	env := newEnv(t, cipher.Default)
	for _, command := range commands {
		p := openPage(t, env, "x")
		stored := p.save(1, "s", 0, "["+command+"]").At(0).String()
		if strings.Contains(stored, secret) {
			t.Errorf("in clear: %s", stored)
		}
		expect(t, p.receive(rowOf(stored, 2, "s", 0)).At(0).At(0), command)
	}
}

func TestStylesOfTheEditorsOwnSendNoRange(t *testing.T) {
	spelling := `{"ty":"as","st":"spellcheck","si":1,"ei":1,"sm":{"sc_ow":"a","sc_sugg":["b"]}}`
	for commands, want := range map[string]string{
		spelling: `[{"ty":"null"}]`,
		`{"ty":"nm","nmr":["ksm","t.x"],"nmc":` + spelling + `},{},{"ty":"nm","nmr":["ksm",""],"nmc":{}},` + deletion(1, 1): "[" + deletion(1, 1) + "]",
		`{"ty":"mlti","mts":[` + spelling + `]}`: `[{"ty":"mlti","mts":[]}]`,
	} {
		result := openPage(t, newEnv(t, cipher.Default), "x").must(saveTraffic(1, "s", 0, "["+commands+"]"))
		if expect(t, savedCommands(t, result), want); result.LeftOut != nil || result.Notices != nil {
			t.Errorf("%s: %+v", commands, result)
		}
	}
}

func style(properties string) string {
	return `{"ty":"as","st":"text","si":1,"ei":1,"sm":` + properties + `}`
}

func TestWhatIsUnknownIsLeftOutAndTheRestIsSaved(t *testing.T) {
	env := newEnv(t, cipher.Default)
	for _, c := range []struct{ command, name, kept string }{
		{`{"ty":"zap","v":"whistle"}`, "command:zap", ""},
		{`{"ty":"whistle!"}`, "command:(unnamed)", ""},
		{`"whistle"`, "command:(unnamed)", ""},
		{`{"ty":"nm","nmr":["other"],"nmc":["whistle"]}`, "command:nm", ""},
		{`{"ty":"mlti","mts":["whistle"]}`, "command:(unnamed)", `{"ty":"mlti","mts":[]}`},
		{`{"ty":"mlti","mts":[],"note":"whistle"}`, "field:note", `{"ty":"mlti","mts":[]}`},
		{`{"ty":"ds","si":1,"ei":1,"s":"whistle","whistle":1}`, "field:s field:whistle", deletion(1, 1)},
		{`{"ty":"is","ibi":1,"s":"whistle","s":"\n"}`, "", insertion(1, "\n")},
		{`{"ty":"as","st":"whistle","si":1,"ei":1,"sm":{}}`, "field:st", ""},
		{`{"ty":"umfbs","mb":"whistle"}`, "field:mb", ""},
		{style(`{"ts_new":{"cv":{"op":"set","opValue":["whistle"]}},"ts_bd":true}`), "field:ts_new", style(`{"ts_bd":true}`)},
		{style(`{"ts_fgc":"whistle","ts_va":"whistle","ps_hdid":"whistle"}`), "field:ts_fgc field:ts_va field:ps_hdid", style(`{}`)},
		{style(`{"ts_words":{"whistle":true}}`), "field:whistle", style(`{"ts_words":{}}`)},
		{style(`{"cso_y":1999,"tv_s":1772582400}`), "field:cso_y field:tv_s", style(`{}`)},
		{style(`{"ts_new":"","ts_flag":true,"ts_size":3}`), "", style(`{"ts_new":"","ts_flag":true,"ts_size":3}`)},
	} {
		result := openPage(t, env, "x").must(saveTraffic(1, "s", 0, "["+insertion(1, "\t")+","+c.command+"]"))
		expect(t, savedCommands(t, result), strings.Replace("["+insertion(1, "\t")+","+c.kept+"]", ",]", "]", 1))
		if leftOut(result) != c.name || result.Notices != nil {
			t.Errorf("%s: left out %q, with %v", c.command, leftOut(result), result.Notices)
		}
	}
}

func TestWhatWouldChangeTheTextStopsTheSave(t *testing.T) {
	env := newEnv(t, cipher.Default)
	for command, name := range map[string]string{
		`{"ty":"zap","si":1,"v":"whistle"}`:                              "command:zap",
		`{"ty":"wrap","all":[` + insertion(1, secret) + `]}`:             "command:wrap",
		`{"ty":"nm","nmr":["other"],"nmc":` + insertion(1, secret) + `}`: "command:nm",
		`{"ty":"rplc","snapshot":"whistle"}`:                             "field:snapshot",
		`{"ty":"enc","d":"whistle"}`:                                     "command:enc",
		`{"ty":"is","ibi":1,"s":["whistle"]}`:                            "field:s",
		`{"ty":"ds","si":"whistle","ei":1}`:                              "field:si",
	} {
		p := openPage(t, env, "x")
		refusal := p.refusal(saveTraffic(1, "s", 0, "["+insertion(1, "typed ")+","+insertion(7, "text")+","+command+"]"))
		if refusal.Name != name || refusal.Notice.Level != editor.Stopped || !strings.HasPrefix(refusal.Unsaved, "typed text") {
			t.Errorf("%s: %+v", command, refusal)
		}
		if strings.Contains(refusal.Notice.Text, secret) {
			t.Errorf("%s: the notice has the text", command)
		}
	}
	for _, change := range []func(*editor.Traffic){
		func(s *editor.Traffic) { s.Body += "&bundles=whistle" },
		func(s *editor.Traffic) { s.Body, s.Binary = "", true },
	} {
		save := saveTraffic(1, "s", 0, "["+insertion(1, "a")+"]")
		change(&save)
		if got := openPage(t, env, "").refusal(save).Name; got != "save:(unnamed)" {
			t.Errorf("refused as %s", got)
		}
	}
}

func TestTheUserHearsOfWhatTheyWillMiss(t *testing.T) {
	for command, offered := range map[string]string{
		style(`{"ts_note":"my own words"}`):                                  "my own words",
		`{"ty":"nm","nmr":["dted","kix.d"],"nmc":{"s":"in a drawing"}}`:      "in a drawing",
		`{"ty":"at","tdai":"task.ab","tt":"","tdd":{"d":[2026,2,30]}}`:       "",
		`{"ty":"ae","et":"novelty","id":"kix.n1","epm":{"nov_t":"whistle"}}`: "",
	} {
		result := openPage(t, newEnv(t, sealed), "x").must(saveTraffic(1, "s", 0, "["+command+"]"))
		if len(result.Notices) != 1 || result.Notices[0].Code != "left-out" || result.Unsaved != offered || !result.Saved {
			t.Errorf("%s: %+v", command, result)
		}
	}
}

func TestAnEntityThatIsLeftOutIsNeverNamed(t *testing.T) {
	for _, id := range []string{"kix.n1", secret} {
		p := openPage(t, newEnv(t, cipher.Default), "x")
		tie := fmt.Sprintf(`{"ty":"te","id":%q,"spi":1}`, id)
		expect(t, p.save(1, "s", 0, fmt.Sprintf(`[{"ty":"ae","et":"novelty","id":%q,"epm":{}},%s]`, id, tie)), `[{"ty":"null"}]`)
		p.killHost()
		expect(t, p.save(1, "s", 1, "["+tie+"]"), `[{"ty":"null"}]`)
		if journal := fmt.Sprint(p.journal); strings.Contains(journal, secret) {
			t.Errorf("the journal has %s", journal)
		}
	}
}

func TestTheRestOfASaveIsScreened(t *testing.T) {
	for name, change := range map[string]func(*editor.Traffic){
		"parameter:q":         func(s *editor.Traffic) { s.URL += "&q=whistle" },
		"parameter:whistle":   func(s *editor.Traffic) { s.URL += "&whistle=1" },
		"parameter:token":     func(s *editor.Traffic) { s.URL += "&token=whistle" },
		"parameter:usp":       func(s *editor.Traffic) { s.URL += "&usp=whistle" },
		"parameter:id":        func(s *editor.Traffic) { s.URL += "&id=whistle" },
		"parameter:(unnamed)": func(s *editor.Traffic) { s.URL += "&a=whistle%" },
		"parameter:note":      func(s *editor.Traffic) { s.Body += "&note=whistle" },
		"parameter:blobIdMap": func(s *editor.Traffic) {
			s.Body += `&blobIdMap={"whistle":"s-blob-v1-IMAGE-a","PLACEHOLDER_1":"whistle"}`
		},
		"field:id": func(s *editor.Traffic) {
			s.Body += `&selection={"ty":"mc","id":"whistle","cl":{"loc_type":1,"id":"whistle"}}`
		},
		"header:x-note":  func(s *editor.Traffic) { s.Headers = [][2]string{{"X-Note", secret}} },
		"header:x-build": func(s *editor.Traffic) { s.Headers = [][2]string{{"X-Same-Domain", "1"}, {"X-Build", secret}} },
		"field:note": func(s *editor.Traffic) {
			s.Body = strings.Replace(s.Body, "%22sid", "%22note%22:%22whistle%22,%22sid", 1)
		},
	} {
		save := saveTraffic(1, "s", 0, "["+insertion(1, "a")+"]")
		change(&save)
		result := openPage(t, newEnv(t, sealed), "").must(save)
		if out := sent(save, result); leftOut(result) != name || strings.Contains(out, secret) || !strings.Contains(out, "save?id="+testID) {
			t.Errorf("left out %q, want %s, and sent %s", leftOut(result), name, out)
		}
		if len(savedCommands(t, result).At(0).Get("s").Units()) != cipher.CellUnits || result.Notices != nil {
			t.Errorf("%s: %+v", name, result)
		}
	}
}

func TestWhatGoogleGavePassesAfterTheHostDiesToo(t *testing.T) {
	p := newPage(t, newEnv(t, cipher.Default))
	p.must(editor.Traffic{Kind: editor.Fetched, URL: testDoc + "/edit?authkey=in-address", Body: `{"info_params":{"novel":"true"}}`})
	p.must(editor.Traffic{Kind: editor.Load, URL: testDoc + "/edit", Body: `{"revision":1,"ended":true,"start":["first-token"],"storage":["whistle"],
		"chunks":[[` + insertion(1, p.encrypt(secret)) + "," + style(`{"ts_new":"in-chunk","ts_old":"`+p.env.Key.Seal(secret, cipher.AsText)+`"}`) + `]]}`})
	p.stream(1, `{"frontEnd":"on-channel"}`)
	p.must(editor.Traffic{Kind: editor.Response, URL: testDoc + "/active", Status: 400, Body: guard + `[["er",["xsrf","in-error"]]]`})

	for range 3 {
		save := saveTraffic(1, "s", 0, "["+style(`{"ts_new":"in-chunk","ts_old":"whistle"}`)+"]")
		save.URL += "&authkey=in-address&novel=true&mac=first-token&tfe=on-channel&token=in-error&other=true&part=in-ch"
		result := p.must(save)
		expect(t, savedCommands(t, result), "["+style(`{"ts_new":"in-chunk"}`)+"]")
		if want, _, _ := strings.Cut(save.URL, "&other"); result.URL != want {
			t.Fatalf("sent to %s", result.URL)
		}
		p.killHost()
		p.journal = []editor.Traffic{{Kind: editor.Memo, Body: p.checkpoint()}}
	}
}

func TestAnAllowedFieldPassesAndNothingElse(t *testing.T) {
	env := newEnv(t, cipher.Default)
	env.Allowed = func(name string) bool { return name == "field:ts_new" || strings.HasSuffix(name, editor.Unnamed) }
	got := openPage(t, env, "x").save(1, "s", 0, "["+style(`{"ts_new":"shown","ts_other":"whistle"}`)+`,"whistle",`+insertion(1, secret)+"]").String()
	if !strings.Contains(got, "shown") || strings.Contains(got, secret) {
		t.Error(got)
	}
}

func TestTextPastItsCapIsCutAndOffered(t *testing.T) {
	title := strings.Repeat("я", 50)
	p := openPage(t, newEnv(t, cipher.Default), "x")
	result := p.must(saveTraffic(1, "s", 0, `[{"ty":"mkch","d":[[1,"`+title+`"]]},`+insertion(1, "kept")+"]"))
	if len(result.Notices) != 1 || !strings.Contains(result.Notices[0].Text, "61 letters") || result.Unsaved != title {
		t.Errorf("%+v", result)
	}
	stored := savedCommands(t, result)
	if n := len(stored.At(0).Get("d").At(0).At(1).Units()); n > 50 {
		t.Errorf("the title has %d units", n)
	}
	similar := p.save(1, "s", 1, `[{"ty":"ac","d":["t.ab",[1,"`+title[:98]+`2"],[1]]}]`)
	shown := newPage(t, p.env).load(2, stored.String(), similar.String())
	first, second := shown.At(0).At(0).Get("d").At(0).At(1).Text(), shown.At(1).At(0).Get("d").At(1).At(1).Text()
	if expect(t, shown.At(0).At(1), insertion(1, "kept")); !strings.HasPrefix(first, title[:50]) || first == second {
		t.Errorf("the titles come back as %q and %q", first, second)
	}
}

func TestFieldsOfTheFirstFormatStillOpen(t *testing.T) {
	p := newPage(t, newEnv(t, cipher.Default))
	const chunk = `[{"ty":"mkch","d":[[1,"%[1]s"]]},{"ty":"ae","et":"inline","id":"kix.i","epm":{"ee_eo":{"eo_ad":"%[1]s"}}}]`
	expect(t, p.load(1, fmt.Sprintf(chunk, p.env.Key.Seal(secret, cipher.AsText))).At(0), fmt.Sprintf(chunk, secret))
}

func TestARejectedSaveOffersItsText(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), "x")
	landed := p.save(1, "s", 0, "["+insertion(1, "taken")+"]").At(0)
	if result := p.must(rowsTraffic(rowOf(landed.String(), 2, "s", 0))); !result.Settled {
		t.Error("the save is not settled")
	}
	p.save(2, "s", 1, "["+insertion(1, "my ")+","+insertion(4, "words")+"]")
	p.killHost()
	answer := func(status int, body string) editor.Result {
		return p.must(editor.Traffic{Kind: editor.Response, URL: testDoc + "/save", Status: status, Body: body})
	}
	for _, status := range []int{400, 413, 433, 435, 550} {
		if result := answer(status, "<html>"); len(result.Notices) != 1 || result.Notices[0].Code != "rejected" || result.Unsaved != "my words" {
			t.Errorf("%d: %+v", status, result)
		}
	}
	const newToken = guard + `[["er",null,null,null,null,400,null,null,null,3,[{"48448350":["xsrf","AC4w:1770000000999"]}]]]`
	for status, body := range map[int]string{200: newToken, 400: newToken, 409: "", 429: "", 500: ""} {
		if result := answer(status, body); result.Notices != nil || result.Rewritten && result.Body != body {
			t.Errorf("%d: %+v", status, result)
		}
	}
}

func TestOnlyRealPlaceholdersPass(t *testing.T) {
	image := `{"ty":"ae","et":"inline","id":"kix.i","epm":{}},{"ty":"te","id":"kix.i","spi":%d}`
	for commands, want := range map[string]string{
		insertion(1, "*#-"): "...",
		insertion(1, "**") + "," + fmt.Sprintf(image, 2):                                         ".*",
		insertion(1, "***") + "," + insertion(1, "ab") + "," + fmt.Sprintf(image, 3):             "*..",
		insertion(1, "***") + "," + deletion(1, 1) + "," + fmt.Sprintf(image, 2):                 "..*",
		insertion(1, "a") + "," + fmt.Sprintf(image, 1):                                          ".",
		insertion(1, "*") + `,{"ty":"te","id":"id.bookmark","spi":1}`:                            ".",
		insertion(1, "--") + `,{"ty":"as","st":"horizontal_rule","si":2,"ei":2,"sm":{}}`:         ".-",
		insertion(1, "--") + `,{"ty":"as","st":"horizontal_rule","si":1,"ei":2,"sm":{}}`:         "..",
		insertion(1, "#") + `,{"ty":"as","st":"footnote","si":1,"ei":1,"sm":{"fs_id":"kix.fn"}}`: "#",
		insertion(1, "#") + `,{"ty":"as","st":"footnote","si":1,"ei":1,"sm":{"fs_id":null}}`:     ".",
	} {
		stored := openPage(t, newEnv(t, cipher.Default), "").save(1, "s", 0, "["+commands+"]").At(0).Get("s").Text()
		got := strings.Map(func(r rune) rune {
			if cipher.IsSymbol(uint16(r)) {
				return '.'
			}
			return r
		}, stored)
		if got != want {
			t.Errorf("%s: %s, want %s", commands, got, want)
		}
	}
}

func TestAResentSaveHasTheSameCiphertext(t *testing.T) {
	for _, params := range []cipher.Params{cipher.Default, sealed} {
		p := openPage(t, newEnv(t, params), "start")
		commands := func(at int) string {
			return "[" + insertion(at, secret) + "," + insertion(at, secret) + `,{"ty":"ue","id":"kix.e","epm":{"eo_ad":"alt","ds_t":{"tv":{"tv_s":5,"tv_n":0}}}}]`
		}
		first := p.save(1, "s", 0, commands(1))
		if first.At(0).Get("s").Text() == first.At(1).Get("s").Text() {
			t.Error("two insertions of one word are the same")
		}
		expect(t, p.save(1, "s", 0, commands(1)), first.String())

		p.receive(rowOf(insertion(1, p.encrypt("ab")), 2, "other", 0))
		p.killHost()
		moved := p.save(2, "s", 0, commands(3))
		expect(t, moved.At(1).Get("s"), first.At(1).Get("s").String())
		expect(t, moved.At(2), first.At(2).String())
	}
}

func TestTheSizeLimit(t *testing.T) {
	p := openPage(t, newEnv(t, sealed), strings.Repeat("x", 229_000))
	if len(p.notices) > 0 {
		t.Fatalf("warned early: %v", p.notices)
	}
	p.receive(rowOf(insertion(1, p.encrypt(strings.Repeat("x", 1000))), 2, "other", 0))
	if len(p.notices) != 1 || p.notices[0].Code != "nearly-full" {
		t.Fatalf("notices: %v", p.notices)
	}
	paste := strings.Repeat("y", 26_000)
	if refusal := p.refusal(saveTraffic(2, "s", 0, "["+insertion(1, paste)+"]")); refusal.Notice.Code != "full" || refusal.Unsaved != paste {
		t.Errorf("refused with %v", refusal.Notice)
	}
}

func FuzzSave(f *testing.F) {
	for _, seed := range []string{ownChunk, `[{"ty":"is","ibi":1,"s":"§"}]`, `[{"ty":"ac","d":["t.x",[1,"§"]]}]`,
		`[{"ty":"nm","nmr":["ksm","t.x"],"nmc":{"ty":"ue","id":"a","epm":{"eo_ad":"§"}}}]`, `[{"ty":"rplc","snapshot":[[{"ty":"ds","si":1,"ei":9}]]}]`} {
		f.Add(seed)
	}
	env := newEnv(f, cipher.Default)
	f.Fuzz(func(t *testing.T, commands string) {
		// No formatting has this form, so wherever it stands it is text.
		const text = "my word!"
		result, err := openPage(t, env, "a字b").handle(saveTraffic(1, "s", 0, strings.ReplaceAll(commands, "§", text)))
		if err != nil {
			return
		}
		body, _ := url.ParseQuery(result.Body)
		if _, err := rawjson.Parse(body.Get("bundles")); err != nil || strings.Contains(body.Get("bundles"), text) {
			t.Fatalf("sent %s: %v", body.Get("bundles"), err)
		}
	})
}

func BenchmarkSave(b *testing.B) {
	for _, params := range []cipher.Params{cipher.Default, sealed} {
		for _, length := range []int{1, 100_000} {
			b.Run(fmt.Sprint(params.Scheme, "/", length), func(b *testing.B) {
				p := openPage(b, newEnv(b, params), strings.Repeat("some words ", 10_000))
				commands := "[" + insertion(5000, strings.Repeat("other text ", length)[:length]) + "]"
				saves := make([]editor.Traffic, 100) // more than a session remembers
				for i := range saves {
					saves[i] = saveTraffic(1, fmt.Sprint("a", i), 0, commands)
				}
				for i := 0; b.Loop(); i++ {
					if _, err := p.session.Handle(saves[i%len(saves)]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
