package host

import (
	"strings"
	"testing"
)

func TestAVerdictReplacesTheAddressAndHeadersOrAnswers(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	host := m.startHost()
	host.open(firstDoc, "")
	save := saveOf(firstDoc, sentence)
	save["url"], save["headers"] = firstDoc+"/save?vc=1&q=whistle", [][2]string{{"X-Note", "whistle"}}

	verdict := host.call("traffic", save)
	if verdict.Get("url").Text() != firstDoc+"/save?vc=1" || verdict.Get("headers").String() != "[]" ||
		len(verdict.Get("leftOut").List()) != 2 || verdict.Get("dropped").Get("name").Text() != "parameter:q" {
		t.Errorf("a save: %s", verdict)
	}
	for route, action := range map[string]string{"/prefs": "answered", "/chrome": "refused"} {
		verdict = host.call("traffic", members{"kind": "request", "method": "POST", "url": firstDoc + route, "body": "title=x", "abilities": []string{"answer"}})
		if verdict.Get("action").Text() != action || verdict.Get("status").String() != "200" ||
			!strings.HasSuffix(verdict.Get("body").Text(), "{}") || verdict.Get("blocked").Text() != "route:"+route {
			t.Errorf("%s: %s", route, verdict)
		}
	}

	// The first extension would ignore the new address, and send the old.
	host.call("open", members{"address": firstDoc, "deadline": firstReleaseDeadline})
	host.call("traffic", loadOf(firstDoc, ""))
	if verdict = host.call("traffic", save); errorCode(verdict) != codeOldExtension {
		t.Errorf("to the first extension: %s", verdict)
	}
	if verdict = host.call("traffic", saveOf(firstDoc, sentence)); verdict.Get("action").Text() != "rewritten" {
		t.Errorf("an ordinary save of the first extension: %s", verdict)
	}
	save["abilities"] = []string{"url", "headers", "answer"}
	if verdict = host.call("traffic", save); verdict.Get("url") == nil {
		t.Errorf("to a later extension: %s", verdict)
	}
	host.stop()
}
