package recipes

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

// learned returns, for each subject whose recipe could be learned, a new server with that recipe.
func learned(t *testing.T, people pair, subjects ...subject) (all []subject) {
	for _, e := range subjects {
		file := filepath.Join(t.TempDir(), "learned"+e.name+".yaml")
		if t.Run(e.name+"/learn", func(t *testing.T) { learnRecipe(t, e, people.chromium.In(t), file) }) {
			fresh := startServer(t, e.name)
			fresh.name = "learned " + e.name
			all = append(all, subject{fresh, file})
		}
	}
	return all
}

// learnRecipe records an editor as `inkveil recipe steps` says, and has the program write its recipe to a file.
func learnRecipe(t *testing.T, e subject, person *rig.Person, file string) {
	// Each window has a line of its own, and no recipe is added for either.
	first, second := e.newSite(t, "first.test"), e.newSite(t, "second.test")
	recorder := rig.NewRecorder(t)
	one, two := recorder.Open(person, first.address("plumtree")), person.Open(second.address("plumtree"))
	defer one.Close()
	defer two.Close()
	settle := func() {
		for _, page := range []*rig.Page{one, two} {
			page.Wait("window.app?.isConnected() && app.isSettled()")
		}
		rig.Eventually(t, "both windows show the same", func() bool { return text(one) == text(two) })
	}
	press := func(page *rig.Page, times int, key string, modifiers ...string) {
		for range times {
			page.Press(key, modifiers...)
		}
	}
	// A person is slower than the server, so each key is an edit.
	typeSlowly := func(page *rig.Page, keys string) {
		for _, key := range keys {
			page.Type(string(key))
			page.Wait("app.isSettled()")
		}
	}
	settle()

	goBehind(one, "")
	typeSlowly(one, "quokka zephyr fjord😀x")
	goBehind(one, "zephyr")
	press(one, 3, "Backspace")
	goBehind(one, "")
	press(one, len("quokka"), "ArrowRight", "Shift")
	typeSlowly(one, "vixen")
	one.Do(`app.link?.(app.text().indexOf("fjord"), 5, "https://jackdaw.example/")`)
	settle()

	goBehind(two, "😀x")
	typeSlowly(two, "wombat")
	press(two, 2, "Backspace")
	settle()

	one.SetOffline(true)
	goBehind(one, "")
	one.Type("kumquat")
	goBehind(two, "")
	typeSlowly(two, "sphinx")
	one.SetOffline(false)
	settle()

	first.line.Lose(func(line.Packet) bool { return true })
	one.Type("nymph")
	first.line.SetDown(true)
	one.Wait("!app.isConnected()")
	first.line.Lose(nil)
	first.line.SetDown(false)
	settle()

	goBehind(one, "womb")
	one.Press("Enter")
	typeSlowly(one, strings.Repeat("the rain in spain stays put ", 4))
	settle()
	one.Reload()
	settle()

	person.Run("recipe", "learn", recorder.Save(), "-o", file)
	source, err := os.ReadFile(file)
	rig.Check(t, err)
	t.Logf("learned:\n%s", source)
	for _, secret := range []string{"plumtree", "first.test", "vixen", "jackdaw", "spain"} {
		if strings.Contains(string(source), secret) {
			t.Errorf("the recipe holds %q", secret)
		}
	}
}
