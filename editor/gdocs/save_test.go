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
		`{"ty":"ucp","d":["t.x",[[1,"whistle"]]]}`,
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

func TestSpellingIsDropped(t *testing.T) {
	got := openPage(t, newEnv(t, cipher.Default), "x").save(1, "s", 0,
		`[{"ty":"as","st":"spellcheck","si":1,"ei":1,"sm":{"sc_ow":"a","sc_sugg":["b"],"sc_x":{"isc_osh":5,"scsm_shash":"c"}}}]`)
	expect(t, got, `[{"ty":"as","st":"spellcheck","si":1,"ei":1,"sm":{"sc_x":{}}}]`)
}

func TestWhatIsUnknownStopsTheSave(t *testing.T) {
	style := func(properties string) string { return `{"ty":"as","st":"text","si":1,"ei":1,"sm":` + properties + `}` }
	env := newEnv(t, cipher.Default)
	for command, name := range map[string]string{
		`{"ty":"zap","v":"whistle"}`:                       "command:zap",
		`{"ty":"whistle blower"}`:                          "command:(unnamed)",
		`"whistle"`:                                        "command:(unnamed)",
		`{"ty":"nm","nmr":["other"],"nmc":["whistle"]}`:    "command:nm",
		`{"ty":"nm","nmr":["ksm","whistle"],"nmc":null}`:   "field:tab_id",
		`{"ty":"mlti","mts":["whistle"]}`:                  "command:(unnamed)",
		`{"ty":"mlti","mts":[],"note":"whistle"}`:          "field:note",
		`{"ty":"ds","si":1,"ei":1,"s":"whistle"}`:          "field:s",
		`{"ty":"is","ibi":1,"s":["whistle"]}`:              "field:s",
		`{"ty":"is","ibi":1,"s":"whistle","s":"x"}`:        "field:(unnamed)",
		`{"ty":"dc","d":["whistle"]}`:                      "field:tab_id",
		style(`{"ts_new":{"cv":{"opValue":["whistle"]}}}`): "field:ts_new",
		style(`{"ts_fgc":"whistle"}`):                      "field:ts_fgc",
		style(`{"ts_words":{"whistle":true}}`):             "field:ts_words",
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
	openPage(t, env, "x").save(1, "s", 0, "["+style(`{"ts_new":"","ts_flag":true,"ts_size":3}`)+"]")
}

func TestTheRestOfASaveIsScreened(t *testing.T) {
	for name, change := range map[string]func(*editor.Traffic){
		"parameter:q":         func(s *editor.Traffic) { s.URL += "&q=whistle" },
		"parameter:token":     func(s *editor.Traffic) { s.URL += "&token=whistle+blower" },
		"parameter:note":      func(s *editor.Traffic) { s.Body += "&note=whistle" },
		"parameter:(unnamed)": func(s *editor.Traffic) { s.Body += "&bundles=whistle" },
		"header:x-note":       func(s *editor.Traffic) { s.Headers = [][2]string{{"X-Note", secret}} },
		"field:note": func(s *editor.Traffic) {
			s.Body = strings.Replace(s.Body, "%22sid", "%22note%22:%22whistle%22,%22sid", 1)
		},
		"save:(unnamed)": func(s *editor.Traffic) { s.Body, s.Binary = "", true },
	} {
		save := saveTraffic(1, "s", 0, "["+insertion(1, "a")+"]")
		change(&save)
		if got := openPage(t, newEnv(t, sealed), "").refusal(save).Name; got != name {
			t.Errorf("refused as %s, want %s", got, name)
		}
	}
}

func TestAnAllowedFieldPassesAndNothingElse(t *testing.T) {
	env := newEnv(t, cipher.Default)
	env.Allowed = func(name string) bool { return name == "field:ts_new" || strings.HasSuffix(name, editor.Unnamed) }
	p := openPage(t, env, "x")
	got := p.save(1, "s", 0, `[{"ty":"as","st":"text","si":1,"ei":1,"sm":{"ts_new":"shown"}},`+insertion(1, secret)+`]`).String()
	if !strings.Contains(got, "shown") || strings.Contains(got, secret) {
		t.Error(got)
	}
	p.refusal(saveTraffic(1, "s", 1, `[{"ty":"as","sm":{"ts_other":"hidden"}}]`))
	p.refusal(saveTraffic(1, "s", 1, `["hidden"]`))
}

func TestOnlyRealPlaceholdersPass(t *testing.T) {
	image := `{"ty":"ae","et":"inline","id":"kix.i","epm":{}},{"ty":"te","id":"kix.i","spi":%d}`
	for commands, want := range map[string]string{
		insertion(1, "*#-"): "...",
		insertion(1, "**") + "," + fmt.Sprintf(image, 2):                                        ".*",
		insertion(1, "***") + "," + insertion(1, "ab") + "," + fmt.Sprintf(image, 3):            "*..",
		insertion(1, "***") + "," + deletion(1, 1) + "," + fmt.Sprintf(image, 2):                "..*",
		insertion(1, "a") + "," + fmt.Sprintf(image, 1):                                         ".",
		insertion(1, "*") + `,{"ty":"te","id":"id.bookmark","spi":1}`:                           ".",
		insertion(1, "--") + `,{"ty":"as","st":"horizontal_rule","si":2,"ei":2,"sm":{}}`:        ".-",
		insertion(1, "--") + `,{"ty":"as","st":"horizontal_rule","si":1,"ei":2,"sm":{}}`:        "..",
		insertion(1, "#") + `,{"ty":"as","st":"footnote","si":1,"ei":1,"sm":{"fs_id":"kix.f"}}`: "#",
		insertion(1, "#") + `,{"ty":"as","st":"footnote","si":1,"ei":1,"sm":{"fs_id":null}}`:    ".",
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
			return "[" + insertion(at, secret) + "," + insertion(at, secret) + `,{"ty":"ue","id":"kix.e","epm":{"eo_ad":"alt"}}]`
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
				saves := make([]editor.Traffic, 2*rememberedBundles)
				for i := range saves {
					saves[i] = saveTraffic(1, fmt.Sprint("s", i), 0, commands)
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
