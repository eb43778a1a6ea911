package host

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	notePages = "https://notes.example/n/*"
	plansNote = "https://notes.example/n/plans"
)

// connectNote opens a protected note's socket, and returns the answer.
func (p *process) connectNote() (code, message string) {
	p.t.Helper()
	if opened := p.call("open", members{"address": plansNote + "?view"}); opened.Get("protected").String() != "true" {
		p.t.Fatalf("not protected: %s", opened)
	}
	answer := p.call("traffic", members{"kind": "request", "method": "GET", "url": "wss://notes.example/sharedb"})
	return errorCode(answer) + answer.Get("action").Text(), answer.Get("error").Get("message").Text()
}

func TestARunningHostFollowsTheRecipes(t *testing.T) {
	m := newMachine(t)
	host := m.startHost()
	empty := members{"fetched": true}
	host.expect("address", "protect", plansNote, empty)
	before := host.call("documents", nil).Get("digest").Text()

	m.run("", "recipe", "add", "sharedb", "--pages", notePages)
	if list := host.call("documents", members{"digest": before}); list.Get("digest").Text() == before || list.Get("recipePages").At(0).Text() != notePages {
		t.Errorf("the extension is not told of the pages: %s", list)
	}
	host.expect("done", "protect", plansNote, empty)
	invite := host.expect("done", "invite", plansNote, nil).Get("invite").Text()
	guards := host.call("documents", nil).Get("body").Text()

	entry := filepath.Join(m.home, "recipes", "sharedb.json")
	for _, lose := range []func() error{
		func() error { m.run("", "recipe", "remove", "sharedb"); return nil },
		func() error { return os.Truncate(entry, 20) },
		func() error { return os.RemoveAll(m.home) },
	} {
		if code, message := host.connectNote(); code != "pass" {
			t.Fatalf("with the recipe: %s, %s", code, message)
		}
		if err := lose(); err != nil {
			t.Fatal(err)
		}
		if code, message := host.connectNote(); code != "no-recipe" || !strings.Contains(message, "inkveil recipe add sharedb --pages '"+notePages+"'") {
			t.Errorf("without the recipe: %s, %s", code, message)
		}
		if now := host.call("documents", nil).Get("body").Text(); now != guards {
			t.Errorf("the guards have become %s", now)
		}
		m.run("", "recipe", "add", "sharedb", "--pages", notePages)
	}

	host.expect("done", "remove", plansNote, members{"accept": []string{"remove"}})
	m.run("", "recipe", "remove", "sharedb")
	host.expect("no-recipe", "join", "", members{"invite": invite})
	host.stop()
}

func TestWithNeitherListNorKeychainNoPageIsCalledUnprotected(t *testing.T) {
	m := newMachine(t)
	m.keychain.Stop()
	host := m.startHost()
	if opened := host.call("open", members{"address": plansNote}); errorCode(opened) != "no-keychain" {
		t.Errorf("got %s", opened)
	}
	host.stop()
}
