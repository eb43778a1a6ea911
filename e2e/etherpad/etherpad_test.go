package etherpad

import (
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

// A world is one Etherpad and two people, each with a browser and a host.
type world struct {
	*server
	chromium, firefox *rig.Person
}

// TestEtherpad shares the server and the browsers, which are slow to start, among its parts.
func TestEtherpad(t *testing.T) {
	w := world{server: startServer(t)}
	w.chromium, w.firefox = rig.NewPair(t)

	run := func(name string, test func(*testing.T, world)) {
		t.Run(name, func(t *testing.T) { test(t, world{w.server, w.chromium.In(t), w.firefox.In(t)}) })
	}
	for _, scheme := range []string{"fresh", "sealed"} {
		run("together/"+scheme, func(t *testing.T, w world) { testTogether(t, w, scheme) })
		run("random/"+scheme, func(t *testing.T, w world) { testRandomEdits(t, w, scheme) })
	}
	run("crossing", testCrossing)
	run("joining/without the history", testJoiningWithoutHistory)
	run("paste/weighted", func(t *testing.T, w world) { testPastes(t, w, "weighted", 12_000) })
	run("paste/sealed", func(t *testing.T, w world) { testPastes(t, w, "sealed", 6000) })
	run("settings", testSettings)
	run("watchdog/chromium", func(t *testing.T, w world) { testWatchdog(t, w.server, w.chromium, losses) })
	run("watchdog/firefox", func(t *testing.T, w world) { testWatchdog(t, w.server, w.firefox, losses[:2]) })
	run("guards/chromium", func(t *testing.T, w world) { testGuards(t, w.server, w.chromium) })
	run("guards/firefox", func(t *testing.T, w world) { testGuards(t, w.server, w.firefox) })
	run("joining/chromium", func(t *testing.T, w world) { testJoining(t, w.server, w.firefox, w.chromium) })
	run("joining/firefox", func(t *testing.T, w world) { testJoining(t, w.server, w.chromium, w.firefox) })
	run("joining/welcome page", func(t *testing.T, w world) { testWelcome(t, w.server, w.chromium, w.firefox) })
	run("joining/without access", testJoiningWithoutAccess)
	run("unprotected", testUnprotected)
	run("recording", testRecording)
	run("access/chromium", func(t *testing.T, w world) { testAccess(t, w.server, w.chromium) })
	run("access/firefox", func(t *testing.T, w world) { testAccess(t, w.server, w.firefox) })
}

// share makes a protected pad, on a line of its own, and opens it in both browsers.
func (w world) share(t *testing.T, pad, scheme string) (l *line.Line, address string, one, two *rig.Page) {
	l = w.newLine(t)
	address = l.URL + "/p/" + pad
	w.firefox.Join(w.chromium.Protect(address, "--scheme", scheme))
	one, two = w.chromium.Open(address), w.firefox.Open(address)
	t.Cleanup(func() {
		for _, page := range []*rig.Page{one, two} {
			var shown string
			if t.Failed() && page.Tab.Eval(&shown, `JSON.stringify(window.pad?.collabClient ? `+ace+`.exportText() : document.body.innerText)`) == nil {
				t.Logf("%s shows %.3000s", page.Person.Browser.Kind(), shown)
			}
		}
	})
	ready(one, two)
	return l, address, one, two
}
