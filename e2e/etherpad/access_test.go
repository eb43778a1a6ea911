package etherpad

import (
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
)

// testAccess uses a name that the test browser resolves to loopback, and to which the extension has no access.
func testAccess(t *testing.T, s *server, person *rig.Person) {
	const pattern = "http://pads.example/*"
	pad, l := "access-"+string(person.Browser.Kind()), s.newLine(t)
	address := strings.Replace(l.URL, "127.0.0.1", "pads.example", 1) + "/p/" + pad

	t.Log("a key is made while the pad is open, and the tab is taken off it")
	page := open(person, address)
	person.Protect(address)
	other := person.Open(l.URL + "/api")
	page.Wait(rig.IsAccessPage)

	t.Log("the pad does not load, and its socket is stopped in any tab")
	count := func() int {
		// Firefox is allowed the page, which holds no text, so that it has a tab to take to the access page.
		if person.Browser.Kind() == browser.Firefox {
			return len(l.Sent("padId=" + pad))
		}
		return len(l.Sent("/p/"+pad)) + len(l.Sent("padId="+pad))
	}
	requests := count()
	other.Do(`await fetch($1, { mode: "no-cors" }).catch(() => {});
		await `+trySocket+`(window, $1.replace("http", "ws").replace("polling", "websocket"));
		setTimeout(() => location.assign($2))`,
		strings.Replace(address, "/p/", "/socket.io/?padId=", 1)+"&EIO=3&transport=polling", address)
	other.Wait(rig.IsAccessPage)
	if now := count(); now != requests {
		t.Errorf("%d requests for the pad reached the server", now-requests)
	}
	other.Close()

	t.Log("access is granted")
	page.GrantAccess(pattern)
	ready(page)
	add(page, "zeppelin")
	s.saved(t, address, page)
	holdsNone(t, "the database", s.database(t, pad), "zeppelin")

	t.Log("access is revoked")
	own := person.Open(person.Browser.ExtensionURL("ui/access.html"))
	own.Do("await chrome.permissions.remove({ origins: [$1] })", pattern)
	own.Wait(`(await chrome.declarativeNetRequest.getDynamicRules()).some(({ condition }) => condition.urlFilter === "|" + $1 + "|")`, address)
	page.Do("setTimeout(() => location.reload())")
	page.Wait(rig.IsAccessPage)
}
