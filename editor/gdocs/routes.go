package gdocs

import (
	"net/http"
	"net/url"
	"strings"

	"inkveil/editor"
	"inkveil/internal/screen"
)

// purpose is what a request is for.
type purpose uint8

const (
	// unneeded requests are answered locally, unless the user allows them.
	unneeded purpose = iota
	// barred requests are answered locally whatever the user allows: they are known
	// to carry the text, are about another document, or go to another site.
	barred
	// unwatched requests have an answer that goes to the editor as it comes.
	unwatched
	// minor requests have an answer that holds no text of the document.
	minor
	// preferring is minor for a number or a flag. Other preferences hold the user's dictionary and substitutions.
	preferring
	saving
	binding
	selecting
	catchingUp
	browsingHistory
	commenting
	renaming
	uploadingPicture
)

// A route is a request's address, understood.
type route struct {
	purpose purpose
	// takesNumbers is for the routes whose senders have not been seen. Any
	// parameter that is a number or a flag passes there.
	takesNumbers bool
	// name is for the user. It leaves out whatever could be text: the query,
	// the end of an unknown path, and hosts that could come from a link.
	name string
}

const uploadPath = "/upload/blob/document"

// routes is keyed by the path after /document and the document's id, or else by the whole path.
var routes = map[string]route{
	"/save":      {purpose: saving},
	uploadPath:   {purpose: saving},
	"/selection": {purpose: selecting},
	"/test":      {purpose: unwatched},
	"/bind":      {purpose: binding},
	"/delta":     {purpose: catchingUp},

	"/revisions/restore": {purpose: catchingUp, takesNumbers: true},
	"/revisions/load":    {purpose: browsingHistory, takesNumbers: true},
	"/showrevision":      {purpose: browsingHistory, takesNumbers: true},
	"/revisions/tiles":   {purpose: minor, takesNumbers: true},
	"/docos/p/sync":      {purpose: commenting, takesNumbers: true},
	"/docos/p/uc":        {purpose: commenting, takesNumbers: true},

	"/chrome":                    {purpose: renaming},
	"/rename":                    {purpose: renaming},
	"/upload/document/resumable": {purpose: uploadingPicture},
	"/createphoto":               {purpose: minor, takesNumbers: true},
	"/renderdata":                {purpose: minor},
	"/font/getmetadata":          {purpose: minor},
	"/export":                    {purpose: unwatched},

	"/active":             {purpose: minor},
	"/prefs":              {purpose: preferring},
	"/leave":              {purpose: minor},
	"/hibernatestat":      {purpose: minor},
	"/trash/read":         {purpose: minor},
	"/dlp/read":           {purpose: minor},
	"/publishingsettings": {purpose: minor},
	"/peruserchrome":      {purpose: minor, takesNumbers: true},

	// After a failed save the editor posts its pending edits here.
	"/jserror": {purpose: barred},
}

var (
	isEditorHost = screen.Whole(`(\d+\.)?docs(\.usercontent)?\.google\.com`)
	isGoogleHost = screen.Whole(`[a-z0-9.-]+\.(google|googleapis|gstatic|googleusercontent)\.com`)
)

func classify(id string, t editor.Traffic) route {
	u, err := url.Parse(t.URL)
	if err != nil || u.User != nil || !isGoogleHost(u.Hostname()) {
		return route{purpose: barred, name: "route:another site"}
	}
	path, named := u.Path, ""
	ours := u.Scheme == "https" && isEditorHost(u.Host)
	if match := documentPath.FindStringSubmatch(path); ours && match != nil {
		named, path = match[1], match[2]
	}
	if queried := u.Query().Get("id"); ours && (named != "" && named != id || queried != "" && queried != id) {
		return route{purpose: barred, name: "route:another document"}
	}
	if r, known := routes[path]; known && ours {
		r.name = "route:" + path
		return r
	}

	r := route{name: "route:"}
	if !ours {
		r.name += u.Hostname()
	}
	if first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/"); editor.IsKeyword(first) {
		r.name += "/" + first
	} else {
		r.name += "/" + editor.Unnamed
	}
	if t.Method == http.MethodGet && isAsset(withoutQuery(t.URL)) {
		r.purpose = unwatched
	}
	return r
}

func withoutQuery(address string) string {
	address, _, _ = strings.Cut(address, "?")
	return address
}
