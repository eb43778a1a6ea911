package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/rig"
)

// Expressions for the parts of a pad's page.
const (
	ace  = `require("ep_etherpad-lite/static/js/pad_editor").padeditor.ace`
	body = `frames.ace_outer.frames.ace_inner.document.body`
	// The editor leaves out the newline that ends every pad.
	wholeText = `(` + ace + `.exportText() + "\n")`
	isLive    = `document.querySelector("#editorcontainer.initialized") && pad.socket.connected && ` + body + `.isContentEditable`
)

func open(person *rig.Person, address string) *rig.Page {
	page := person.Open(address)
	ready(page)
	return page
}

// ready waits until the pad takes edits over a WebSocket.
func ready(pages ...*rig.Page) {
	for _, page := range pages {
		page.Wait(isLive + ` && pad.socket.io.engine.transport.name === "websocket"`)
	}
}

// withAce runs statements that know the editor's inner interface as `ace`.
func withAce(page *rig.Page, statements string, args ...any) {
	page.Do(ace+`.callWithAce((ace) => { `+statements+` }, "test", true)`, args...)
}

func text(page *rig.Page) string { return rig.Get[string](page, wholeText) }

// goToLine puts the caret at the end of a line; -1 is the last.
func goToLine(page *rig.Page, number int) {
	page.Click("#editorcontainer")
	withAce(page, `const { lines } = ace.ace_getRep(), n = $1 < 0 ? lines.length() - 1 : $1, at = [n, lines.atIndex(n).text.length];
		ace.ace_focus(); ace.ace_performSelectionChange(at, at, false); ace.ace_updateBrowserSelectionFromRep()`, number)
}

// add puts text at the end of the pad in one edit, as a paste does.
func add(page *rig.Page, text string) {
	withAce(page, `const { lines } = ace.ace_getRep(), n = lines.length() - 1, at = [n, lines.atIndex(n).text.length];
		ace.ace_replaceRange(at, at, $1)`, text)
}

func shows(page *rig.Page, texts ...string) {
	page.Wait(`$1.every((text) => `+wholeText+`.includes(text))`, texts)
}

// model is the text with its formatting and authors, in terms that do not depend on the page's pool.
const model = `(() => {
	let model;
	` + ace + `.callWithAce((ace) => {
		const { alltext, alines, apool } = ace.ace_getRep(), { opIterator } = require("ep_etherpad-lite/static/js/Changeset");
		const runs = [];
		for (const ops = opIterator(alines.join("")); ops.hasNext(); ) {
			const { attribs, chars } = ops.next();
			const names = attribs.split("*").slice(1).map((n) => String(apool.getAttrib(parseInt(n, 36)))).sort().join(" ");
			if (runs.at(-1)?.[0] === names) runs.at(-1)[1] += chars;
			else runs.push([names, chars]);
		}
		model = JSON.stringify([alltext, runs]);
	}, "test", true);
	return model;
})()`

// agree waits until the pages are at the server's revision with the same text
// and formatting, which they cannot be while one has an edit to send. It returns that model.
func (s *server) agree(t *testing.T, pad string, pages ...*rig.Page) string {
	t.Helper()
	models := make([]string, len(pages))
	defer func() {
		if t.Failed() {
			t.Logf("the pages show:\n%s", strings.Join(models, "\n"))
		}
	}()
	rig.Eventually(t, "the editors to agree", func() bool {
		revision := s.revision(t, pad)
		for i, page := range pages {
			models[i] = rig.Get[string](page, model)
			if models[i] != models[0] || rig.Get[int](page, "pad.getCollabRevisionNumber()") != revision {
				return false
			}
		}
		return true
	})
	return models[0]
}

// saved waits until the server's copy decrypts to what a page shows.
func (s *server) saved(t *testing.T, address string, page *rig.Page) {
	t.Helper()
	pad := address[strings.LastIndex(address, "/")+1:]
	var last, decrypted string
	rig.Eventually(t, "the server to hold the page's text", func() bool {
		stored := s.stored(t, pad)
		// Each decryption stretches the key anew, so it waits for a text that may be the last.
		isWhole := strings.Count(stored, "\n") == strings.Count(text(page), "\n")
		if stored != last && isWhole && strings.ContainsFunc(stored, func(r rune) bool { return r >= 0x3400 }) {
			last, decrypted = stored, page.Person.Pipe(stored, "decrypt", address)
		}
		return stored == last && decrypted == text(page)
	})
}

func holdsNone(t *testing.T, what, got string, words ...string) {
	t.Helper()
	for _, word := range words {
		if strings.Contains(got, word) {
			t.Errorf("%s holds %q", what, word)
		}
	}
}

func holdsAll(t *testing.T, what, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%s lacks %q: %.2000s", what, part, got)
		}
	}
}

// untroubled fails if a page has any notice, or an error of Etherpad's.
func untroubled(t *testing.T, pages ...*rig.Page) {
	t.Helper()
	for _, page := range pages {
		for _, notice := range page.Notices() {
			t.Errorf("unexpected notice: %.300v", notice)
		}
		if message := rig.Get[string](page, `document.querySelector(".error-msg")?.textContent ?? ""`); message != "" {
			t.Errorf("Etherpad reports: %.300s", message)
		}
	}
}
