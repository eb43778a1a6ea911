package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
)

// twoTabs shows one document to one person twice. TestTwoPeople and TestFaultRun keep the hosts apart.
type twoTabs struct {
	t           *testing.T
	docs        provider
	doc         *standin.Document
	page, other *rig.Page
	extra       string
}

func TestEditing(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	steps := []struct {
		name string
		test func(twoTabs)
	}{
		{"cursors", twoTabs.cursors},
		{"history, restoring and catching up", twoTabs.versions},
		{"chunks of either shape, cut anywhere", twoTabs.chunkShapes},
		{"FormData and Blob saves", twoTabs.saveBodies},
		{"every field comes back", twoTabs.fieldsComeBack},
		{"text in clear is shown and counted", twoTabs.textInClear},
	}
	eachSetting(t, settings, "one document", func(t *testing.T, s setting) {
		doc := docs.protected(t, s, person)
		page, other := edit(t, person, doc), edit(t, person, doc)
		write(page, "Marmalade "+s.extra+"lighthouse\n")
		for _, step := range steps {
			settle(doc, page, other)
			if !t.Run(step.name, func(t *testing.T) { step.test(twoTabs{t, docs, doc, page.In(t), other.In(t), s.extra}) }) {
				return
			}
		}
	})
	docs.neverSaw(t, append(mixed.words(), "Marmalade", "lighthouse", "porcupine")...)
}

func (e twoTabs) fieldsComeBack() {
	sent := fillFields(e.page, fields)
	maps.Copy(sent, fillDates(e.page))
	e.page.Do(`await standin.reply(await standin.comment(1, 1, $1), $1)`, "<b>porcupine</b> & "+e.extra)
	written := agree(e.t, e.doc, e.page, e.other)
	const comments = "JSON.stringify(await standin.comments())"
	said := rig.Get[string](e.page, comments)

	reload(e.other)
	same(e.t, "the reloaded document", model(e.other), written)
	same(e.t, "the comments", rig.Get[string](e.other, comments), said)
	for _, word := range sent {
		contains(e.t, "the document", written+said, word)
	}
	contains(e.t, "the comments", said, `"text":"<b>porcupine</b> & `+e.extra, `"html":"&lt;b&gt;porcupine`, `"quote":"`+sent["quote"])
	e.docs.sawNone(e.t, sent)
	noNotices(e.t, e.page, e.other)
}

func (e twoTabs) saveBodies() {
	e.doc.SetPage(standin.PageOptions{FormData: true, BlobBytes: 2000})
	reload(e.page)
	want := text(e.page)
	for _, addition := range []string{"porcupine 100% + \"&=\"\n" + e.extra, strings.Repeat("porcupine 100% + "+e.extra, 200)} {
		write(e.page, addition)
		want += addition
	}
	reload(e.page)
	same(e.t, "the reloaded text", text(e.page), want)

	var paths []string
	for _, r := range e.docs.Search(e.doc.ID()) {
		paths = append(paths, r.Path()+" "+r.Header.Get("Content-Type"))
	}
	contains(e.t, "the list of requests", strings.Join(paths, "\n"), "/save multipart/form-data", "/upload/blob/document multipart/form-data")
}

func (e twoTabs) chunkShapes() {
	for _, shape := range []standin.PageOptions{{ChunkUnits: 3}, {ListChunks: true, ChunkUnits: 7}} {
		e.page.Do("standin.insert(4, $1); standin.bold(2, 3 + $1.length); await standin.saved()", e.extra)
		want := model(e.page)
		e.doc.SetPage(shape)
		reload(e.page)
		same(e.t, fmt.Sprintf("the document in chunks %+v", shape), model(e.page), want)
		noNotices(e.t, e.page)
	}
}

func (e twoTabs) versions() {
	release := e.doc.HoldBind()
	defer release()
	first, texts := e.doc.Revision(), []string{text(e.page)}
	for _, change := range []string{`standin.insert(4, "porcupine " + $1)`, "standin.delete(2, 6)", "standin.append($1)"} {
		e.page.Do(change+"; await standin.saved()", e.extra)
		texts = append(texts, text(e.page))
	}
	e.other.Do("await standin.catchUp()")
	same(e.t, "the text after catching up", text(e.other), texts[3])
	release()

	if got := rig.Get[[]string](e.other, "standin.history($1, $2)", first+1, first+3); !slices.Equal(got, texts) {
		e.t.Errorf("the history is %q, want %q", got, texts)
	}
	same(e.t, "an old version", rig.Get[string](e.other, "standin.showRevision($1)", first+1), texts[1])
	e.other.Do("await standin.tiles(); await standin.restore($1)", first+1)
	agree(e.t, e.doc, e.page, e.other)
	same(e.t, "the restored text", text(e.page), texts[1])

	write(e.page, "after")
	reload(e.other)
	same(e.t, "the text after a further edit", text(e.other), texts[1]+"after")
	noNotices(e.t, e.page, e.other)
}

func (e twoTabs) cursors() {
	end := len(ot.Units(text(e.page))) - 1
	e.page.Do("standin.select(3, $1)", end)
	e.other.Wait("standin.cursors().some(({ranges}) => ranges[0]?.si === 3 && ranges[0].ei === $1)", end)
}

func (e twoTabs) textInClear() {
	want := "Visible" + text(e.page)
	rig.Check(e.t, e.doc.Edit(ot.Insert(1, "Visible")))
	reload(e.other)
	for _, page := range []*rig.Page{e.page, e.other} {
		contains(e.t, "the notice", page.Notice("in-clear").Title, "7 characters")
		settle(e.doc, page)
		same(e.t, "the text", text(page), want)
	}
	e.page.Snapshot("in-clear")

	e.page.Answer("in-clear", "Dismiss")
	e.page.NoticeGone("in-clear")
	rig.Check(e.t, e.doc.Edit(ot.Insert(8, "-")))
	contains(e.t, "the notice of more text", e.page.Notice("in-clear").Text, "“Visible”, “-”")
}
