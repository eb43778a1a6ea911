package host

import (
	"fmt"
	"strings"
	"testing"

	"inkveil/editor/rawjson"
)

const (
	plansPad     = "https://pads.example/p/plans"
	readOnlyName = "r.0123456789abcdef0123456789abcdef"
	readOnlyPad  = "https://pads.example/p/" + readOnlyName
)

// openPad returns the message that the editor gets, or "" if the pad is not protected.
func (p *process) openPad(address, stored string) string {
	p.t.Helper()
	if p.call("open", members{"address": address}).Get("protected").String() != "true" {
		return ""
	}
	vars := fmt.Sprintf(`42["message",{"type":"CLIENT_VARS","data":{"readOnlyId":%q,"collab_client_vars":{"rev":3,`+
		`"initialAttributedText":{"text":%s,"attribs":"|1+%s"}}}}]`, readOnlyName, rawjson.NewText(stored+"\n"), "d")
	return p.call("traffic", members{"kind": "response", "url": "https://pads.example/socket.io/?EIO=4", "body": vars}).Get("body").Text()
}

func TestAReadOnlyLinkOpensWithThePadsKey(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", plansPad, "--scheme", "sealed")
	stored := m.run("yes", "encrypt", plansPad)
	host := m.startHost()
	if got := host.openPad(readOnlyPad, stored); got != "" {
		t.Errorf("before the pad has told its address: %s", got)
	}
	host.openPad(plansPad, stored)
	host.stop()

	host = m.startHost()
	if got := host.openPad(readOnlyPad, stored); !strings.Contains(got, `"yes\n"`) {
		t.Errorf("the read-only link shows %s", got)
	}
	if got, want := host.keyOf(readOnlyPad).Get("fingerprint").Text(), host.keyOf(plansPad).Get("fingerprint").Text(); got != want {
		t.Errorf("its fingerprint is %q, want %q", got, want)
	}
	host.expect("done", "remove", plansPad, members{"accept": []string{"remove"}})
	if got := host.openPad(readOnlyPad, stored); got != "" {
		t.Errorf("after the key is removed: %s", got)
	}
	host.stop()
}

func TestAWelcomeTextIsNoObstacleToProtecting(t *testing.T) {
	const usual = "Welcome to Etherpad!\n\nGet involved with Etherpad at https://etherpad.org\n"
	host := newMachine(t).startHost()
	for i, c := range []struct {
		want, body string
		untouched  bool
	}{
		{"done", usual, false},
		{"done", "Our own welcome\n", true},
		{"has-text", usual + "typed\n", false},
		{"has-text", "Our own welcome\n", false},
		{"has-text", strings.Repeat("A pad that was made with its text.\n", 200), true},
	} {
		host.expect(c.want, "protect", fmt.Sprint(plansPad, i), members{"fetched": true, "body": c.body, "untouched": c.untouched})
	}
	host.stop()
}
