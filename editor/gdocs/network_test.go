package gdocs

import (
	"cmp"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// An outcome is what must become of the last steps of a case in network.json, under sealed.
type outcome struct {
	// holds lists what must be sent or received, once unescaped.
	holds     []string
	rewritten bool
	asks      bool
}

var (
	passes     = outcome{}
	isSaved    = outcome{rewritten: true, holds: []string{`:25,`}}
	networkDue = map[string]outcome{
		"save with the cursor":  {rewritten: true, holds: []string{`"si":49`}},
		"usp":                   passes,
		"tfe":                   passes,
		"resourcekey":           isSaved,
		"catch-up with mac":     passes,
		"catch-up with arm":     passes,
		"bind with arat":        passes,
		"blobIdMap":             {rewritten: true, holds: []string{`blobIdMap={"PLACEHOLDER_1":"s-blob-v1-IMAGE-abc"}`}},
		"large save, multipart": isSaved,
		"large save, resumable": isSaved,
		"title goes to /chrome": {asks: true},
		"routes whose failure takes the editor offline": passes,
		"own cursor":             {rewritten: true, holds: []string{`"si":9`, `"sr":[[9,16]]`}},
		"own range as a bare mc": {rewritten: true, holds: []string{`"sr":[[9,16]],"csr":[9,16]`}},
		"own cursor on a list marker or cell, bare mc": {rewritten: true, holds: []string{`"pi":9`, `"csi":9`}},
		"someone's cursor":                          {rewritten: true, holds: []string{`{"selection":[{"ty":"s"`, `"si":3`, `2,"other"`}},
		"someone's cursor as a bare mc":             {rewritten: true, holds: []string{`{"selection":[{"ty":"mc"`, `"si":3`, `2,"other"`}},
		"anonymous user (the form of u is a guess)": passes,
	}
)

func TestGooglesNetworkCases(t *testing.T) {
	source := readShared(t, "cases/network.json")
	source = strings.ReplaceAll(source, "?$QUERY", "?"+parse(t, source).Get("about").Get("$QUERY").Text())
	cases := parse(t, strings.NewReplacer("$ID", testID, "$SID", "0123456789abcdef").Replace(source))
	for i, name := range cases.Keys[1:] {
		t.Run(name, func(t *testing.T) {
			due, listed := networkDue[name]
			if !listed {
				t.Fatal("nothing says what is due")
			}
			runNetworkCase(t, cases.Items[i+1].Get("steps").Items, cases.Get("about").Get("headers, unless a step has its own"), due)
		})
	}
}

func runNetworkCase(t *testing.T, steps []*rawjson.Value, headers *rawjson.Value, due outcome) {
	env, allowed := newEnv(t, sealed), ""
	env.Allowed = func(name string) bool { return name == allowed }
	p := newPage(t, env)
	p.load(2, "["+insertion(1, p.encrypt("abcdef"))+"]")
	p.stream(0, `{"c":[],"t":"AJq0-token","cem":{"as":["id1",4]}}`)

	var all string
	var last editor.Result
	for _, step := range steps {
		if step.Get("allow") != nil {
			allowed = step.Get("allow").Text()
			continue
		}
		traffic := networkTraffic(step, headers)
		if due.asks {
			if refusal := p.refusal(traffic); *refusal.Answer != contented || refusal.Notice.Level != editor.Ask {
				t.Errorf("%+v", refusal)
			}
			continue
		}
		last = p.must(traffic)
		all += sent(traffic, last)
		isWatched := last.Watch != "" || traffic.Kind == editor.Response || strings.Contains(traffic.URL, "/test?")
		if last.LeftOut != nil || last.URL != "" || last.Notices != nil || !isWatched {
			t.Errorf("%s: %+v", traffic.URL, last)
		}
	}
	if strings.Contains(all, "Canary") || last.Rewritten != due.rewritten {
		t.Errorf("rewritten = %v, as %s", last.Rewritten, all)
	}
	for _, part := range due.holds {
		if !strings.Contains(all, part) {
			t.Errorf("%s is not in %s", part, all)
		}
	}
}

func networkTraffic(step, headers *rawjson.Value) editor.Traffic {
	traffic := editor.Traffic{
		Kind: editor.Kind(cmp.Or(step.Get("kind").Text(), "request")), Method: cmp.Or(step.Get("method").Text(), "POST"),
		URL: site + step.Get("url").Text(), Body: step.Get("body").Text(),
	}
	for _, header := range cmp.Or(step.Get("headers"), headers).Items {
		traffic.Headers = append(traffic.Headers, [2]string{header.At(0).Text(), header.At(1).Text()})
	}
	if form := step.Get("form"); form != nil {
		var fields screen.Fields
		for i, value := range form.Items {
			if value.Kind() != rawjson.String {
				value = rawjson.NewText(value.String())
			}
			fields = append(fields, [2]string{form.Keys[i], value.Text()})
		}
		traffic.Body = fields.Encode()
	}
	if message := step.Get("frame"); message != nil {
		traffic.Body, traffic.Stream = frame(message.String()), true
	}
	return traffic
}
