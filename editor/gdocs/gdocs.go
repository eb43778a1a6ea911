// Package gdocs is the adapter for Google Docs.
//
// It was written from public captures and has not been run against the live
// service, so it is strict with what goes out and liberal with what comes in.
// routes.go decides what each request is; fields.go, what each string in a
// command is; encode.go and decode.go rewrite commands.
package gdocs

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"

	"inkveil/editor"
)

const site = "https://docs.google.com"

// Editor implements editor.Editor.
type Editor struct{}

// Name implements editor.Editor.
func (Editor) Name() string { return "gdocs" }

var (
	// Real ids have 44 characters, and older ones at least 25. The lower bound
	// keeps a mistyped word from being taken for one, and blocked in every tab.
	documentID = regexp.MustCompile(`^[\w-]{16,128}$`)
	// The path after any account or domain prefix, and after any document id.
	documentPath = regexp.MustCompile(`^(?:/a/[^/]+)?(?:/u/\d+)?/document(?:/u/\d+)?(?:/d/([^/]+))?(/.*)?$`)
	drivePath    = regexp.MustCompile(`^/file(?:/u/\d+)?/d/([^/]+)`)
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
var account = regexp.MustCompile(`^https://docs\.google\.com(?:/document)?(/u/\d{1,2})/`)

// Provider implements editor.Editor.
func (Editor) Provider(id, address string) editor.Provider {
	documents := site + "/document"
	if match := account.FindStringSubmatch(address); match != nil {
		documents += match[1]
	}
	return editor.Provider{
		Name: "Google", Site: site,
		Export: documents + "/d/" + id + "/export?format=txt", Create: documents + "/create", Assigns: true,
	}
}

// Guard implements editor.Editor. No asset takes a free query, where text could go.
func (Editor) Guard(id string) editor.Guard {
	assets := []string{"script", "stylesheet", "font", "image", "xmlhttprequest"}
	return editor.Guard{
		Site:  site,
		Names: []string{id},
		Pages: []string{"||docs.google.com/*" + id},
		Open: []editor.Route{
			{Pattern: `^https://docs\.google\.com/static/[^?]*$`, Types: assets, Method: "get"},
			{Pattern: `^https://(ssl|www|fonts)\.gstatic\.com/[^?]*$`, Types: assets, Method: "get"},
			{Pattern: `^https://fonts\.googleapis\.com/css2?\?family=[^&]*$`, Types: []string{"stylesheet"}, Method: "get"},
			{Pattern: `^https://lh[^./]*\.googleusercontent\.com/[^?]*(\?key=[\w-]*)?$`, Types: []string{"image"}, Method: "get"},
			{Pattern: `^https://docs\.google\.com/[^?]*/leave(\?|$)`, Types: []string{"ping"}, Method: "post"},
			{Pattern: `^https://docs\.google\.com/[^?]*/export\?format=`, Types: []string{"sub_frame", "other"}, Method: "get"},
		},
		Frames:      []string{`^https://(docs|drive)\.google\.com/[^?]*driveshare`},
		Redirectors: []string{`^https?://(www\.)?google\.com/url\?`},
		Lookups:     []string{`^https?://([^/]*\.)?google\.com/[^?]*\?(.*&)?(q|query|text)=`},
		Others:      []string{`^https://[^/]*docs\.google\.com/[^?]*/d/`},
	}
}
