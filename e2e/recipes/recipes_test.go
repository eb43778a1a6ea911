package recipes

import (
	"testing"

	"inkveil/e2e/rig"
)

// A subject is a server, and the recipe to test it with: the name of a built-in one, or a file.
type subject struct {
	*server
	recipe string
}

// A pair is two people, each with a browser and a host. Browsers are slow to start, so tests share them.
type pair struct{ chromium, firefox *rig.Person }

func (p pair) run(t *testing.T, name string, test func(*testing.T, pair)) {
	t.Run(name, func(t *testing.T) { test(t, pair{p.chromium.In(t), p.firefox.In(t)}) })
}

func TestRecipes(t *testing.T) {
	sharedb, otjs := subject{startServer(t, "sharedb"), "sharedb"}, subject{startServer(t, "otjs"), "otjs"}
	var people pair
	people.chromium, people.firefox = rig.NewPair(t)

	testSubjects(t, people, append(learned(t, people, sharedb, otjs), sharedb, otjs)...)
	// These do not depend on what a recipe says.
	people.run(t, "access/chromium", func(t *testing.T, p pair) { testAccess(t, sharedb, p.chromium) })
	people.run(t, "access/firefox", func(t *testing.T, p pair) { testAccess(t, otjs, p.firefox) })
	people.run(t, "names/chromium", func(t *testing.T, p pair) { testNames(t, sharedb, p.chromium) })
	people.run(t, "names/firefox", func(t *testing.T, p pair) { testNames(t, sharedb, p.firefox) })
	people.run(t, "closed", func(t *testing.T, p pair) { testClosed(t, sharedb, p.chromium) })
	people.run(t, "old page", func(t *testing.T, p pair) { testOldPage(t, sharedb, p.chromium) })
	people.run(t, "dead host/chromium", func(t *testing.T, p pair) { testDeadHost(t, otjs, p.chromium) })
	people.run(t, "dead host/firefox", func(t *testing.T, p pair) { testDeadHost(t, sharedb, p.firefox) })
}

// testSubjects is all that a recipe must pass. Each subject needs a server that has no notes yet.
func testSubjects(t *testing.T, people pair, subjects ...subject) {
	people.run(t, "editing", func(t *testing.T, p pair) {
		// The watchdog's waits run while the rest is tested.
		var stalls []func(*testing.T)
		for _, e := range subjects {
			stalls = append(stalls, stall(t, e, p.chromium))
		}
		for i, e := range subjects {
			p.run(t, e.name+"/popup", func(t *testing.T, p pair) {
				turns := []*rig.Person{p.chromium, p.firefox}
				testPopup(t, e, turns[i%2], turns[1-i%2])
			})
		}
		for i, e := range subjects {
			t.Run(e.name+"/watchdog", stalls[i])
		}
	})
	for _, e := range subjects {
		people.run(t, e.name+"/together", func(t *testing.T, p pair) { testTogether(t, e, p) })
	}
}
