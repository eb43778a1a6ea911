package recipes

import (
	"strings"
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
)

// A site is a server on a line of its own, for whose pages people have added a recipe.
type site struct {
	*server
	line *line.Line
	// origin is how browsers reach the line.
	origin string
}

// newSite gives the line another host name, unless that is "". Test browsers resolve every name to loopback.
func (e subject) newSite(t *testing.T, hostname string, people ...*rig.Person) site {
	l := line.New(t, e.url)
	s := site{e.server, l, l.URL}
	if hostname != "" {
		s.origin = strings.Replace(l.URL, "127.0.0.1", hostname, 1)
	}
	for _, person := range people {
		person.Run("recipe", "add", e.recipe, "--pages", s.address("*"))
	}
	return s
}

func (s site) address(name string) string { return s.origin + "/n/" + name }

// open waits for the editor, and for the scripts of a site that the browser has only just heard of.
func open(person *rig.Person, address string) *rig.Page {
	page := person.Open(address)
	ready(page)
	return page
}

func ready(pages ...*rig.Page) {
	for _, page := range pages {
		page.Wait(`!WebSocket.prototype.send.toString().includes("[native code]") && app.isConnected()`)
	}
}

func text(page *rig.Page) string { return rig.Get[string](page, "app.text()") }

// after is the position behind a word of the page's text.
const after = `app.text().indexOf($1) + $1.length`

// add puts text behind a word in one edit, as a paste does. Every text starts with "".
func add(page *rig.Page, word, text string) { page.Do(`app.insert(`+after+`, $2)`, word, text) }

func goBehind(page *rig.Page, word string) { page.Do(`app.goTo(`+after+`)`, word) }

func shows(page *rig.Page, texts ...string) {
	page.Wait(`$1.every((text) => app.text().includes(text))`, texts)
}

// agree waits until the pages are at the server's revision with nothing to send, and checks
// that they have the same text and formatting, and that the server's copy decrypts to it.
func (s site) agree(t *testing.T, address string, pages ...*rig.Page) (model string) {
	t.Helper()
	var stored note
	rig.Eventually(t, "the pages are at the server's revision", func() bool {
		stored = s.stored(t, address)
		for _, page := range pages {
			if !rig.Get[bool](page, "app.isSettled() && app.revision() === $1", stored.Revision) {
				return false
			}
		}
		return true
	})
	model = rig.Get[string](pages[0], "app.model()")
	for _, page := range pages[1:] {
		if other := rig.Get[string](page, "app.model()"); other != model {
			t.Fatalf("the pages show\n%s\n%s", model, other)
		}
	}
	if plain := pages[0].Person.Pipe(stored.Text, "decrypt", address); plain != text(pages[0]) {
		t.Fatalf("the server has\n%q\nand the pages show\n%q", plain, text(pages[0]))
	}
	return model
}

// neverSaw fails if the server has received or stored any of the words.
func (s site) neverSaw(t *testing.T, address string, words ...string) {
	t.Helper()
	all := s.stored(t, address).All
	for _, word := range words {
		if sent := s.line.Sent(word); len(sent) > 0 || strings.Contains(all, word) {
			t.Errorf("the server has %q, from %.500q", word, sent)
		}
	}
}

// offline cuts the line, and waits for the pages to notice and then to come back.
func (s site) offline(meanwhile func(), pages ...*rig.Page) {
	// Edits that a dead line has swallowed are still pending.
	s.line.Lose(func(line.Packet) bool { return true })
	meanwhile()
	s.line.SetDown(true)
	for _, page := range pages {
		page.Wait("!app.isConnected()")
	}
	s.line.Lose(nil)
	s.line.SetDown(false)
	ready(pages...)
}

func untroubled(t *testing.T, pages ...*rig.Page) {
	t.Helper()
	for _, page := range pages {
		for _, notice := range page.Notices() {
			t.Errorf("unexpected notice: %.300v", notice)
		}
	}
}
