// Package popup tests the extension's own pages as a person without a terminal uses them.
package popup

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strings"
	"sync/atomic"
	"testing"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
	"inkveil/standin"
)

func TestMain(m *testing.M) { rig.Main(m) }

const (
	sentence   = "The marmalade inspector will meet us at the usual place on Tuesday morning."
	passphrase = "gravel lantern oboe thistle quorum"
)

// A provider is the stand-in behind a front that moves exports to another host, or fails them.
type provider struct {
	*standin.Server
	front *httptest.Server
	// export, if set, answers instead.
	export atomic.Pointer[http.HandlerFunc]
}

func newProvider(t *testing.T) *provider {
	t.Helper()
	server, err := standin.Start()
	rig.Check(t, err)
	p := &provider{Server: server}
	quiet := log.New(io.Discard, "", 0)
	proxy := &httputil.ReverseProxy{
		Transport: server.Client().Transport, FlushInterval: -1, ErrorLog: quiet,
		Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Scheme, r.Out.URL.Host = "https", r.In.Host },
	}
	p.front = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		isExport := strings.Contains(r.URL.Path, "/export")
		switch instead := p.export.Load(); {
		case isExport && instead != nil:
			(*instead)(w, r)
		case isExport && r.Host == "docs.google.com":
			http.Redirect(w, r, "https://doc-00-docstext.googleusercontent.com"+r.RequestURI, http.StatusTemporaryRedirect)
		default:
			proxy.ServeHTTP(w, r)
		}
	}))
	p.front.Config.ErrorLog = quiet
	p.front.StartTLS()
	t.Cleanup(func() {
		server.Close()
		p.front.Close()
	})
	return p
}

func (p *provider) answerExports(t *testing.T, answer http.HandlerFunc) {
	p.export.Store(&answer)
	t.Cleanup(func() { p.export.Store(nil) })
}

func (p *provider) account(t *testing.T, kind browser.Kind) *rig.Person {
	t.Helper()
	return rig.NewAccount(t, rig.Options{Kind: kind, Server: p.front.Listener.Addr().String(), Toolbar: true})
}

func (p *provider) document(t *testing.T, text string) *standin.Document {
	t.Helper()
	doc, err := p.Create(standin.Options{Text: text, Page: standin.PageOptions{Quiet: true}})
	rig.Check(t, err)
	return doc
}

func (p *provider) neverSaw(t *testing.T, word string) {
	t.Helper()
	for _, r := range p.Search(word) {
		t.Errorf("the provider received %q in %s %s", word, r.Method, r.Path())
	}
}

func edit(person *rig.Person, doc *standin.Document) *rig.Page {
	page := person.Open(doc.URL())
	page.Wait("standin.isReady()")
	return page
}

func write(page *rig.Page, text string) {
	page.Wait("standin.isReady()")
	page.Do("standin.append($1)", text)
	page.Wait(`standin.state() === "saved"`)
}

func reads(page *rig.Page, text string) {
	page.Wait("standin.isReady() && standin.text().includes($1)", text)
}

// A ui is one of the extension's pages. Controls are found as a person finds them, by their labels.
type ui struct {
	*rig.Page
	t *testing.T
}

func openPage(t *testing.T, person *rig.Person, name string) ui {
	t.Helper()
	return ui{person.Open(person.Browser.ExtensionURL("ui/" + name)), t}
}

// openPopup opens the popup, as a page, for the tab at an address.
func openPopup(t *testing.T, person *rig.Person, address string) ui {
	t.Helper()
	u := openPage(t, person, "access.html")
	tab := rig.Get[int](u.Page, "(await chrome.tabs.query({})).find((tab) => tab.url === $1).id", address)
	u.Navigate(person.Browser.ExtensionURL(fmt.Sprint("ui/popup.html?tab=", tab)))
	return u
}

const (
	idle    = `!document.body.classList.contains("busy")`
	control = `[...document.querySelectorAll("button, a, summary, label")].find((each) => each.checkVisibility() && each.innerText.trim().startsWith($1))`
)

// shows waits until the page is at rest and has all the texts on show.
func (u ui) shows(texts ...string) {
	u.t.Helper()
	if err := u.Tab.Wait(idle+" && $1.every((text) => document.body.innerText.includes(text))", texts); err != nil {
		u.t.Fatalf("the page does not show %q, but:\n%s", texts, u.text())
	}
}

func (u ui) text() string { return rig.Get[string](u.Page, "document.body.innerText") }

func (u ui) offers(label string) bool { return rig.Get[bool](u.Page, control+" !== undefined", label) }

func (u ui) press(label string) {
	u.t.Helper()
	if err := u.Tab.Click(idle+" && "+control, label); err != nil {
		u.t.Fatalf("cannot press %q in:\n%s", label, u.text())
	}
}

// dismiss closes a popup. A closing tab is still listed for a moment, so it first stops being one.
func (u ui) dismiss() {
	u.Navigate("about:blank")
	u.Close()
}

// fill sets a field at once, as pasting or picking does.
func (u ui) fill(label, value string) {
	u.t.Helper()
	u.Wait(control, label)
	u.Do(`const field = `+control+`.control;
		field.value = $2;
		for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, {bubbles: true}));`, label, value)
}

// clipboard pastes into a field of the page's own, which needs no permission.
func (u ui) clipboard() string {
	u.t.Helper()
	u.Do(`document.body.appendChild(Object.assign(document.createElement("textarea"), {id: "pasted", onpaste: (event) => event.stopPropagation()})).focus()`)
	u.edit("paste", "v")
	u.Wait("pasted.value")
	defer u.Do("pasted.remove()")
	return rig.Get[string](u.Page, "pasted.value")
}

func (u ui) devTools(method string, params map[string]any, result any) {
	u.t.Helper()
	rig.Check(u.t, u.Tab.DevTools(method, params, result))
}
