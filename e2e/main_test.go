package e2e

import (
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
	"inkveil/state"
)

func TestMain(m *testing.M) { rig.Main(m) }

// A setting is a scheme, and what people write under it.
type setting struct {
	name, scheme string
	// extra goes into the texts that tests write.
	extra string
}

const otherScripts = "机密文件 गुप्त दस्तावेज़ מסמך סודי 👩🏽\u200d🚀 "

var (
	// Under plain a short text has no wide cell, under mixed the cells soon turn wide, and under sealed all are.
	plain  = setting{"fresh", "fresh", "café, 42% "}
	mixed  = setting{"fresh with other scripts", "fresh", otherScripts}
	sealed = setting{"sealed", "sealed", otherScripts}
	// Under narrow no length of text makes a cell wide.
	narrow   = setting{"weighted", "weighted", plain.extra}
	settings = []setting{plain, mixed, sealed}
	// Between them these two have every kind of cell, so the slow tests keep to them.
	everyCell = []setting{mixed, sealed}
)

func (s setting) words() []string {
	if s == plain {
		return []string{"café"}
	}
	return strings.Fields(s.extra)
}

// settingsFor leaves out plain for Firefox, which is slow to drive: the host's part is the same in any browser.
func settingsFor(kind browser.Kind) []setting {
	if kind == browser.Firefox {
		return everyCell
	}
	return settings
}

// eachSetting runs a subtest for every setting.
func eachSetting(t *testing.T, settings []setting, name string, test func(*testing.T, setting)) {
	t.Helper()
	for _, s := range settings {
		t.Run(name+"/"+s.name, func(t *testing.T) { test(t, s) })
	}
}

// A provider is a stand-in for Docs, and the people who use it.
type provider struct{ *standin.Server }

func newProvider(t *testing.T) provider {
	t.Helper()
	server, err := standin.Start()
	rig.Check(t, err)
	t.Cleanup(func() { server.Close() })
	return provider{server}
}

func (p provider) person(t *testing.T, kind browser.Kind) *rig.Person {
	t.Helper()
	return rig.NewPerson(t, rig.Options{Kind: kind, Server: p.Addr(), OneRenderer: true})
}

// outsider has no extension.
func (p provider) outsider(t *testing.T, kind browser.Kind) *rig.Person {
	t.Helper()
	return rig.NewPerson(t, rig.Options{Kind: kind, Server: p.Addr(), OneRenderer: true, NoExtension: true})
}

func (p provider) document(t *testing.T, o standin.Options) *standin.Document {
	t.Helper()
	doc, err := p.Create(o)
	rig.Check(t, err)
	return doc
}

// protected makes an empty document whose key the people share.
func (p provider) protected(t *testing.T, s setting, people ...*rig.Person) *standin.Document {
	t.Helper()
	return p.protectedIn(t, standin.Docs, s, people...)
}

func (p provider) protectedIn(t *testing.T, editor standin.Editor, s setting, people ...*rig.Person) *standin.Document {
	t.Helper()
	doc := p.document(t, standin.Options{Editor: editor})
	invite := people[0].In(t).Protect(doc.URL(), "--scheme", s.scheme)
	for _, person := range people[1:] {
		person.In(t).Join(invite)
	}
	return doc
}

// fill adds text to a document, encrypted on the command line.
func fill(t *testing.T, person *rig.Person, doc *standin.Document, text string) {
	t.Helper()
	stored := person.In(t).Pipe(text, "encrypt", doc.URL())
	rig.Check(t, doc.Edit(ot.Insert(doc.Model().Len("")+1, stored)))
}

// saw waits until the provider has received a word.
func (p provider) saw(t *testing.T, word string) {
	t.Helper()
	rig.Eventually(t, "the provider has received "+word, func() bool { return len(p.Search(word)) > 0 })
}

// neverSaw fails the test if any of the words was in anything that the provider received.
func (p provider) neverSaw(t *testing.T, words ...string) {
	t.Helper()
	for _, word := range words {
		for _, r := range p.Search(word) {
			t.Errorf("the provider received %q in %v", word, r)
		}
	}
}

// edit opens a document and waits until it takes edits.
func edit(t *testing.T, person *rig.Person, doc *standin.Document) *rig.Page {
	t.Helper()
	page := person.In(t).Open(doc.URL())
	ready(page)
	return page
}

func ready(page *rig.Page) { page.Wait("standin.isReady() && standin.connected()") }

func reload(pages ...*rig.Page) {
	for _, page := range pages {
		page.Reload()
		ready(page)
	}
}

func text(page *rig.Page) string { return rig.Get[string](page, "standin.text()") }

func saved(page *rig.Page) { page.Wait(`standin.state() === "saved"`) }

// write adds to the end of the text and waits until that is saved.
func write(page *rig.Page, text string) {
	page.Do("standin.append($1)", text)
	saved(page)
}

// settle waits until every page has saved its edits and has all the others'.
func settle(doc *standin.Document, pages ...*rig.Page) {
	for _, page := range pages {
		saved(page)
	}
	for _, page := range pages {
		page.Wait("standin.revision() === $1", doc.Revision())
	}
}

// agree returns the document that all the pages show once they have settled: text, styles and entities.
func agree(t *testing.T, doc *standin.Document, pages ...*rig.Page) string {
	t.Helper()
	settle(doc, pages...)
	first := model(pages[0])
	for _, page := range pages[1:] {
		same(t, "another editor's document", model(page), first)
	}
	return first
}

func model(page *rig.Page) string { return rig.Get[string](page, "JSON.stringify(standin.model())") }

// same ends the test if two texts differ, and shows where.
func same(t *testing.T, what, got, want string) {
	t.Helper()
	if got == want {
		return
	}
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(0, at-40)
	t.Fatalf("%s differs at byte %d:\n got %.160q\nwant %.160q", what, at, got[from:], want[from:])
}

func contains(t *testing.T, what, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%s lacks %q: %.600q", what, part, got)
		}
	}
}

func noNotices(t *testing.T, pages ...*rig.Page) {
	t.Helper()
	for _, page := range pages {
		if notices := page.Notices(); len(notices) > 0 {
			t.Errorf("unexpected notices: %v", notices)
		}
	}
}

// succeeds reports whether a promise is fulfilled.
func succeeds(page *rig.Page, promise string, args ...any) bool {
	return rig.Get[bool](page, "("+promise+").then(() => true, () => false)", args...)
}

// nameOf returns what the state database calls a document.
func nameOf(doc *standin.Document) string { return "gdocs:" + doc.ID() }

// counted returns how many symbols of a document a person's database has counted.
func counted(person *rig.Person, doc *standin.Document) int {
	counts, _ := state.Open(person.Home).Counts(nameOf(doc)) // A busy file is asked again.
	total := 0
	for _, n := range counts {
		total += int(n)
	}
	return total
}
