// Package etherpad is the adapter for Etherpad.
//
// A pad talks to its server over socket.io. framing.go cuts that traffic into
// packets; messages.go lists what may go out; changeset.go reads edits, which
// package engine translates and merges. piece.go cuts a large one to size.
package etherpad

import (
	"crypto/rand"
	"net/url"
	"strings"

	"inkveil/editor"
	"inkveil/internal/screen"
)

// Editor implements editor.Editor. A pad's id is its canonical address.
type Editor struct{}

// Name implements editor.Editor.
func (Editor) Name() string { return "etherpad" }

// Locate implements editor.Editor.
func (Editor) Locate(address string) (string, bool) {
	p, ok := parseAddress(address)
	return p.id(), ok
}

// Address implements editor.Editor.
func (Editor) Address(id string) string { return id }

// Provider implements editor.Editor.
func (e Editor) Provider(id, _ string) editor.Provider {
	// A pad comes into being when it is opened. Whoever knows its name can open it too.
	unguessable := id[:strings.LastIndex(id, "/")+1] + strings.ToLower(rand.Text())
	return editor.Provider{Name: "the server", Site: e.Guard(id).Site, Export: id + "/export/txt", Create: unguessable}
}

var isReadOnlyName = screen.Whole(`r\.[0-9a-zA-Z]{16,48}`)

// MayBeAlias implements editor.Aliased, for the read-only link.
func (Editor) MayBeAlias(id string) bool {
	p, ok := parseAddress(id)
	return ok && isReadOnlyName(p.name)
}

// These patterns leave out the server's address, which could pass the size limit of a rule. No query holds more than a version.
const (
	anyFile = `^[^?]*(\?(v=\w*|\d*))?$`
	// A script's own request shows no kind, so there the path must.
	staticFile = `^[^?]*/(static/|locales|pluginfw/)[^?]*(\?(v=\w*|\d*))?$`
	module     = `^[^?]*/javascripts/[^?]*\?callback=require\.define(&v=\w*)?$`
)

// Guard implements editor.Editor.
func (Editor) Guard(id string) editor.Guard {
	p, ok := parseAddress(id)
	if !ok {
		return editor.Guard{Names: []string{id}}
	}
	// Browsers escape an apostrophe in a query, though not in a path.
	queried := strings.ReplaceAll(escape(p.name), "'", "%27")
	guard := editor.Guard{
		Site: p.scheme + "://" + p.host,
		// With no scheme, these hold for polling and WebSocket, secure or not.
		Names: []string{
			"://" + p.host + p.base + "/socket.io/?*padId=" + queried + "&",
			strings.TrimPrefix(id, p.scheme) + "/import",
		},
		Pages: []string{"|" + id + "|", "|" + id + "?", "|" + id + "#", "|" + id + "/timeslider"},
	}
	host := strings.TrimSuffix(p.host, ":"+(&url.URL{Host: p.host}).Port())
	open := func(pattern string, types ...string) {
		guard.Open = append(guard.Open, editor.Route{Pattern: pattern, Host: host, Types: types, Method: "get"})
	}
	open(anyFile, "script", "stylesheet", "font", "image")
	open(staticFile, "xmlhttprequest")
	open(module, "script", "xmlhttprequest")
	// Later releases load the editor's frames, and the timeslider, by address.
	open(`^[^?]*/(static/empty\.html|timeslider(\?embed=1)?)(#|$)`, "sub_frame")
	return guard
}
