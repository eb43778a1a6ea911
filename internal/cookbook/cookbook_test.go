package cookbook

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"inkveil/editor"
	"inkveil/internal/recipe"
)

func add(b Book, name, pattern string) error {
	r, _ := recipe.Builtin(name)
	p, err := ParsePattern(pattern)
	if err != nil {
		return err
	}
	return b.Add(r, []Pattern{p}, false)
}

func bookWith(t *testing.T, pattern string) Book {
	t.Helper()
	b := Open(t.TempDir())
	if err := add(b, "sharedb", pattern); err != nil {
		t.Fatal(err)
	}
	return b
}

func TestEveryAddressOfADocumentGivesOneID(t *testing.T) {
	const site = "https://notes.example"
	for pattern, addresses := range map[string]map[string]string{
		site + "/n/*": {
			site + "/n/plans": "/n/plans",
			"<HTTPS://Notes.Example:443//n/pl%61ns/?a=%#100%>": "/n/plans",
			"notes.example/n/plans":                            "/n/plans",
			site + "/n/plans?" + strings.Repeat("x", 9000):     "/n/plans",
			site + "/n/Café 100%":                              "/n/Caf%C3%A9%20100%25",
			site + "/n/@a+b%27s":                               "/n/@a+b's",
			site + "/n/":                                       "",
			site + "/n/..":                                     "",
			site + "/n/a/b":                                    "",
			site + ":8443/n/plans":                             "",
			"http://notes.example/n/plans":                     "",
			site + ".evil.example/n/plans":                     "",
		},
		site + "/*":             {site + "/plans?both": "/plans", site: "/", site + "/p/pad": ""},
		site + "/":              {site + "/?x#y": "/", site + "/plans": ""},
		site + "/*/doc-*.html/": {site + "/team/doc-1.html": "/team/doc-1.html", site + "/team/doc-.html": ""},
		site + "/edit?id=*":     {site + "/edit/?tab=1&id=a+b%26#top": "/edit?id=a%20b%26", site + "/edit?id=": "", site + "/edit?xid=a": ""},
		site + "/#/doc/*":       {site + "/?v=2#/doc/plans/?tab=1": "/#/doc/plans", site + "/#/doc/": "", site + "/#/other/plans": ""},
		site + "/app#room=*":    {site + "/app#room=7&zoom=2": "/app#room=7", site + "/app": ""},
	} {
		b := bookWith(t, pattern)
		for address, want := range addresses {
			doc, ok := b.Locate(address)
			if ok != (want != "") || ok && doc.ID != site+want {
				t.Errorf("by %s, %.80s is %q; want %q", pattern, address, doc.ID, want)
			}
			if !ok {
				continue
			}
			if found, _ := Among([]editor.Document{doc}, address); found != doc || b.Check(doc) != nil {
				t.Errorf("%s is not found again from %.80s: %v", doc, address, b.Check(doc))
			}
			if next := b.Editor("sharedb").Provider(doc.ID, "").Create; strings.Contains(pattern, "*") {
				if other, ok := b.Locate(next); !ok || other == doc {
					t.Errorf("beside %s, a new document would be at %q", doc, next)
				}
			}
		}
	}
}

func TestAProtectedDocumentCoversThePagesUnderIt(t *testing.T) {
	var docs []editor.Document
	for _, id := range []string{"/n/a/b", "/n/a", "/", "/edit?id=7", "/app#/doc/7"} {
		docs = append(docs, editor.Document{Editor: "gone", ID: "https://notes.example" + id})
	}
	for address, want := range map[string]string{
		"/n/a/edit": "/n/a", "/n/a/b/c": "/n/a/b", "/n/ab": "", "/?x": "/", "/about": "", ":8443/n/a": "",
		"/edit?id=8&id=7": "/edit?id=7", "/edit?id=70": "", "/app#/doc/7/history": "/app#/doc/7", "/app#/doc/70": "",
	} {
		if doc, _ := Among(docs, "https://notes.example"+address); strings.TrimPrefix(doc.ID, "https://notes.example") != want {
			t.Errorf("%s shows %q; want %q", address, doc.ID, want)
		}
	}
}

func TestBadPatternsAreRefused(t *testing.T) {
	for pattern, want := range map[string]string{
		"https://*/n/*": "one site", "*://notes.example/*": "", "https://*.example/*": "one site", "<all_urls>": "one site", "*": "one site",
		"http://localhost:*/*": "one site", "https://docs.google.com/*": "Google", "https://DOCS.google.com./x/*": "Google",
		"https://x.googleusercontent.com/*": "Google", "https://notes.example@docs.google.com/*": "Google",
		"file:///n/*": "http", "": "http", "notes": "http", "https://notes.example/**": "only one *",
		"https://notes.example/?a=*&b=*": "query", "https://notes.example/?*": "query",
		"https://notes.example/" + strings.Repeat("n", 400): "longer",
	} {
		if _, err := ParsePattern(pattern); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v; want %q", pattern, err, want)
		}
	}
}

func TestAPageHasOneRecipe(t *testing.T) {
	b := bookWith(t, "https://notes.example/n/doc-*")
	for pattern, isFree := range map[string]bool{
		"/n/*": false, "/*/doc-1": false, "/n/*.md": false, "/n/doc-*?id=*": false, "/n/pad-*": true, "/m/*": true, "/*": true,
	} {
		if err := add(b, "otjs", "https://notes.example"+pattern); (err == nil) != isFree {
			t.Errorf("%s: %v", pattern, err)
		}
	}
}

func TestWritersTakeTurnsUpToTheLimit(t *testing.T) {
	b := Open(t.TempDir())
	var writers sync.WaitGroup
	errs := make([]error, 8)
	patterns := func(from, count int) (list []Pattern) {
		for i := range count {
			p, _ := ParsePattern(fmt.Sprintf("https://notes%d.example/*", from+i))
			list = append(list, p)
		}
		return list
	}
	r, _ := recipe.Builtin("otjs")
	for i := range errs {
		writers.Go(func() { errs[i] = b.Add(r, patterns(i, 1), false) })
	}
	writers.Wait()
	if err := errors.Join(append(errs, b.Add(r, patterns(len(errs), MaxPatterns-len(errs)), false))...); err != nil {
		t.Fatal(err)
	}
	if err := add(b, "sharedb", "https://more.example/*"); err == nil || len(b.Entries()[0].Pages) != MaxPatterns {
		t.Errorf("past the limit: %v, with %d patterns", err, len(b.Entries()[0].Pages))
	}
}

func TestADamagedEntryKeepsItsDocumentsClosed(t *testing.T) {
	doc := editor.Document{Editor: "sharedb", ID: "https://notes.example/it's/plans"}
	const pages = `"pages":["https://notes.example/it's/*"]`
	for content, want := range map[string]string{
		"":                                      "damaged; run `inkveil recipe add sharedb --pages 'https://notes.example/it%27s/*'`",
		`{"version":1,` + pages:                 "damaged",
		`{"version":1,"pages":[null]}`:          "damaged",
		`{"version":1,"pages":["https://*/*"]}`: "damaged",
		`{"version":1,"source":"[",` + pages + `}`: "damaged",
		`{"version":1,"pages":[]}`:                 "not been added",
		`{"version":2,"pages":7}`:                  "update Inkveil",
	} {
		b := bookWith(t, "https://notes.example/it%27s/*")
		if err := errors.Join(b.Check(doc), os.WriteFile(b.path("sharedb"), []byte(content), 0o600)); err != nil {
			t.Fatal(err)
		}
		_, err := b.Editor("sharedb").Open(doc.ID, editor.Env{}).Handle(editor.Traffic{Kind: editor.Request, Method: "GET", URL: doc.ID})
		if !errors.Is(err, ErrNoRecipe) || !strings.Contains(err.Error(), want) {
			t.Errorf("with %s: got %v; want %q", content, err, want)
		}
		if err := errors.Join(add(b, "sharedb", "https://notes.example/it%27s/*"), b.Check(doc)); (err != nil) != (want == "update Inkveil") {
			t.Errorf("adding it again over %s: %v", content, err)
		}
	}
}

func FuzzLocate(f *testing.F) {
	f.Add("https://notes.example/n/*", "https://notes.example/n/a%2fb?c#d")
	f.Add("localhost:80/e?id=*#x/*", "http://localhost/e?id=%+#x/%25")
	f.Fuzz(func(t *testing.T, pattern, address string) {
		p, err := ParsePattern(pattern)
		at, ok := parsePage(address)
		if err != nil || !ok {
			return
		}
		if again := new(Pattern); again.UnmarshalText([]byte(p.String())) != nil || !again.equal(p) {
			t.Fatalf("%s is read back as %s", p, again)
		}
		if doc, ok := p.match(at); ok {
			if again, ok := parseID(doc.String()); !ok || !again.covers(at) {
				t.Fatalf("the id %s does not lead back to its page", doc)
			}
		}
	})
}
