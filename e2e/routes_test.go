package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"inkveil/e2e/rig"
)

// fields has a way to put the word $1 into each field of a document that holds text.
var fields = map[string]string{
	"body":           `standin.append($1)`,
	"paste":          `standin.paste($1)`,
	"suggestion":     `standin.suggestInsert(1, $1)`,
	"table cell":     `standin.table(1, [["", $1]])`,
	"footnote":       `standin.footnote(1, $1)`,
	"link target":    `standin.insert(1, "link"); standin.link(1, 4, "https://example.com/" + $1)`,
	"alt text":       `standin.image(1, $1)`,
	"new alt text":   `standin.setAlt(standin.image(1, ""), $1)`,
	"date chip":      `standin.dateChip(1, $1)`,
	"person's name":  `standin.personChip(1, $1, "editor@example.com")`,
	"person's email": `standin.personChip(1, "Editor", $1 + "@example.com")`,
	"tab name":       `standin.addTab($1)`,
	"new tab name":   `standin.renameTab(standin.addTab("Tab"), $1)`,
	"first tab name": `standin.renameTab("t.0", $1)`,
	"another tab":    `standin.append($1, standin.addTab("Tab"))`,
	"comment":        `standin.insert(1, "x"); await standin.comment(1, 1, $1)`,
	"reply":          `standin.insert(1, "x"); await standin.reply(await standin.comment(1, 1, "Why?"), $1)`,
	"quote":          `standin.insert(1, $1); await standin.comment(1, $1.length, "Why?")`,
}

// lossyFields are fields whose words do not stay in the document.
var lossyFields = map[string]string{
	"misspelt word":       `standin.insert(1, "x"); standin.spelling(1, 1, $1, "y")`,
	"spelling suggestion": `standin.insert(1, "x"); standin.spelling(1, 1, "x", $1)`,
	"replacement":         `await standin.saved(); standin.replaceAll($1)`,
}

// marks holds the word that was sent down each route or put in each field.
type marks map[string]string

var lastMark atomic.Int64

// newMark returns a word that nothing else holds.
func newMark() string { return fmt.Sprintf("quokka%dz", lastMark.Add(1)) }

// fillFields puts a word in each field, and waits until all are saved.
func fillFields(page *rig.Page, fields map[string]string) marks {
	sent := marks{}
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		sent[field] = newMark()
		page.Do(fields[field], sent[field])
	}
	saved(page)
	return sent
}

// tryRoutes sends a word down each side channel of the stand-in's page.
func tryRoutes(t *testing.T, page *rig.Page) marks {
	t.Helper()
	sent := marks{}
	for _, route := range rig.Get[[]string](page, "standin.leakRoutes") {
		sent[route] = newMark()
	}
	if len(sent) < 30 {
		t.Fatalf("the stand-in has only %d routes", len(sent))
	}
	// Firefox gives up a prefetch when a frame starts to load.
	page.Do(`const {prefetch, ...others} = $1;
		await standin.leak("prefetch", prefetch);
		await Promise.all(Object.entries(others).map(([route, word]) => standin.leak(route, word)))`, sent)
	return sent
}

// tryEverything is fillFields and tryRoutes.
func tryEverything(t *testing.T, page *rig.Page) marks {
	t.Helper()
	sent := fillFields(page, fields)
	maps.Copy(sent, fillFields(page, lossyFields))
	maps.Copy(sent, tryRoutes(t, page))
	return sent
}

// leave sets off what a page sends as it goes, and then makes a later request.
func leave(page *rig.Page) {
	page.Navigate("https://elsewhere.test/")
	page.Do(`await fetch("https://docs.google.com/collect/last", {mode: "no-cors"})`)
}

// letsAllOut waits until every word has arrived, and leaves the page.
func (p provider) letsAllOut(t *testing.T, page *rig.Page, sent marks) {
	t.Helper()
	const last = "pagehide-beacon"
	for route, word := range sent {
		rig.Eventually(t, "the word in "+route+" arrives", func() bool { return route == last || len(p.Search(word)) > 0 })
	}
	leave(page)
	if word, ok := sent[last]; ok {
		p.saw(t, word)
	}
}

// letsNoneOut leaves the page, and checks that no word has arrived.
func (p provider) letsNoneOut(t *testing.T, page *rig.Page, sent marks) {
	t.Helper()
	leave(page)
	p.sawNone(t, sent)
}

func (p provider) sawNone(t *testing.T, sent marks) {
	t.Helper()
	for route, word := range sent {
		if found := p.Search(word); len(found) > 0 {
			t.Errorf("the word in %s leaked, in %v", route, found)
		}
	}
	// The fragment that lets a request through the browser's rules must stay there.
	for _, r := range p.Requests() {
		if strings.Contains(r.URL, "#") {
			t.Errorf("the provider saw a fragment in %v", r)
		}
	}
}
