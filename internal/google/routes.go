package google

import (
	"net/http"
	"net/url"
	"strings"

	"inkveil/editor"
	"inkveil/internal/screen"
)

// A Purpose is what a request is for.
type Purpose uint8

const (
	// unneeded requests are answered locally, unless the user allows them.
	unneeded Purpose = iota
	// Barred requests are answered locally whatever the user allows: they are known
	// to carry the text, are about another document, or go to another site.
	Barred
	// Unwatched requests have an answer that goes to the editor as it comes.
	Unwatched
	// Minor requests have an answer that holds no text of the document.
	Minor
	// FetchingRows requests are answered with a part of the document that the page did not carry.
	FetchingRows
	// StreamingRows is FetchingRows for an answer that is read while it grows.
	StreamingRows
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

// A Route is what the tables know of a path.
type Route struct {
	Purpose Purpose
	// TakesNumbers is for the routes whose senders have not been seen. Any
	// parameter that is a number or a flag passes there.
	TakesNumbers bool
}

// A route is a request's address, understood.
type route struct {
	Route
	// parameters are the editor's own.
	parameters screen.Table
	// name is for the user. It leaves out whatever could be text: the query,
	// the end of an unknown path, and hosts that could come from a link.
	name string
}

func (r route) isStream() bool { return r.Purpose == binding || r.Purpose == StreamingRows }

const uploadPath = "/upload/blob/"

// routes is keyed by the path after the editor's and the document's id, or else by the whole path.
var routes = map[string]Route{
	"/save":      {Purpose: saving},
	"/selection": {Purpose: selecting},
	"/test":      {Purpose: Unwatched},
	"/bind":      {Purpose: binding},
	"/delta":     {Purpose: catchingUp},

	"/revisions/restore": {Purpose: catchingUp, TakesNumbers: true},
	"/revisions/revert":  {Purpose: catchingUp, TakesNumbers: true},
	"/revisions/load":    {Purpose: browsingHistory, TakesNumbers: true},
	"/showrevision":      {Purpose: browsingHistory, TakesNumbers: true},
	"/revisions/tiles":   {Purpose: Minor, TakesNumbers: true},
	"/docos/p/sync":      {Purpose: commenting, TakesNumbers: true},
	"/docos/p/uc":        {Purpose: commenting, TakesNumbers: true},

	"/chrome":           {Purpose: renaming},
	"/rename":           {Purpose: renaming},
	"/createphoto":      {Purpose: Minor, TakesNumbers: true},
	"/renderdata":       {Purpose: Minor},
	"/font/getmetadata": {Purpose: Minor},
	"/export":           {Purpose: Unwatched},

	"/active":             {Purpose: Minor},
	"/prefs":              {Purpose: preferring},
	"/leave":              {Purpose: Minor},
	"/hibernatestat":      {Purpose: Minor},
	"/trash/read":         {Purpose: Minor},
	"/dlp/read":           {Purpose: Minor},
	"/publishingsettings": {Purpose: Minor},
	"/peruserchrome":      {Purpose: Minor, TakesNumbers: true},

	// After a failed save the editor posts its pending edits here.
	"/jserror": {Purpose: Barred},
}

var (
	isSaveUpload    = screen.Whole(uploadPath + `(document|presentation|spreadsheets?)`)
	isPictureUpload = screen.Whole(`/upload/(document|presentation|spreadsheets?)/resumable`)

	isEditorHost = screen.Whole(`(\d+\.)?docs(\.usercontent)?\.google\.com`)
	isGoogleHost = screen.Whole(`[a-z0-9.-]+\.(google|googleapis|gstatic|googleusercontent)\.com`)
)

// lookUp finds a path in the tables. The uploads' paths hold the editor's name for its files.
func (a *App) lookUp(path string) (Route, bool) {
	switch {
	case isSaveUpload(path):
		return Route{Purpose: saving}, true
	case isPictureUpload(path):
		return Route{Purpose: uploadingPicture}, true
	}
	if r, known := a.Routes[path]; known {
		return r, true
	}
	r, known := routes[path]
	return r, known
}

func (s *session) classify(t editor.Traffic) route {
	const remembered = 8
	key := [2]string{t.Method, t.URL}
	r, known := s.classified[key]
	if !known {
		if len(s.classified) == remembered {
			clear(s.classified)
		}
		r = s.routeOf(t)
		s.classified[key] = r
	}
	return r
}

func (s *session) routeOf(t editor.Traffic) route {
	u, err := url.Parse(t.URL)
	if err != nil || u.User != nil || !isGoogleHost(u.Hostname()) {
		return route{Route: Route{Purpose: Barred}, name: "route:another site"}
	}
	path, named := u.Path, ""
	ours := u.Scheme == "https" && isEditorHost(u.Host)
	if match := documentPath.FindStringSubmatch(path); ours && match != nil && match[1] == s.app.Path {
		named, path = match[2], match[3]
	}
	if queried := u.Query().Get("id"); ours && (named != "" && named != s.id || queried != "" && queried != s.id) {
		return route{Route: Route{Purpose: Barred}, name: "route:another document"}
	}
	if r, known := s.app.lookUp(path); known && ours {
		return route{Route: r, parameters: s.app.Parameters, name: "route:" + path}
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
		r.Purpose = Unwatched
	}
	return r
}

func withoutQuery(address string) string {
	address, _, _ = strings.Cut(address, "?")
	return address
}
