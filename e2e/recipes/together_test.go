package recipes

import (
	"errors"
	"strings"
	"testing"
	"unicode/utf16"

	"inkveil/e2e/rig"
)

func testTogether(t *testing.T, e subject, p pair) {
	s := e.newSite(t, "", p.chromium, p.firefox)
	address := s.address("together")
	p.firefox.Join(p.chromium.Protect(address))
	one, two := open(p.chromium, address), open(p.firefox, address)
	// extra counts the units that the stored text has beyond the shown one.
	extra := func() int {
		s.agree(t, address, one, two)
		return len(utf16.Encode([]rune(s.stored(t, address).Text))) - len(utf16.Encode([]rune(text(one))))
	}
	typeAtOnce := func(behindFirst, first, behindSecond, second string) {
		goBehind(one, behindFirst)
		goBehind(two, behindSecond)
		typed := make(chan error)
		go func() { typed <- one.Tab.Type(first) }()
		rig.Check(t, errors.Join(two.Tab.Type(second), <-typed))
		shows(one, behindSecond+second)
		shows(two, behindFirst+first)
	}

	t.Log("typing at the same time, in narrow cells")
	add(one, "", "First:\nSecond:")
	shows(two, "Second:")
	typeAtOnce("First:", " marmalade", "Second:", " porcupine")
	if n := extra(); n != 0 {
		t.Errorf("the stored text is %d units longer", n)
	}

	t.Log("offline and back, with an edit from each that the server did not get; one is the first in wide cells")
	s.offline(func() {
		add(one, "marmalade", " nightingale 字")
		add(two, "porcupine", " thunderclap")
	}, one, two)
	if extra() == 0 {
		t.Error("no cell is wide")
	}

	t.Log("typing, deleting and a cursor, in wide cells")
	add(two, "thunderclap", " 🦔 雪.")
	shows(one, "雪.")
	typeAtOnce("字", " lighthouse", "雪.", " café")
	one.Do(`app.remove(app.text().indexOf("🦔") - 1, 3)`)
	shows(two, "thunderclap 雪.")
	s.agree(t, address, one, two)
	goBehind(two, "thunder")
	one.Wait(`app.cursors().includes(`+after+`)`, "thunder")

	t.Log("a link, where the editor has them")
	const link = "https://gondola.example/pelican"
	if rig.Get[bool](one, `"link" in app`) {
		one.Do(`app.link(app.text().indexOf("lighthouse"), 10, $1)`, link)
		two.Wait(`app.model().includes($1)`, link)
	}

	t.Log("an edit that is resent before the document has come again")
	s.agree(t, address, one, two)
	one.Do("app.isEager = true")
	s.offline(func() { add(one, "First:", " artichoke") }, one, two)
	one.Do("app.isEager = false")
	s.agree(t, address, one, two)

	t.Log("hosts killed")
	add(one, "lighthouse", "; juniper")
	if !p.chromium.KillHost() || !p.firefox.KillHost() {
		t.Fatal("a host was not running")
	}
	add(two, "café", " saxophone")
	shows(one, "saxophone")
	shows(two, "juniper")
	untroubled(t, one, two)

	t.Log("an unknown member is left out, and saving goes on")
	two.Do(`app.gossip("buttercup")`)
	add(two, "saxophone", " cinnamon")
	before := s.agree(t, address, one, two)
	const want = "First: artichoke marmalade nightingale 字 lighthouse; juniper\nSecond: porcupine thunderclap 雪. café saxophone cinnamon"
	if got := strings.TrimSuffix(text(one), "\n"); got != want {
		t.Errorf("the note is\n%s\nand not\n%s", got, want)
	}
	two.OpenPopup().Wait(`document.querySelector("#blocked-list").textContent.includes("draft")`)

	t.Log("reload")
	one.Reload()
	two.Reload()
	ready(one, two)
	if after := s.agree(t, address, one, two); after != before {
		t.Errorf("after a reload the note is\n%s\nand not\n%s", after, before)
	}
	untroubled(t, one, two)
	s.neverSaw(t, address, "First", "Second", "marmalade", "porcupine", "nightingale", "thunderclap", "🦔", "lighthouse", "café",
		"gondola", "pelican", "artichoke", "juniper", "saxophone", "buttercup", "cinnamon")
	// Keys go out one at a time, so whole words prove little of them.
	if clear := strings.Map(keepLetters, s.stored(t, address).Text); clear != "" {
		t.Errorf("the stored text has %q in clear", clear)
	}
}

func keepLetters(r rune) rune {
	if r == '\n' || r >= 0x3400 {
		return -1
	}
	return r
}
