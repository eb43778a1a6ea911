package learn_test

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/learn"
)

func mustLearn(t *testing.T, events []har.Event) string {
	t.Helper()
	result, err := learnFrom(t, events)
	if err != nil {
		t.Fatal(err)
	}
	return string(result.Recipe.Source)
}

func TestWhatWasNotDecidedIsLeftOut(t *testing.T) {
	p := plain(func(p *protocol) { p.laterWins, p.insertsFirst = true, true })
	all := mustLearn(t, recorded(p))
	p.firstRevision = 7
	few := mustLearn(t, recorded(p, 5, 8))
	for _, setting := range []string{"\nties: later", "\nblank: 0", " first: insert"} {
		if name, _, _ := strings.Cut(setting, ":"); !strings.Contains(all, setting) || strings.Contains(few, name+":") {
			t.Errorf("want %q only in the first of\n%s\n%s", setting, all, few)
		}
	}
}

// withMessages has the page send and receive some more, in the middle of a recording.
func withMessages(events []har.Event, sent, received []string) []har.Event {
	middle := slices.IndexFunc(events[100:], func(e har.Event) bool { return e.Kind == editor.Request }) + 100
	for i, body := range slices.Concat(sent, received) {
		e := events[middle]
		if e.Body = body; i >= len(sent) {
			e.Kind = editor.Response
		}
		events = slices.Insert(events, middle+i, e)
	}
	return events
}

func TestARecipeHoldsNoSecret(t *testing.T) {
	s, _ := record(plain(func(p *protocol) { p.cursor = "caret" }), printedSeed)
	const session, name = "Zk4q9XwT71bb", "perpetua"
	events := withMessages(s.events, []string{
		fmt.Sprintf(`{"type":"seen","user":%q,"by":{%q:1,%q:2,%q:3},"words":{"kumquat":1,"spain":2}}`, name, name, session, s.doc),
		fmt.Sprintf(`{"type":"watch:%s"}`, s.doc),
		fmt.Sprintf(`{%q:true}`, session),
		"auth " + session, name, "vixen",
	}, []string{fmt.Sprintf(`{"type":"people","all":{%q:{"caret":3},%q:{"caret":5}}}`, name, session)})
	request := events[0]
	request.Method, request.Type, request.URL = "GET", har.XHR, "https://editor.example/people/"+name+"/"+s.doc+"/"+session+"?"+session+"=1&as="+name
	request.Headers = [][2]string{{"X-" + session, name}}
	source := mustLearn(t, slices.Insert(events, 0, request))
	for _, secret := range append([]string{session, name, s.doc, s.token, s.user, "spain"}, printedWords...) {
		if strings.Contains(strings.ToLower(source), strings.ToLower(secret)) {
			t.Errorf("it holds %q:\n%s", secret, source)
		}
	}
}

func TestTypedTextIsSealedWhereverItTravels(t *testing.T) {
	var keys []string
	for _, key := range "quokka zephyr" {
		keys = append(keys, fmt.Sprintf(`{"type":"key","code":%d,"shift":false}`, key))
	}
	source := mustLearn(t, withMessages(recorded(plain()), append(keys,
		`{"type":"note","word":"fjord","coded":"c3BhaW4gc3RheXM=","own":"Plans","link":"https://elsewhere.example/a","colour":"#00ff00"}`), nil))
	for _, want := range []string{"word: $sealed,", "coded: $sealed,", "own: $sealed,", "link: $sealed-url,", "colour: {$form: ", "{type: key, shift: $number}"} {
		if !strings.Contains(source, want) {
			t.Errorf("no %q in\n%s", want, source)
		}
	}
}

// watched records two pages, of which the second never types. The first one's count of its edits is then equal to the revision.
func watched(p *protocol) []har.Event {
	p.extras, p.firstRevision, p.names["seq"] = []string{"seq", "doc"}, 1, "nth"
	s := newSite(p, 0, "")
	one := s.open(0, nil)
	one.types(0, 0, "marker 😀x and more")
	one.erases(3, 2)
	s.open(1, nil)
	one.types(0, 0, "seen")
	return s.events
}

func TestARevisionIsToldFromACountByItsName(t *testing.T) {
	if source := mustLearn(t, watched(plain())); !strings.Contains(source, "nth: $number, ops: $edit, rev: $base") {
		t.Error(source)
	}
	if _, err := learnFrom(t, watched(plain(func(p *protocol) { p.envelope = "positional" }))); err == nil || !strings.Contains(err.Error(), "step 7") {
		t.Errorf("without names: %v", err)
	}
}

func TestAFormatMayBeCalledAsATypedWord(t *testing.T) {
	events := rewritten(recorded(plain()), `\{"insert":"kumquat"\}`, `{"insert":"kumquat","formats":{"rain":true}}`)
	// The site's code shows that the word is its own.
	code := har.Event{Page: events[0].Page, Type: "script"}
	code.Kind, code.Method, code.URL, code.Body = editor.Response, "GET", "https://editor.example/editor.js", `formats.push("rain")`
	source := mustLearn(t, slices.Insert(events, 0, code))
	if !strings.Contains(source, "{keep: $count, formats: {rain: $number}}") {
		t.Error(source)
	}
}

func TestAListOfNamesIsNoEdit(t *testing.T) {
	events := withMessages(recorded(plain(func(p *protocol) { p.spelling = "bare runs" })), nil, []string{`{"type":"people","names":["Ann"]}`})
	if source := mustLearn(t, events); strings.Contains(source, "names") {
		t.Error(source)
	}
}

func TestAPageMayMakeItsDocument(t *testing.T) {
	events := recorded(plain(func(p *protocol) { p.firstRevision = 1 }))
	load := slices.IndexFunc(events, func(e har.Event) bool { return e.Kind == editor.Response })
	made, ack := events[load-1], events[load]
	events[load].Body, made.Body, ack.Body = `{"type":"load","rev":0}`, `{"type":"edit","rev":0,"create":{"text":""}}`, `{"type":"ack","rev":0}`
	if source := mustLearn(t, slices.Insert(events, load+1, made, ack)); !strings.Contains(source, "create: {text: $document}") {
		t.Error(source)
	}
}

func TestTheStepsHaveTheWordsThatAreTyped(t *testing.T) {
	steps := learn.Steps
	for _, word := range printedWords {
		if !strings.Contains(steps, word) {
			t.Errorf("the steps lack %q", word)
		}
	}
}

func TestTheBuiltInRecipesAreOutOfReach(t *testing.T) {
	// The learner gets the engine through replay, which is handed its one recipe.
	reaches := regexp.MustCompile(`(?i)builtin|cookbook|findRecipe|editors"|embed"`)
	own, _ := filepath.Glob("*.go")
	replay, _ := filepath.Glob("../replay/*.go")
	if len(own) == 0 || len(replay) == 0 {
		t.Fatal("the sources are not here")
	}
	for _, name := range slices.Concat(own, replay, []string{"../../cmd/inkveil/recipe_learn.go"}) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for n := range ast.Preorder(file) {
			word := ""
			switch n := n.(type) {
			case *ast.Ident:
				word = n.Name
			case *ast.ImportSpec:
				word = n.Path.Value
			}
			if !strings.HasSuffix(name, "_test.go") && reaches.MatchString(word) {
				t.Errorf("%s has %s", name, word)
			}
		}
	}
}

func FuzzLearn(f *testing.F) {
	for _, body := range []string{`{"type":"edit","rev":3,"ops":[{"keep":99},[],null]}`, `{"type":"load","text":[],"rev":-1}`, `3:[""]`, `a["{}"]`, `{"":{"":"[1]"}}`, `[]`} {
		f.Add(body, uint8(len(body)), true)
		f.Add(body, uint8(2), false)
	}
	events := recorded(plain(func(p *protocol) { p.cursor = "span" }), 9)
	for i := range events {
		events[i].Type = har.WebSocket
	}
	f.Fuzz(func(t *testing.T, body string, at uint8, replaces bool) {
		changed, i := slices.Clone(events), int(at)%len(events)
		if !replaces {
			changed = slices.Insert(changed, i, changed[i])
		}
		changed[i].Body = body
		result, err := learn.Learn(&har.Recording{Events: changed}, "made", nil)
		if _, isFailure := errors.AsType[*learn.Failure](err); isFailure == (result != nil) {
			t.Errorf("got %v and %v", result, err)
		}
	})
}
