package etherpad

import (
	"cmp"
	"encoding/json"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
)

// A recorded is a step's label, a request, or a packet, of a scratch pad on Etherpad 3.3.1 with its plugins for
// headings and links. Inkveil was not there. Under fresh its text is stored at the same length, so the server's changes fit.
type recorded struct {
	Step, Method, URL, Body string
	// As is what the browser fetched it as.
	As      string
	Headers [][2]string
	Out, In string
}

var recordedWords = regexp.MustCompile(`marmalade|lighthouse|lighxthouse|porcupine|gondola|whisper|pelican|saxophone|tamarind`)

func TestAllThatEtherpad3SendsIsUnderstood(t *testing.T) {
	data, err := os.ReadFile("testdata/recorded-3.json")
	var recording []recorded
	if err := errors.Join(err, json.Unmarshal(data, &recording)); err != nil {
		t.Fatal(err)
	}
	const site = "https://pads.example"
	env, saves := newEnv(t, cipher.Fresh), 0
	var step, pad string
	var leftOut, notices []string
	var pages map[bool]editor.Session
	for _, r := range recording {
		if r.As == "document" {
			pad, _ = Editor{}.Locate(site + r.URL)
			pages = map[bool]editor.Session{false: Editor{}.Open(pad, env), true: Editor{}.Open(pad, env)}
		}
		if step = cmp.Or(r.Step, step); r.Step != "" || r.As == "document" || r.As == "manifest" {
			continue
		}
		if kind := map[string]string{"style": "stylesheet", "iframe": "sub_frame"}[r.As]; r.As != "" && r.As != "empty" {
			if !slices.ContainsFunc(Editor{}.Guard(pad).Open, func(open editor.Route) bool {
				return slices.Contains(open.Types, cmp.Or(kind, r.As)) && regexp.MustCompile(open.Pattern).MatchString(site+r.URL)
			}) {
				t.Errorf("%s: %s is blocked", step, r.URL)
			}
			continue
		}

		traffic := editor.Traffic{Kind: editor.Request, Method: r.Method, URL: site + r.URL, Headers: r.Headers, Body: r.Body + r.Out + r.In}
		if r.In != "" {
			traffic.Kind = editor.Response
		}
		if r.Method == "WS" {
			traffic.Method = editor.Socket
		}
		result, err := pages[strings.Contains(r.URL, "embed=1")].Handle(traffic)
		if refusal, refused := errors.AsType[*editor.Refusal](err); refused && refusal.Answer != nil {
			leftOut = append(leftOut, refusal.Name)
			continue
		}
		if result.Rewritten {
			traffic.Body = result.Body
		}
		if err != nil || r.In == "" && recordedWords.MatchString(traffic.Body) {
			t.Fatalf("%s: %s gave %s, %v", step, r.Out, traffic.Body, err)
		}
		if result.URL != "" || result.Headers != nil {
			t.Errorf("%s: %s: %+v", step, r.URL, result)
		}
		for _, part := range result.LeftOut {
			leftOut = append(leftOut, part.Name)
		}
		for _, notice := range result.Notices {
			notices = append(notices, step+": "+notice.Code)
		}
		if result.Saved {
			saves++
		}
	}
	slices.Sort(leftOut)
	want := []string{"route:/api", "route:/connection-diagnostic-info", "route:/import", "route:/jserror"}
	if leftOut = slices.Compact(leftOut); !slices.Equal(leftOut, want) || notices != nil || saves != strings.Count(string(data), "USER_CHANGES") {
		t.Errorf("%d saves; left out %q; told %q", saves, leftOut, notices)
	}
}
