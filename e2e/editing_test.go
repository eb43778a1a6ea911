package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
)

// One person has two tabs here. TestTwoPeople and TestFaultRun keep the hosts apart.
func TestEditing(t *testing.T) {
	t.Parallel()
	docs := newProvider(t)
	person := docs.person(t, browser.Chromium)
	for _, c := range []struct {
		name string
		test func(*testing.T, provider, *standin.Document, *rig.Page, setting)
	}{
		{"every field comes back", fieldsComeBack},
		{"FormData and Blob saves", saveBodies},
		{"chunks of either shape, cut anywhere", chunkShapes},
		{"history, restoring and catching up", versions},
		{"cursors", cursors},
		{"text in clear is shown and counted", textInClear},
	} {
		eachSetting(t, c.name, func(t *testing.T, s setting) {
			doc := docs.protected(t, s, person)
			page := edit(t, person, doc)
			write(page, "Marmalade "+s.extra+"lighthouse\n")
			c.test(t, docs, doc, page, s)
		})
	}
	docs.neverSaw(t, append(mixed.words(), "Marmalade", "lighthouse", "porcupine")...)
}

func fieldsComeBack(t *testing.T, docs provider, doc *standin.Document, page *rig.Page, s setting) {
	other := edit(t, page.Person, doc)
	sent := fillFields(page, fields)
	page.Do(`await standin.reply(await standin.comment(1, 1, $1), $1)`, "<b>porcupine</b> & "+s.extra)
	written := agree(t, doc, page, other)
	const comments = "JSON.stringify(await standin.comments())"
	said := rig.Get[string](page, comments)

	reload(other)
	same(t, "the reloaded document", model(other), written)
	same(t, "the comments", rig.Get[string](other, comments), said)
	for _, word := range sent {
		contains(t, "the document", written+said, word)
	}
	contains(t, "the comments", said, `"text":"<b>porcupine</b> & `+s.extra, `"html":"&lt;b&gt;porcupine`, `"quote":"`+sent["quote"])
	docs.sawNone(t, sent)
	noNotices(t, page, other)
}

func saveBodies(t *testing.T, docs provider, doc *standin.Document, page *rig.Page, s setting) {
	doc.SetPage(standin.PageOptions{FormData: true, BlobBytes: 2000})
	reload(page)
	want := text(page)
	for _, addition := range []string{"porcupine 100% + \"&=\"\n" + s.extra, strings.Repeat("porcupine 100% + "+s.extra, 200)} {
		write(page, addition)
		want += addition
	}
	reload(page)
	same(t, "the reloaded text", text(page), want)

	var paths []string
	for _, r := range docs.Search(doc.ID()) {
		paths = append(paths, r.Path()+" "+r.Header.Get("Content-Type"))
	}
	contains(t, "the list of requests", strings.Join(paths, "\n"), "/save multipart/form-data", "/upload/blob/document application/x-www-form-urlencoded")
}

func chunkShapes(t *testing.T, _ provider, doc *standin.Document, page *rig.Page, s setting) {
	for _, shape := range []standin.PageOptions{{ListChunks: true}, {ChunkUnits: 3}, {ListChunks: true, ChunkUnits: 7}} {
		page.Do("standin.insert(4, $1); standin.bold(2, 3 + $1.length); await standin.saved()", s.extra)
		want := model(page)
		doc.SetPage(shape)
		reload(page)
		same(t, fmt.Sprintf("the document in chunks %+v", shape), model(page), want)
		noNotices(t, page)
	}
}

func versions(t *testing.T, _ provider, doc *standin.Document, page *rig.Page, s setting) {
	other := edit(t, page.Person, doc)
	release := doc.HoldBind()
	defer release()
	first, texts := doc.Revision(), []string{text(page)}
	for _, change := range []string{`standin.insert(4, "porcupine " + $1)`, "standin.delete(2, 6)", "standin.append($1)"} {
		page.Do(change+"; await standin.saved()", s.extra)
		texts = append(texts, text(page))
	}
	other.Do("await standin.catchUp()")
	same(t, "the text after catching up", text(other), texts[3])
	release()

	if got := rig.Get[[]string](other, "standin.history($1, $2)", first+1, first+3); !slices.Equal(got, texts) {
		t.Errorf("the history is %q, want %q", got, texts)
	}
	same(t, "an old version", rig.Get[string](other, "standin.showRevision($1)", first+1), texts[1])
	other.Do("await standin.tiles(); await standin.restore($1)", first+1)
	agree(t, doc, page, other)
	same(t, "the restored text", text(page), texts[1])

	write(page, "after")
	reload(other)
	same(t, "the text after a further edit", text(other), texts[1]+"after")
	noNotices(t, page, other)
}

func cursors(t *testing.T, _ provider, doc *standin.Document, page *rig.Page, _ setting) {
	other := edit(t, page.Person, doc)
	end := len(ot.Units(text(page))) - 1
	page.Do("standin.select(3, $1)", end)
	other.Wait("standin.cursors().some(({ranges}) => ranges[0]?.si === 3 && ranges[0].ei === $1)", end)
}

func textInClear(t *testing.T, _ provider, doc *standin.Document, page *rig.Page, _ setting) {
	want := "Visible" + text(page)
	rig.Check(t, doc.Edit(ot.Insert(1, "Visible")))
	for range 2 {
		contains(t, "the notice", page.Notice("in-clear").Title, "7 characters")
		settle(doc, page)
		same(t, "the text", text(page), want)
		page.Snapshot("in-clear")
		reload(page)
	}
}
