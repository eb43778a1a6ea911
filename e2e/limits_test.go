package e2e

import (
	"fmt"
	"strings"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/keystore"
	"inkveil/standin"
)

// numbered fills in a pattern with each number below count.
func numbered(pattern string, count int) []string {
	filled := make([]string, count)
	for i := range filled {
		filled[i] = fmt.Sprintf(pattern, i)
	}
	return filled
}

const docPattern = "https://docs.google.com/document/d/listed-%037d/edit"

// padsOn spreads pads over sites to which the extension has no access, which takes the most rules.
func padsOn(sites, count int) []string {
	pads := make([]string, count)
	for i := range pads {
		pads[i] = fmt.Sprintf("https://pads%d.example/p/Notes.(%d)", i%sites, i)
	}
	return pads
}

type ruleCounts struct{ Lasting, Session, Expressions int }

func countRules(own *rig.Page) ruleCounts {
	return rig.Get[ruleCounts](own, `((lasting, session) => ({
		lasting: lasting.length, session: session.length,
		expressions: [...lasting, ...session].filter(({condition}) => condition.regexFilter).length,
	}))(await chrome.declarativeNetRequest.getDynamicRules(), await chrome.declarativeNetRequest.getSessionRules())`)
}

func TestManyDocuments(t *testing.T) {
	t.Parallel()
	for kind, lastingLimit := range map[browser.Kind]int{browser.Chromium: 30_000, browser.Firefox: 5_000} {
		t.Run(string(kind), func(t *testing.T) {
			docs := newProvider(t)
			person := docs.person(t, kind)
			// The keys are made first: past the limit no more are.
			first, second := docs.protected(t, plain, person), docs.protected(t, plain, person)
			ordinary := docs.document(t, standin.Options{})
			own := person.Open(person.Browser.ExtensionURL("ui/access.html"))

			saves := func(t *testing.T, doc *standin.Document) {
				t.Helper()
				page, word := edit(t, person, doc), newMark()
				write(page, word)
				page.Do(`await standin.leak("blank-frame-xhr", $1)`, word)
				noNotices(t, page)
				docs.neverSaw(t, word)
			}
			// guards checks, from a tab that is not protected, that requests reach other addresses and not these. The first is a Doc's.
			guards := func(t *testing.T, addresses ...string) {
				t.Helper()
				page, word := person.In(t).Open("https://elsewhere.example/"), newMark()
				for _, address := range addresses {
					targets := []string{strings.Replace(address, "/edit", "/save", 1) + "?" + word}
					if site, name, isPad := strings.Cut(address, "/p/"); isPad {
						targets = []string{site + "/socket.io/?padId=" + name + "&" + word, address + "/import?" + word}
					}
					page.Do(`await Promise.allSettled($1.map((url) => fetch(url, {method: "POST", mode: "no-cors"})))`, targets)
				}
				passes := newMark()
				page.Do(`await fetch("https://pads0.example/socket.io/?padId=Notes-(0)&" + $1, {mode: "no-cors"}).catch(() => {})`, passes)
				for _, action := range []string{addresses[0] + "?" + word, "/?form" + passes} {
					page.Do(`Object.assign(document.body.appendChild(document.createElement("form")), {method: "post", action: $1, target: "_blank"}).submit()`, action)
				}
				docs.saw(t, "(0)&"+passes)
				docs.saw(t, "form"+passes)
				docs.neverSaw(t, word)
			}

			pads, listed := padsOn(keystore.MaxSites, keystore.MaxDocuments-2), numbered(docPattern, 2600)
			t.Run("at the limit", func(t *testing.T) {
				person.In(t).List(pads...)
				saves(t, first)
				one := countRules(own.In(t))
				saves(t, second)
				two := countRules(own.In(t))
				t.Logf("%+v", two)
				if one != two || two.Lasting > lastingLimit/2 || two.Expressions > 1000/2 {
					t.Errorf("one protected tab takes %+v, and two %+v", one, two)
				}
				guards(t, first.URL(), pads[0], pads[999], pads[len(pads)-1])
			})
			t.Run("past the limit", func(t *testing.T) {
				more := numbered("https://more%d.example/p/notes", 198)
				person.In(t).List(append(more, listed...)...)
				saves(t, first)
				t.Logf("%+v", countRules(own.In(t)))
				guards(t, first.URL(), listed[0], listed[2599], more[0], more[197], pads[len(pads)-1])
				write(edit(t, person, ordinary), "in the open")
				same(t, "an ordinary document", ordinary.Text(""), "in the open")
			})
			t.Run("past what a browser can hold", func(t *testing.T) {
				crowd := numbered(strings.Replace(docPattern, "listed", "others", 1), 12_000)
				person.In(t).List(crowd...)
				saves(t, first)
				guards(t, first.URL(), crowd[11_999], pads[0])
				contains(t, "the notice", person.In(t).Open(ordinary.URL()).Notice("host").Text, "only protected ones open", "remove the keys")
				warns(t, person, "on docs.google.com only protected documents work")
			})
		})
	}
}
