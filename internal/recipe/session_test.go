package recipe

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
)

const inDoc = `"c":"docs","d":"one",`

func sharedbPage(t testing.TB) *page {
	p := sealedPage(t, "sharedb")
	p.receives(`{"a":"hs","id":"me"}`, `{"a":"hs","id":"me"}`)
	p.receives(`{"a":"s",`+inDoc+`"data":{"v":3,"data":{"ops":[{"insert":"«ab»\n"}]}}}`, `{"a":"s",`+inDoc+`"data":{"v":3,"data":{"ops":[{"insert":"ab\n"}]}}}`)
	return p
}

func op(rest string) string { return `{"a":"op",` + inDoc + rest + `}` }

func TestShareDBMergesWhatIsNotEchoed(t *testing.T) {
	p := sharedbPage(t)
	first := p.sends(op(`"v":3,"seq":1,"op":{"ops":[{"retain":1},{"insert":"😀","attributes":{"link":"https://a.example/","bold":true}}]}`),
		op(`"v":3,"seq":1,"op":{"ops":[{"retain":4},{"insert":"«😀»","attributes":{"link":"‹https://a.example/›","bold":true}}]}`))
	if again := p.must(editor.Request, op(`"v":3,"seq":1,"op":{"ops":[{"retain":1},{"insert":"😀","attributes":{"link":"https://a.example/","bold":true}}]}`)); again != first {
		t.Errorf("a resend differs:\n%s\n%s", first, again)
	}
	p.receives(op(`"v":3,"src":"other","op":{"ops":[{"retain":4},{"insert":"«x»"},{"delete":4}]}`), op(`"v":3,"src":"other","op":{"ops":[{"retain":1},{"insert":"x"},{"delete":1}]}`))
	p.receives(op(`"v":4,"src":"me"`), op(`"v":4,"src":"me"`))
	if p.holds("ax😀\n"); !p.result.Settled || !p.result.Ready {
		t.Errorf("after the acknowledgement: %+v", p.result)
	}
	if memo, _ := p.session.Checkpoint(); strings.Contains(memo, "a.example") || memo == "" {
		t.Errorf("the checkpoint is %s", memo)
	}
	p.sends(`{"a":"p",`+inDoc+`"v":5,"p":{"index":1,"length":3}}`, `{"a":"p",`+inDoc+`"v":5,"p":{"index":4,"length":12}}`)
	p.receives(`{"a":"p",`+inDoc+`"v":5,"p":{"index":4,"length":12}}`, `{"a":"p",`+inDoc+`"v":5,"p":{"index":1,"length":3}}`)

	picture := p.sends(op(`"v":5,"op":{"ops":[{"insert":{"image":"data:x"}},{"insert":{"image":"data:x"}},{"retain":1,"attributes":{"bold":null}}]}`),
		op(`"v":5,"op":{"ops":[{"insert":{"image":"‹data:x›"}},{"insert":{"image":"‹data:x›"}},{"retain":4,"attributes":{"bold":null}}]}`))
	p.receives(strings.Replace(picture, `"v":5`, `"v":5,"src":"me"`, 1),
		op(`"v":5,"src":"me","op":{"ops":[{"insert":{"image":"data:x"}},{"insert":{"image":"data:x"}},{"retain":1,"attributes":{"bold":null}}]}`))
	// The acknowledgement of that edit comes only when the next, which moves no text, has gone.
	p.sends(op(`"v":6,"op":{"ops":[{"retain":3,"attributes":{"bold":true}}]}`), op(`"v":6,"op":{"ops":[{"retain":6,"attributes":{"bold":true}}]}`))
	if p.receives(op(`"v":5,"src":"me"`), op(`"v":5,"src":"me"`)); p.result.Settled {
		t.Error("one edit's acknowledgement was taken for another's")
	}
	if p.holds("\x1a\x1aax😀\n"); p.notices != nil {
		t.Errorf("told %v", p.notices)
	}
}

func TestWhatARecipeDoesNotNameStaysHere(t *testing.T) {
	for message, want := range map[string]string{
		op(`"v":3,"draft":"a secret","x":{"source":"secret"},"op":{"ops":[{"insert":"x"}]}`):                 op(`"v":3,"x":{},"op":{"ops":[{"insert":"«x»"}]}`),
		op(`"v":3,"op":{"ops":[{"insert":"secret"}]},"op":{"note":"secret","ops":[{"insert":"x"}]}`):         op(`"v":3,"op":{"ops":[{"insert":"«x»"}]}`),
		op(`"v":3,"op":{"ops":[{"insert":"x","y":"secret","attributes":{"font":"secret","a":"secret"}}]}`):   op(`"v":3,"op":{"ops":[{"insert":"«x»","attributes":{}}]}`),
		op(`"v":3,"src":"secret","seq":"secret","op":{"ops":[{"retain":1,"insert":"secret"},{"delete":1}]}`): op(`"v":3,"op":{"ops":[{"retain":4},{"delete":4}]}`),
		`{"a":"p",` + inDoc + `"v":3,"id":"a secret","p":{"index":"secret","name":"secret"}}`:                `{"a":"p",` + inDoc + `"v":3,"p":{}}`,
		`{"a":"hs","id":"me"}`: `{"a":"hs","id":"me"}`,
	} {
		sharedbPage(t).sends(message, want)
	}
	for message, unsaved := range map[string]string{
		`{"a":"qs","q":{"title":"secret"}}`:                                "",
		`secret`:                                                           "",
		op(`"v":3,"op":"typed"`):                                           "typed",
		op(`"v":3,"op":{"ops":[{"put":"typed"}]}`):                         "typed",
		op(`"v":3,"op":{"ops":[{"insert":{"mention":"typed"}}]}`):          "typed",
		op(`"v":3,"op":{"ops":[{"retain":9},{"insert":"typed"}]}`):         "typed",
		op(`"v":9,"op":{"ops":[{"insert":"typed"}]}`):                      "typed",
		`{"a":"op","c":"docs","d":"two","v":3,"op":[{"insert":"typed"}]}`:  "typed",
		`7{"a":"op","c":"docs","d":"one","v":3,"op":[{"insert":"typed"}]}`: "typed",
	} {
		refusal := sharedbPage(t).refusal(message)
		if isStopped := refusal.Notice != nil && refusal.Notice.Level == editor.Stopped; isStopped != (unsaved != "") ||
			!strings.Contains(refusal.Unsaved, unsaved) || refusal.Allowable || isStopped == (refusal.Answer != nil) {
			t.Errorf("%s: %+v", message, refusal)
		}
	}
}

func TestOnlyTheRecipesChannelsAreOpen(t *testing.T) {
	const polling = "https://notes.example/socket.io/?EIO=4&transport=polling"
	for _, c := range []struct{ method, url, want string }{
		{"GET", polling + "&note=one&t=N-1.0", polling + "&note=one&t=N-1.0"},
		{"GET", polling + "&q=secret&t=a+secret", polling},
		{"GET", "https://notes.example/static/de.json?v=1f&q=secret", "https://notes.example/static/de.json?v=1f"},
		{"GET", "https://notes.example/search/secret", ""},
		{"GET", "wss://notes.example/other", ""},
		{"GET", "https://notes.example/socket.io/?EIO=5&transport=polling", ""},
		{"GET", strings.Replace(polling, "https", "http", 1), ""},
		{"POST", strings.Replace(polling, "notes", "other", 1), ""},
		{"DELETE", polling, ""},
	} {
		p := sealedPage(t, "otjs")
		p.method, p.url = c.method, c.url
		got := c.url
		if _, err := p.handle(editor.Request, ""); err != nil {
			got = ""
		} else if p.result.URL != "" {
			got = p.result.URL
		}
		if got != c.want {
			t.Errorf("%s %s goes as %q", c.method, c.url, got)
		}
	}
}

func TestARejectedEditIsOffered(t *testing.T) {
	p := sharedbPage(t)
	p.must(editor.Request, op(`"v":3,"op":{"ops":[{"insert":"typed"}]}`))
	p.must(editor.Response, op(`"v":3,"src":"me","error":{"code":4}`))
	if p.holds("ab\n"); p.result.Unsaved != "typed" || p.result.Acknowledged {
		t.Errorf("%+v", p.result)
	}
}

func TestTextInClearIsReportedOnce(t *testing.T) {
	p := sharedbPage(t)
	edit := op(`"v":3,"src":"other","op":{"ops":[{"insert":"-","attributes":{"link":"#x"}}]}`)
	for _, want := range [][]string{{"-", "#x"}, nil} {
		if p.receives(edit, edit); !slices.Equal(p.result.ClearRuns, want) {
			t.Errorf("in clear: %q, want %q", p.result.ClearRuns, want)
		}
	}
}

func TestOTJSCountsRevisionsOverTwoTransports(t *testing.T) {
	p := sealedPage(t, "otjs")
	p.method, p.url = "GET", "https://notes.example/socket.io/?EIO=3&transport=polling"
	p.receives(`2:4050:42["doc",{"str":"«a»","revision":4,"clients":{}}]`, `2:4047:42["doc",{"str":"a","revision":4,"clients":{}}]`)
	p.method = "POST"
	p.sends(`1:325:42["operation",4,[1,"5"]]12:42["gossip"]`, `1:328:42["operation",4,[4,"«5»"]]`)
	p.receives("ok", "ok")
	p.method, p.url = editor.Socket, testSocket
	p.receives(`42["operation","b",[4,"«b»"],{"ranges":[{"anchor":8,"head":4}]}]`, `42["operation","b",[1,"b"],{"ranges":[{"anchor":2,"head":1}]}]`)
	p.receives(`42["ack"]`, `42["ack"]`)
	p.holds("a5b")
	p.sends(`42["operation",6,[-2,1],{"ranges":[{"anchor":1,"head":1}],"draft":"secret"},"secret"]`, `42["operation",6,[-8,4],{"ranges":[{"anchor":4,"head":4}]}]`)
	if refusal := p.refusal(`42["operation",6,[1,"short"]]`); !strings.Contains(refusal.Unsaved, "short") {
		t.Errorf("an edit that does not cover the text: %+v", refusal)
	}
}

// Its client ignores the text that comes after a reconnect, if it has an edit pending.
func TestHedgeDocCatchesUpBehindItsOwnEdit(t *testing.T) {
	p := sealedPage(t, "hedgedoc")
	p.receives(`42["doc",{"str":"«a»","revision":1}]`, `42["doc",{"str":"a","revision":1}]`)
	p.receives(`42["doc",{"str":"«cba»","revision":3}]`, `42["doc",{"str":"cba","revision":3}]`)
	p.sends(`42["operation",1,[1,"x"],null]`, `42["operation",1,[4,"«x»"],null]`)
	p.receives(`42["ack",4]`, `42["ack",4]`)
	p.sends(`42["get_operations",1,3]`, `42["get_operations",1,3]`)
	if p.receives(`42["operation","b",5,[16,"«y»"],null]`, ""); p.result.Ready {
		t.Error("a page with a gap is ready")
	}
	p.receives(`42["operations",3,[["«b»",4],["«c»",8]]]`, `42["operations",3,[["b",1],["c",2]]]`+editor.MessageSeparator+`42["operation","b",5,[4,"y"],null]`)
	if p.holds("cbaxy"); !p.result.Ready || !p.result.Settled {
		t.Errorf("%+v", p.result)
	}
}

const stepsRecipe = `
name: steps
title: Steps in code points
unit: codepoint
channels: [{via: websocket, path: "*", layers: [{prefix: [""]}, list]}]
edits:
  steps: [{p: [body, $at], si: $text}, {p: [body, $at], sd: $quote}]
sends:
  - edit: {v: $base, op: $edit, size: $size-after}
  - edit: {v: $base, from: $at, to: $to, put: $text}
  - pass: {snapshot: $document, preview: $sealed}
receives:
  - load: {v: $revision, body: $document}
  - edit: {v: $base, op: $edit}
  - ack: {v: $base}
`

func TestStepsQuotesAndCodePoints(t *testing.T) {
	p := sealedPage(t, stepsRecipe)
	p.receives(`a["{\"v\":1,\"body\":\"«a😀b»\"}"]`, `a["{\"v\":1,\"body\":\"a😀b\"}"]`)
	p.sends(`[{"v":1,"size":3,"op":[{"p":["body",1],"sd":"😀"},{"p":["body",2],"si":"🙂"}]}]`,
		`[{"v":1,"size":16,"op":[{"p":["body",4],"sd":"«😀»"},{"p":["body",8],"si":"«🙂»"}]}]`)
	p.receives(`[{"v":1,"op":[{"p":["body",0],"si":"😀«c»"}]},{"v":2}]`, `[{"v":1,"op":[{"p":["body",0],"si":"😀c"}]},{"v":2}]`)
	p.holds("😀cab🙂")
	p.sends(`[{"v":3,"from":2,"to":4,"put":"z"},{"snapshot":"😀cz🙂","preview":"z"},{"snapshot":"other"}]`,
		`[{"v":3,"from":5,"to":13,"put":"«z»"},{"snapshot":"😀«cz🙂»","preview":"‹z›"}]`)
}

func TestAnUnknownTieIsGuessedOnlyIfNoPositionDependsOnIt(t *testing.T) {
	source := strings.NewReplacer("ties: later", "", "blank: 0", "").Replace(string(sealedPage(t, "otjs").recipe.Source))
	for theirs, isLost := range map[string]bool{`«b»`: false, `\n`: true} {
		p := sealedPage(t, source)
		p.must(editor.Response, `42["doc",{"str":"","revision":0}]`)
		p.must(editor.Request, `42["operation",0,["a"]]`)
		p.must(editor.Response, p.stored(`42["operation","b",["`+theirs+`"]]`))
		if p.must(editor.Response, `42["ack"]`); p.session.IsLost() != isLost {
			t.Errorf("against %s, lost is not %v", theirs, isLost)
		}
	}
}

func TestRecordedTrafficPassesWhole(t *testing.T) {
	for name, file := range map[string]string{"sharedb": "traffic-sharedb.json", "otjs": "traffic-ot.json"} {
		data, err := os.ReadFile("../../../shared/captures/" + file)
		if errors.Is(err, os.ErrNotExist) {
			t.Skip("../shared/captures is absent")
		}
		var lines []struct{ Who, Dir, Text string }
		if err := json.Unmarshal(data, &lines); err != nil {
			t.Fatal(err)
		}
		r, _ := Builtin(name)
		// The recording is in clear, so the server's side fits only cells of one unit.
		pages := map[string]*page{"A": newPage(t, r, cipher.Params{Scheme: cipher.Weighted, Lang: "en"})}
		pages["B"] = newPage(t, r, pages["A"].env.Key.Params())
		saves := 0
		for _, line := range lines {
			p := pages[line.Who]
			switch asked, answer, _ := strings.Cut(line.Text, " => "); line.Dir {
			case "http":
				method, rest, _ := strings.Cut(asked, " ")
				path, body, _ := strings.Cut(rest, " ")
				p.method, p.url = method, "https://notes.example"+path
				p.must(editor.Request, strings.TrimSpace(body))
				p.must(editor.Response, answer)
				p.method, p.url = editor.Socket, testSocket
			case "<":
				p.must(editor.Response, line.Text)
			case ">":
				sent, _ := p.env.Key.UnsealAll(p.must(editor.Request, line.Text))
				if got := strings.NewReplacer("«", "", "»", "").Replace(p.marked(sent)); len(got) != len(line.Text) || p.result.LeftOut != nil {
					t.Errorf("%s: %s went as %s", name, line.Text, got)
				}
				if p.result.Saved {
					saves++
				}
			}
		}
		for who, p := range pages {
			if p.session.IsLost() || p.session.InFlight() != nil || saves < 3 {
				t.Errorf("%s: page %s was told %v, after %d saves", name, who, p.notices, saves)
			}
		}
	}
}

func FuzzTraffic(f *testing.F) {
	f.Add(op(`"v":3,"op":{"ops":[{"retain":1},{"insert":"canary"}]}`), op(`"v":3,"src":"me"`))
	f.Add(`[{"v":1,"op":[{"p":["body",1],"si":"canary"}]}]`, `[{"v":1,"op":[{"p":["body",0],"sd":"a"}]}]`)
	steps := sealedPage(f, stepsRecipe)
	steps.must(editor.Response, steps.stored(`[{"v":1,"body":"«a😀b»"}]`))
	pages := []*page{sharedbPage(f), steps}
	f.Fuzz(func(t *testing.T, sent, received string) {
		for _, loaded := range pages {
			p := *loaded
			p.t, p.journal = t, slices.Clone(loaded.journal)
			if passed, err := p.handle(editor.Request, strings.ReplaceAll(sent, "canary", "a canary")); err == nil && strings.Contains(passed, "a canary") {
				t.Fatalf("sent %s", passed)
			}
			_, _ = p.handle(editor.Response, received)
			_, _ = p.handle(editor.Response, received)
		}
	})
}
