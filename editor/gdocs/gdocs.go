// Package gdocs is the adapter for Google Docs.
//
// It was written from Google's client code and public captures, and has not been
// run against the live service. Its tables say what each part of the traffic is:
// routes.go and parameters.go for requests, commands.go and properties.go for
// what a save holds. Package screen decides by them what goes out, encode.go and
// decode.go rewrite text and positions, and package engine follows the revisions.
package gdocs

import (
	"cmp"
	"net/url"
	"strings"

	"inkveil/editor"
	"inkveil/internal/lazy"
)

const site = "https://docs.google.com"

// Editor implements editor.Editor.
type Editor struct{}

// Name implements editor.Editor.
func (Editor) Name() string { return "gdocs" }

var (
	// Real ids have 44 characters, and older ones at least 25. The lower bound
	// keeps a mistyped word from being taken for one, and blocked in every tab.
	documentID = lazy.MustCompile(`^[\w-]{16,128}$`)
	// The path after any account or domain prefix, and after any document id and resource key.
	documentPath = lazy.MustCompile(`^(?:/a/[^/]+)?(?:/u/\d+)?/document(?:/u/\d+)?(?:/d/([^/]+)(?:/r/\d-[\w-]+)?)?(/.*)?$`)
	drivePath    = lazy.MustCompile(`^/file(?:/u/\d+)?/d/([^/]+)`)
)

// Locate implements editor.Editor.
func (e Editor) Locate(address string) (string, bool) {
	address = strings.Trim(address, " \t\r\n\u00a0<>\"'“”‘’().,")
	if documentID.MatchString(address) {
		return address, true
	}
	if !strings.Contains(address, "://") {
		address = "https://" + address
	}
	u, err := url.Parse(address)
	if err != nil {
		return "", false
	}
	// The offline editor names its document after the #.
	fragment, _ := url.ParseQuery(u.Fragment)
	id := cmp.Or(u.Query().Get("id"), fragment.Get("id"))
	switch host := strings.ToLower(u.Hostname()); host {
	case "www.google.com":
		if target := u.Query().Get("q"); u.Path == "/url" && !strings.Contains(target, host) {
			return e.Locate(target)
		}
		return "", false
	case "docs.google.com", "drive.google.com":
	default:
		return "", false
	}
	match := documentPath.FindStringSubmatch(u.Path)
	if match == nil {
		match = drivePath.FindStringSubmatch(u.Path)
	}
	switch {
	case match != nil && match[1] != "":
		id = match[1]
	case match == nil && !strings.HasSuffix(u.Path, "/open"):
		return "", false
	}
	return id, documentID.MatchString(id)
}

// Address implements editor.Editor.
func (Editor) Address(id string) string { return site + "/document/d/" + id + "/edit" }

// account finds which of several signed-in accounts a page uses.
var account = lazy.MustCompile(`^https://docs\.google\.com(?:/document)?(/u/\d{1,2})/`)

// documentsOf returns where the documents of an address's account are.
func documentsOf(address string) string {
	if match := account.FindStringSubmatch(address); match != nil {
		return site + "/document" + match[1]
	}
	return site + "/document"
}

// Provider implements editor.Editor.
func (Editor) Provider(id, address string) editor.Provider {
	documents := documentsOf(address)
	return editor.Provider{
		Name: "Google", Site: site,
		Export: documents + "/d/" + id + "/export?format=txt", Create: documents + "/create", Assigns: true,
	}
}
