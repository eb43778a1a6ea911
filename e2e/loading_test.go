package e2e

import (
	"strings"

	"inkveil/e2e/rig"
	"inkveil/standin"
	"inkveil/standin/ot"
)

// unguarded shows that the stand-in's editor fails as Google's does, so that the other steps prove something.
var unguarded = map[string]func(scene){
	"failed saves turn editing off": func(s scene) {
		s.doc.FailSaves(1000, 500)
		s.page.Do(`standin.append("a")`)
		s.page.Wait(`standin.state() === "offline"`)
		if succeeds(s.page, `(async () => standin.append("b"))()`) {
			s.Error("the editor took an edit")
		}
		s.doc.FailSaves(0, 0)
		saved(s.page)
	},
	"a rejected save ends saving": func(s scene) {
		s.page.Do("standin.addTab($1)", strings.Repeat("x", 51))
		s.page.Wait(`standin.state() === "stopped"`)
	},
	"an error loses the rest of its frame": func(s scene) {
		release := s.doc.HoldBind()
		s.doc.Send(cursorMessage, struct{}{})
		rig.Check(s, s.doc.Edit(ot.Insert(1, "lost ")))
		release()
		s.page.Wait("standin.lostFrames() === 1")
		rig.Check(s, s.doc.Edit(ot.Insert(1, "next ")))
		settle(s.doc, s.page)
		s.waitSent("/delta", "cr=3")
	},
	"another tab sends a queued report": func(s scene) {
		word := newMark()
		s.page.Do("standin.queueReport($1)", word)
		s.page.Close()
		edit(s.T, s.person, s.docs.document(s.T, standin.Options{}))
		s.docs.saw(s.T, word)
	},
}

// gif is a picture of one pixel.
var gif = []int{71, 73, 70, 56, 57, 97, 1, 0, 1, 0, 0, 0, 0, 44, 0, 0, 0, 0, 1, 0, 1, 0, 128, 0, 0, 0, 0, 0, 0, 2, 2, 68, 1, 0, 59}

func (s scene) loadsResources() {
	// Once the picture is in the page, the two texts differ in any document until it is saved.
	isProtected := s.doc.Text("") != text(s.page)
	s.page.Do(`window.asking = standin.uploadImage(1, "marmalade", new Uint8Array($1))`, gif)
	if isProtected {
		s.page.Answer("upload", "Send it in clear")
	}
	s.page.Do("await asking; standin.drawing(1); await standin.saved()")
	s.waitSent("/save", "blobIdMap=")

	count := func(part string) int { return len(s.docs.Search(part)) }
	fonts := count("/l/font?kit=")
	reload(s.page)
	s.page.Wait(`document.querySelectorAll("#page .image img").length === 2`)
	// By the second probe from now, a request that failed at the start would have taken the editor offline.
	probes := count("/netcheck.gif?zx=")
	rig.Eventually(s, "the font and two probes have come", func() bool {
		return count("/l/font?kit=") > fonts && count("/netcheck.gif?zx=") >= probes+2
	})
}

func (s scene) downloads() {
	same(s.T, "the export", rig.Get[string](s.page, "standin.exportText()"), s.doc.Text(""))
	const files = "-docstext.googleusercontent.com/export/"
	before := len(s.sent(files))
	s.page.Do("standin.download()")
	rig.Eventually(s, "the file is fetched", func() bool { return len(s.sent(files)) > before })
}

func (s scene) blockedCode() {
	s.doc.SetPage(standin.PageOptions{MovedCode: true})
	s.page.Reload()
	s.page.Notice("code-blocked")
	// The editor soon tries to reload the page, which would take the notice away.
	s.page.Wait("standin.gaveUp()")
	s.page.Notice("code-blocked")
}

func (s scene) keepsReports() {
	stopped, passed := newMark(), newMark()
	s.page.Do("standin.queueReport($1)", stopped)
	other := edit(s.T, s.person, s.docs.document(s.T, standin.Options{}))
	other.Do("standin.queueReport($1); await standin.sendReports()", passed)
	s.docs.saw(s.T, passed)
	s.page.Do("await standin.sendReports()")
	s.docs.neverSaw(s.T, stopped)
	lacks(s.T, "localStorage", []byte(rig.Get[string](other, "JSON.stringify(localStorage)")), stopped)
	untroubled(s.T, s.page)
}
