package etherpad

import (
	"errors"
	"strings"
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

func testTogether(t *testing.T, w world, scheme string) {
	pad := "together-" + scheme
	l, address, one, two := w.share(t, pad, scheme)
	shows(one, welcome)
	shows(two, welcome)
	add(one, "\nFirst:\nSecond:")
	w.agree(t, pad, one, two)

	t.Log("typing at the same time")
	goToLine(one, 2)
	goToLine(two, 3)
	typed := make(chan error)
	go func() { typed <- one.Tab.Type(" marmalade * lighthouse") }()
	rig.Check(t, errors.Join(two.Tab.Type(" porcupine, café"), <-typed))
	add(two, " 雪 🦔")
	shows(one, "Second: porcupine, café 雪 🦔\n")
	shows(two, "First: marmalade * lighthouse\n")

	t.Log("lists, bold and undo")
	one.Click(".buttonicon-insertunorderedlist")
	goToLine(two, -1)
	two.Type("\nartichoke")
	two.Click(".buttonicon-insertorderedlist")
	shows(one, "*artichoke")
	goToLine(two, -1)
	two.Type("\nbuttercup")
	shows(one, "*buttercup")
	withAce(one, `ace.ace_performSelectionChange([2, 8], [2, 17], false); ace.ace_updateBrowserSelectionFromRep()`)
	one.Click(".buttonicon-bold")
	two.Wait(body + `.querySelector("ul b")?.textContent === "marmalade"`)
	withAce(one, `ace.ace_replaceRange([2, 8], [2, 17], "")`)
	shows(two, "First:  * lighthouse")
	one.Click(".buttonicon-undo")
	two.Wait(body + `.querySelector("ul b")?.textContent === "marmalade"`)
	holdsAll(t, "the pad", w.agree(t, pad, one, two), "list,bullet1", "list,number1", "start,2", "bold,true")

	t.Log("chat")
	say(one, "whisper gondola")
	say(two, "murmur pelican")
	hears(two, "whisper gondola")
	hears(one, "murmur pelican")

	t.Log("offline and back, with an edit from each that the server did not get")
	offline(l, func() {
		add(one, " nightingale")
		withAce(two, `ace.ace_replaceRange([0, 0], [0, 0], "thunderclap ")`)
	}, one, two)
	shows(one, "thunderclap "+welcome)
	shows(two, "nightingale")

	t.Log("hosts killed")
	add(one, " juniper")
	if !w.chromium.KillHost() || !w.firefox.KillHost() {
		t.Fatal("a host was not running")
	}
	add(two, " saxophone")
	shows(one, "saxophone")
	shows(two, "juniper")
	before := w.agree(t, pad, one, two)
	untroubled(t, one, two)
	for _, word := range []string{"nightingale", "thunderclap", "juniper", "saxophone"} {
		if n := strings.Count(before, word); n != 1 {
			t.Errorf("the pad holds %q %d times", word, n)
		}
	}

	t.Log("reload")
	one.Reload()
	two.Reload()
	ready(one, two)
	if after := w.agree(t, pad, one, two); after != before {
		t.Errorf("after a reload the pad is\n%s\nand not\n%s", after, before)
	}
	hears(one, "whisper gondola", "murmur pelican")
	hears(two, "whisper gondola", "murmur pelican")
	untroubled(t, one, two)

	t.Log("the timeslider")
	whole := text(one)
	for _, page := range []*rig.Page{one, two} {
		replays(page, address, welcome+"\n\nFirst:\nSecond:\n", whole)
		untroubled(t, page)
	}

	words := []string{
		"marmalade", "lighthouse", "porcupine", "café", "🦔", "artichoke", "buttercup", "whisper", "gondola",
		"murmur", "pelican", "nightingale", "thunderclap", "juniper", "saxophone",
	}
	database := w.database(t, pad)
	holdsAll(t, "the database", database, welcome, `"pad:`+pad+`:chat:1"`)
	holdsNone(t, "the database", database, words...)
	holdsNone(t, "a request", strings.Join(l.Sent(""), "\n"), words...)
	if stored := w.stored(t, pad); strings.Count(stored, "*") != 3 {
		t.Errorf("only the 3 list markers should be asterisks: %q", stored)
	}
}

func say(page *rig.Page, message string) {
	page.Do("chat.show()")
	page.Wait(`(document.querySelector("#chatinput").focus(), document.activeElement.id === "chatinput")`)
	page.Type(message + "\n")
}

func hears(page *rig.Page, messages ...string) {
	page.Wait(`$1.every((message) => document.querySelector("#chattext").textContent.includes(message))`, messages)
}

// offline cuts the line until every page has noticed, and waits for them to come back.
func offline(l *line.Line, meanwhile func(), pages ...*rig.Page) {
	for _, page := range pages {
		// Etherpad gives up after five attempts, which a busy machine could outlast.
		page.Do(`pad.socket.io.reconnectionAttempts(Infinity).reconnectionDelay(100).reconnectionDelayMax(300);
			window.wasCut = false; pad.socket.once("reconnecting", () => (wasCut = true))`)
	}
	l.SetDown(true)
	meanwhile()
	for _, page := range pages {
		page.Wait("wasCut")
	}
	l.SetDown(false)
	ready(pages...)
}

// replays opens the timeslider at the first edit, and then slides to the last. It draws no list markers.
func replays(page *rig.Page, address, first, last string) {
	const showing = `Array.from(document.querySelectorAll("#innerdocbody > div"), (line) => line.textContent).join("|").replace(/[\s*]/g, "") ===
		$1.slice(0, -1).replaceAll("\n", "|").replace(/[\s*]/g, "")`
	page.Navigate(address + "/timeslider#1")
	page.Wait(showing, first)
	page.Do(`document.querySelector("#rightstar").click()`)
	page.Wait(showing, last)
}
