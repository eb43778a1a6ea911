package recipes

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"inkveil/e2e/internal/line"
	"inkveil/e2e/rig"
	"inkveil/installer"
)

// openAlone protects a note for one person, and saves a first word in it.
func openAlone(t *testing.T, e subject, person *rig.Person, name string) (s site, address string, page *rig.Page) {
	s = e.newSite(t, "", person)
	address = s.address(name)
	person.Protect(address)
	page = open(person, address)
	add(page, "", "saved ")
	s.agree(t, address, page)
	return s, address, page
}

func offers(t *testing.T, page *rig.Page, code, want string) {
	t.Helper()
	var got string
	defer func() {
		if got != want {
			t.Logf("the notice offers %q", got)
		}
	}()
	rig.Eventually(t, "the notice offers "+want, func() bool {
		got = page.Notice(code).Unsaved
		return got == want
	})
}

// stall drops the acknowledgement of an edit, and returns the test of what follows.
func stall(t *testing.T, e subject, person *rig.Person) func(*testing.T) {
	s, address, page := openAlone(t, e, person, "stall")
	// Pings, which are single digits, still pass, so the editor takes itself for connected.
	s.line.Lose(func(p line.Packet) bool { return !p.FromPage && len(p.Text) > 1 })
	add(page, "saved ", "cinnamon ")
	goBehind(page, "cinnamon ")
	page.Type("clove")
	return func(t *testing.T) {
		page := page.In(t)
		offers(t, page, "stalled", "cinnamon clove")
		page.WaitBadge("!")
		s.neverSaw(t, address, "cinnamon", "clove")
	}
}

func testDeadHost(t *testing.T, e subject, person *rig.Person) {
	s, address, page := openAlone(t, e, person, "dead-"+string(person.Browser.Kind()))
	goBehind(page, "saved ")
	s.agree(t, address, page)
	program := installer.HostPath(person.Home)
	rig.Check(t, os.Chmod(program, 0o600))
	person.KillHost()
	page.Type("cinnamon")
	offers(t, page, "host", "cinnamon")

	t.Log("saving goes on once the host can start")
	rig.Check(t, os.Chmod(program, 0o700))
	page.NoticeGone("host")
	s.agree(t, address, page)
	shows(page, "saved cinnamon")
	s.neverSaw(t, address, "cinnamon")
}

func testClosed(t *testing.T, e subject, person *rig.Person) {
	s, address, page := openAlone(t, e, person, "closed")
	revision := s.stored(t, address).Revision

	t.Log("nothing but static files leaves the tab unseen")
	page.Do(`const loads = (tag, src) => new Promise((done) => Object.assign(document.body.appendChild(document.createElement(tag)), { onload: done, onerror: done, src }));
		await Promise.all([loads("img", "/pelican"), loads("img", "/a.png?pelican"), loads("img", "/static/logo.png?v=1.2"), fetch("/pelican").catch(() => {})])`)
	if len(s.line.Sent("/static/logo.png")) != 1 {
		t.Error("a picture was not asked for")
	}

	t.Log("another page cannot frame the note")
	other, requests := person.Open(s.origin+"/stored/other"), len(s.line.Sent("/n/closed"))
	other.Do(`await new Promise((onload) => Object.assign(document.body.appendChild(document.createElement("iframe")), { onload, src: $1 }))`, address+"?embed")
	if len(s.line.Sent("/n/closed")) != requests {
		t.Error("the frame was loaded")
	}

	t.Log("a page that moves to another note saves nothing under this one's key")
	page.Do(`history.pushState(null, "", "/n/elsewhere")`)
	add(page, "saved ", "juniper")
	offers(t, page, "host", "juniper")

	t.Log("without its recipe the note stays closed")
	person.Run("recipe", "remove", e.recipe, "--pages", s.address("*"))
	page.Navigate(address)
	notice := page.Notice("host")
	if !notice.Covers || !strings.Contains(notice.Text, "inkveil recipe add sharedb --pages '"+s.address("*")+"'") || rig.Get[bool](page, `"app" in window`) {
		t.Errorf("the page is open, or its notice is %+v", notice)
	}
	if s.stored(t, address).Revision != revision {
		t.Error("an edit was saved")
	}
	s.neverSaw(t, address, "pelican", "juniper")
}

// testOldPage has a page from before the recipe move to a protected note without a load.
func testOldPage(t *testing.T, e subject, person *rig.Person) {
	s := e.newSite(t, "")
	address := s.address("late")
	page := person.Open(s.address("early"))
	page.Wait("app.isConnected()")
	person.Run("recipe", "add", e.recipe, "--pages", s.address("*"))
	person.Protect(address)
	open(person, address).Close()
	ready(page)

	page.Do(`history.pushState(null, "", $1)`, address)
	page.Notice("reload")
	add(page, "", "zeppelin")
	page.Wait("!app.isConnected()")
	s.neverSaw(t, address, "zeppelin")
}

// testNames has notes that the query or the fragment names. The server itself goes by the path.
func testNames(t *testing.T, e subject, person *rig.Person) {
	s := e.newSite(t, "")
	for i, form := range []string{"?id=", "#/doc/"} {
		path := s.address(fmt.Sprint("named-", person.Browser.Kind(), i))
		person.Run("recipe", "add", e.recipe, "--pages", path+form+"*")
		address := path + form + "caf%C3%A9"
		person.Protect(address)
		page := open(person, path+form+"caf%c3%a9&view=100%")
		add(page, "", "zeppelin, and enough after it to look like ciphertext")
		s.agree(t, address, page)
		untroubled(t, page)
		s.neverSaw(t, address, "zeppelin")
		person.Open(address + "2").Notice("needs-invite")
	}
}

func testAccess(t *testing.T, e subject, person *rig.Person) {
	s := e.newSite(t, "notes.example", person)
	address := s.address("access")

	t.Log("a key is made while the note is open, and the tab is taken off it")
	page := person.Open(address)
	page.Wait("app.isConnected()")
	person.Protect(address)
	other := person.Open(s.line.URL + "/stored/other")
	page.Wait(rig.IsAccessPage)

	t.Log("the note does not open")
	other.Do(`setTimeout(() => location.assign($1))`, address+"?view")
	other.Wait(rig.IsAccessPage)
	other.Close()

	page.GrantAccess("http://notes.example/*")
	ready(page)
	add(page, "", "zeppelin")
	s.agree(t, address, page)
	s.neverSaw(t, address, "zeppelin")
}
