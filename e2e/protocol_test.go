package e2e

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
)

const cursorMessage = 10

// ordinary is what must work alike with and without the extension, with no notice and no outage.
var ordinary = map[string]func(scene){
	"every kind of resource loads":             scene.loadsResources,
	"a download follows its redirect":          scene.downloads,
	"cursors travel both ways":                 scene.sharesCursors,
	"a cursor beyond the text loses no frame":  scene.survivesBadCursor,
	"a gap is filled without /revisions/load":  scene.catchesUp,
	"a new token is used":                      scene.changesToken,
	"a large save is uploaded, in either form": scene.uploads,
	"tabs are added, moved and deleted":        scene.editsTabs,
	"segments and tables are edited":           scene.editsSegments,
}

// warned is what the extension must tell the user of, or prevent.
var warned = map[string]func(scene){
	"blocked code is reported before typing": scene.blockedCode,
	"a rejected save offers its text":        scene.rejectedSave,
	"renaming always asks":                   scene.renames,
	"a field that cannot fit is left out":    scene.overCap,
	"a queued report stays in its tab":       scene.keepsReports,
}

func TestProtocol(t *testing.T) {
	t.Parallel()
	t.Run("without the extension", func(t *testing.T) {
		docs := newProvider(t)
		person := docs.outsider(t, browser.Chromium)
		play(t, docs, person, setting{extra: otherScripts}, ordinary)
		play(t, docs, person, setting{}, unguarded)
	})
	// The host's part is the same in any browser, so each takes one setting.
	for kind, s := range map[browser.Kind]setting{browser.Chromium: sealed, browser.Firefox: mixed} {
		t.Run(string(kind), func(t *testing.T) {
			docs := newProvider(t)
			person := docs.person(t, kind)
			play(t, docs, person, s, ordinary)
			play(t, docs, person, s, warned)
			docs.neverSaw(t, append(mixed.words(), "porcupine", "marmalade")...)
		})
	}
}

// play gives each step a document of its own, opened from a share link. Without a scheme it is not protected.
func play(t *testing.T, docs provider, person *rig.Person, s setting, steps map[string]func(scene)) {
	t.Helper()
	for _, name := range slices.Sorted(maps.Keys(steps)) {
		t.Run(name, func(t *testing.T) {
			person, doc := person.In(t), docs.document(t, standin.Options{ResourceKey: "0-Xk3_vQ9pLwE7bN2mKd4TgH"})
			if s.scheme != "" {
				person.Protect(doc.URL(), "--scheme", s.scheme)
			}
			page := person.Open(doc.URL() + "&usp=sharing")
			ready(page)
			write(page, "porcupine "+s.extra)
			steps[name](scene{t, docs, doc, person, page, s.extra})
			if ordinary[name] != nil {
				untroubled(t, page)
			}
		})
	}
}

// untroubled checks that the pages have had no notice, outage or error.
func untroubled(t *testing.T, pages ...*rig.Page) {
	t.Helper()
	noNotices(t, pages...)
	for _, page := range pages {
		if got := rig.Get[string](page, "[standin.state(), standin.outages(), standin.lostFrames()].join()"); got != "saved,0,0" {
			t.Errorf("the editor's state, outages and lost frames are %s", got)
		}
	}
}

// sent returns the requests about the document that hold all the parts.
func (s scene) sent(parts ...string) []standin.Request {
	return slices.DeleteFunc(s.docs.Search(s.doc.ID()), func(r standin.Request) bool {
		whole := r.Host + r.URL + string(r.Body)
		return slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(whole, part) })
	})
}

func (s scene) waitSent(parts ...string) {
	s.Helper()
	rig.Eventually(s, "a request holds "+strings.Join(parts, " and "), func() bool { return len(s.sent(parts...)) > 0 })
}

// reopens checks that another page, open meanwhile, and a new load both show what this page does.
func (s scene) reopens(other *rig.Page) {
	s.Helper()
	want := agree(s.T, s.doc, s.page, other)
	untroubled(s.T, other)
	reload(other)
	same(s.T, "the reloaded document", model(other), want)
	noNotices(s.T, other)
}

func (s scene) sharesCursors() {
	other := edit(s.T, s.person, s.doc)
	end := len(ot.Units(text(s.page)))
	s.page.Do("standin.select(3, $1)", end)
	other.Wait("standin.cursors().some(({ranges}) => ranges[0]?.si === 3 && ranges[0].ei === $1)", end)
	// This one travels with its save.
	other.Do(`standin.append("marmalade"); standin.setCaret($1)`, end+5)
	s.page.Wait("standin.cursors().some(({caret}) => caret === $1)", end+5)
	s.waitSent("/save", "selection=", "tfe=ab_123")
	s.waitSent("/selection", "usp=sharing")
	untroubled(s.T, other)
}

func (s scene) survivesBadCursor() {
	other := edit(s.T, s.person, s.doc)
	release := s.doc.HoldBind()
	for _, cursor := range []string{
		`{"ty":"mc","cl":{"loc_type":0,"si":99999},"sr":[[0,99999]]}`,
		`{"ty":"s","ts":{"nmr":["ksm","t.gone"],"nmc":{"ty":"mc","cl":{"loc_type":9,"zi":3}}}}`,
		`{"ty":"s","ts":null}`,
	} {
		s.doc.Send(cursorMessage, map[string]any{"selection": []any{json.RawMessage(cursor), 1, "1", s.doc.Revision(), "abc123", 0, nil, nil, false}})
	}
	write(other, "marmalade")
	release()
	agree(s.T, s.doc, s.page, other)
}

func (s scene) catchesUp() {
	other := edit(s.T, s.person, s.doc)
	s.doc.SetFaults(standin.Faults{NoChangelog: true})
	// The reply to the page's own save then comes ahead of rows that it has not seen.
	release := s.doc.HoldBind()
	defer release()
	for range 2 {
		other.Do(`standin.insert(4, "marmalade " + $1); await standin.saved()`, s.extra)
	}
	write(s.page, "late "+s.extra)
	s.waitSent("/delta", "cr=2", "mac=")

	// A channel that is closed takes its rows with it.
	s.doc.CloseChannels()
	release()
	agree(s.T, s.doc, s.page, other)
	same(s.T, "the text", text(other), "por"+strings.Repeat("marmalade "+s.extra, 2)+"cupine "+s.extra+"late "+s.extra)
}

func (s scene) changesToken() {
	for _, next := range []string{`standin.append("marmalade"); await standin.saved()`, "await standin.catchUp()"} {
		s.doc.ExpireTokens()
		s.page.Do(next)
	}
	// A new host has not seen the token arrive.
	s.person.KillHost()
	s.page.Do("standin.append($1)", s.extra)
	s.reopens(edit(s.T, s.person, s.doc))
}

func (s scene) uploads() {
	other := edit(s.T, s.person, s.doc)
	s.doc.SetPage(standin.PageOptions{BlobBytes: 1000, ResumableBytes: 5000})
	reload(s.page)
	for _, copies := range []int{50, 200} {
		s.page.Do("standin.append($1); standin.setCaret($2); await standin.saved()", `100% "+" `+s.extra+strings.Repeat("the marmalade is in 机密 ", copies), copies)
	}
	s.waitSent("upload_protocol=multipart", `"httpaction"`)
	s.docs.saw(s.T, "upload_protocol=resumable")
	s.reopens(other)
}

func (s scene) rejectedSave() {
	for i, status := range []int{http.StatusBadRequest, http.StatusRequestEntityTooLarge, 433, 435, 550} {
		if i > 0 {
			reload(s.page)
		}
		s.doc.FailSaves(1, status)
		s.page.Do("standin.append($1)", "marmalade "+s.extra)
		notice := s.page.Notice("rejected")
		same(s.T, "the notice's level", notice.Level, "stopped")
		same(s.T, "the unsaved text", notice.Unsaved, "marmalade "+s.extra)
	}
}

func (s scene) renames() {
	agreed, refused := newMark(), newMark()
	s.page.Do("void standin.rename($1)", agreed)
	s.page.Answer("rename", "Send it in clear")
	rig.Eventually(s, "the document is renamed", func() bool { return s.doc.Title() == agreed })

	s.page.Do("window.asking = standin.rename($1)", refused)
	s.page.Answer("rename", "Cancel")
	s.page.Do("await asking")
	write(s.page, "marmalade")
	untroubled(s.T, s.page)
	s.docs.neverSaw(s.T, refused)
}
