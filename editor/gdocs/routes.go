package gdocs

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"inkveil/editor"
)

// purpose is what a request is for.
type purpose uint8

const (
	// unlisted requests are stopped, and the user is told.
	unlisted purpose = iota
	// routine requests are stopped quietly: the editor works without them.
	routine
	// foreign requests are about another document or go to another site, and cannot be allowed.
	foreign
	asset
	textFree
	// reading has an answer that goes to the editor as it is.
	reading
	saving
	binding
	selecting
	catchingUp
	browsingHistory
	commenting
	renaming
	uploading
)

// purposes is keyed by the path after /document and the document's id, or else by the whole path.
var purposes = map[string]purpose{
	"/save":                      saving,
	"/upload/blob/document":      saving,
	"/bind":                      binding,
	"/selection":                 selecting,
	"/delta":                     catchingUp,
	"/revisions/restore":         catchingUp,
	"/revisions/load":            browsingHistory,
	"/showrevision":              browsingHistory,
	"/docos/p/sync":              commenting,
	"/docos/p/uc":                commenting,
	"/rename":                    renaming,
	"/upload/document/resumable": uploading,
	"/export":                    reading,
	"/test":                      textFree,
	"/leave":                     textFree,
	"/font/getmetadata":          textFree,
	"/peruserchrome":             textFree,
	"/revisions/tiles":           textFree,
	"/renderdata":                textFree,
	"/jserror":                   routine,
	"/assistwriting":             routine,
	"/logImpressions":            routine,
	"/naLogImpressions":          routine,
	"/gen_204":                   routine,
	"/log":                       routine,
	"/prefs":                     routine,
}

// A route is a request's address, understood.
type route struct {
	purpose purpose
	// name is for the user. It leaves out whatever could be text: the query,
	// the end of an unknown path, and hosts that could come from a link.
	name  string
	query form
}

var (
	editorHost = regexp.MustCompile(`^(\d+\.)?docs\.google\.com$`)
	googleHost = regexp.MustCompile(`^[a-z0-9.-]+\.(google|googleapis|gstatic)\.com$`)
	assets     = func() (patterns []*regexp.Regexp) {
		for _, open := range (Editor{}).Guard("").Open {
			if slices.Contains(open.Types, "xmlhttprequest") {
				patterns = append(patterns, regexp.MustCompile(open.Pattern))
			}
		}
		return patterns
	}()
)

func classify(id, address string) route {
	u, err := url.Parse(address)
	if err != nil || u.User != nil || !googleHost.MatchString(u.Hostname()) {
		return route{purpose: foreign, name: "route:another site"}
	}
	path, named := u.Path, ""
	ours := u.Scheme == "https" && editorHost.MatchString(u.Host)
	if match := documentPath.FindStringSubmatch(path); ours && match != nil {
		named, path = match[1], match[2]
	}
	query, ok := parseForm(u.RawQuery)
	if ours && (!ok || named != "" && named != id || query.get("id") != "" && query.get("id") != id) {
		return route{purpose: foreign, name: "route:another document"}
	}
	if known, ok := purposes[path]; ok && ours {
		return route{purpose: known, name: "route:" + path, query: query}
	}

	r := route{name: "route:"}
	if !ours {
		r.name += u.Hostname()
	}
	if first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/"); keyword.MatchString(first) {
		r.name += "/" + first
	} else {
		r.name += "/" + editor.Unnamed
	}
	if slices.ContainsFunc(assets, func(p *regexp.Regexp) bool { return p.MatchString(address) }) {
		r.purpose = asset
	} else if u.Hostname() == "play.google.com" || strings.HasSuffix(u.Hostname(), "clients6.google.com") {
		r.purpose = routine
	}
	return r
}
