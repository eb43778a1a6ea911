package learn_test

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"hash/crc32"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/learn"
)

// plain returns a simple protocol, as changed. Its words on the wire are the model's own.
func plain(changes ...func(*protocol)) *protocol {
	p := newProtocol(1)
	*p = protocol{
		random: p.random, names: map[string]string{"tag": "type"}, envelope: "flat", framing: "none", transport: "socket",
		unit: "utf16", spelling: "named runs", measure: "count", sent: "base", heard: "base", ack: "base", digest: md5Of,
	}
	for _, word := range append(strings.Fields("rev ops text insert delete keep at count typed doc author self token user caret digest size seq time"), kinds...) {
		p.names[word] = word
	}
	for _, change := range changes {
		change(p)
	}
	return p
}

// printedSeed records the printed words, in one tab.
const printedSeed = 3

func recorded(p *protocol, skipped ...int) []har.Event {
	s, _ := record(p, printedSeed, skipped...)
	return s.events
}

func rewritten(events []har.Event, pattern, replacement string) []har.Event {
	expression := regexp.MustCompile(pattern)
	for i := range events {
		events[i].Body = expression.ReplaceAllString(events[i].Body, replacement)
	}
	return events
}

func digested(digest func(string) any) []har.Event {
	return recorded(plain(func(p *protocol) { p.extras, p.digest, p.names["digest"] = []string{"digest"}, digest, "extra" }))
}

func inSteps(p *protocol) { p.spelling = "named steps" }

func TestRefusals(t *testing.T) {
	checksum := func(text string) uint32 { return crc32.ChecksumIEEE([]byte(text)) }
	for _, c := range []struct {
		name   string
		events func() []har.Event
		reason learn.Reason
		says   string
	}{
		{"nothing typed", func() []har.Event { return recorded(plain(), 2, 3, 4, 5, 7, 8, 9) }, learn.StepLeftOut, "step 2"},
		{"no load", func() []har.Event { return recorded(plain())[3:] }, learn.StepLeftOut, "step 1 "},
		{"no emoji", func() []har.Event { return recorded(plain(), 3) }, learn.StepLeftOut, "step 3"},
		{"no second page", func() []har.Event { return recorded(plain(), 7, 8) }, learn.StepLeftOut, "step 7"},
		{"no reload", func() []har.Event { return recorded(plain(), 10) }, learn.StepLeftOut, "step 10"},
		{"no deletion", func() []har.Event {
			s := newSite(plain(), 0, "")
			one := s.open(0, nil)
			for _, key := range []string{"a", "😀", "b", "c", "d"} {
				one.replace(one.end(), 0, key)
				s.settle()
			}
			s.open(1, nil)
			return s.events
		}, learn.StepLeftOut, "step 4"},
		{"lines in a list", func() []har.Event {
			return rewritten(recorded(plain(), 9), `"text":("[^"]*")`, `"text":[$1]`)
		}, learn.StepLeftOut, "step 9"},
		{"binary", func() []har.Event {
			events := recorded(plain())
			for i := range events {
				events[i].Binary, events[i].Body = events[i].Body != "", ""
			}
			return events
		}, learn.Binary, "binary"},
		{"a number as checksum", func() []har.Event { return digested(func(text string) any { return checksum(text) }) }, learn.Checksum, "extra"},
		{"a small checksum", func() []har.Event { return digested(func(text string) any { return checksum(text) % 251 }) }, learn.Checksum, "extra"},
		{"a salted hash", func() []har.Event { return digested(func(text string) any { return sha1Of("blob " + text) }) }, learn.Checksum, "extra"},
		{"a length in another unit", func() []har.Event { return digested(func(text string) any { return len(text) }) }, learn.Checksum, "extra"},
		{"lines and columns", func() []har.Event {
			return rewritten(recorded(plain(inSteps), 3), `"at":(\d*)(\d)\b`, `"at":{"line":1$1,"ch":$2}`)
		}, learn.ByLine, "line"},
		{"edits in a string", func() []har.Event {
			return rewritten(recorded(plain(inSteps)), `\{"at":(\d+),"(\w+)":"?([^"}]*)"?\}`, `"$1 $2 $3"`)
		}, learn.Unreadable, "adapter"},
		{"several edits in a message", func() []har.Event {
			return rewritten(recorded(plain()), `("ops":\[.*\]),`, `"updates":[{$1}],`)
		}, learn.Unreadable, "several"},
		{"two readings", func() []har.Event {
			return rewritten(recorded(plain(inSteps)), `"at":(\d+),`, `"at":$1,"again":$1,`)
		}, learn.Ambiguous, "two ways"},
		{"the text under an id", func() []har.Event {
			return rewritten(recorded(plain()), `"text":("[^"]*")`, `"text":{"x7Qp2Lm9Zr41":$1}`)
		}, learn.Secret, "an id"},
		{"typed text in the address", func() []har.Event {
			events := recorded(plain(func(p *protocol) { p.transport, p.framing = "poll", "list" }))
			for i := range events {
				if i > len(events)/2 {
					events[i].URL = regexp.MustCompile(`/api/\w+/send`).ReplaceAllString(events[i].URL, "/api/kumquat/send")
				}
			}
			return events
		}, learn.Unproven, "typed text"},
		{"too many values", func() []har.Event {
			return rewritten(recorded(plain()), `"self":`, `"filler":[`+strings.Repeat("0,", 600_000)+`0],"self":`)
		}, learn.TooLarge, "values"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result, err := learnFrom(t, c.events())
			if result != nil {
				t.Fatalf("learned:\n%s", result.Recipe.Source)
			}
			if failure, _ := errors.AsType[*learn.Failure](err); failure == nil || failure.Reason != c.reason || !strings.Contains(err.Error(), c.says) {
				t.Errorf("got %v\nwant %s, with %q", err, c.reason, c.says)
			}
		})
	}
}

func TestAFileWithoutFramesIsRefused(t *testing.T) {
	_, err := learn.Learn(&har.Recording{Browser: har.Firefox, LacksFrames: true}, "made", nil)
	if failure, _ := errors.AsType[*learn.Failure](err); failure == nil || failure.Reason != learn.NoFrames {
		t.Errorf("got %v", err)
	}
}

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
