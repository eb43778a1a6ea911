package etherpad

import (
	"net/http"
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
	// routine requests are stopped quietly, and cannot be allowed.
	routine
	importing
	asset
	// talking is the pad's own socket.
	talking
)

// purposes is keyed by the end of the path, which the editor gives relative to the page.
var purposes = map[string]purpose{
	"/jserror":                    routine,
	"/ep/pad/reconnect":           routine,
	"/connection-diagnostic-info": routine,
	"/import":                     importing,
}

// A route is a request's address, understood.
type route struct {
	purpose purpose
	// name is for the user. It leaves out whatever could be text.
	name    string
	framing framing
}

var (
	assets = regexp.MustCompile(strings.Join(staticFiles, "|"))
	token  = regexp.MustCompile(`^[\w.-]{1,64}$`)

	socketQuery = map[string]*regexp.Regexp{
		"EIO":       regexp.MustCompile(`^[34]$`),
		"transport": regexp.MustCompile(`^(polling|websocket)$`),
		"b64":       regexp.MustCompile(`^1$`),
		"sid":       token,
		"t":         token,
	}
	headers = map[string]*regexp.Regexp{
		"accept":           regexp.MustCompile(`^[\w/*+., ;=-]{1,128}$`),
		"content-type":     regexp.MustCompile(`(?i)^text/plain(; ?charset=utf-8)?$`),
		"x-requested-with": regexp.MustCompile(`^XMLHttpRequest$`),
	}
)

func (p pad) classify(t editor.Traffic) route {
	u, err := url.Parse(t.URL)
	if err != nil || u.User != nil {
		return route{purpose: routine, name: "route:another site"}
	}
	host, _ := canonicalHost(u)
	if host != p.host || strings.Replace(u.Scheme, "ws", "http", 1) != p.scheme {
		return route{purpose: routine, name: "route:another site"}
	}
	path := strings.TrimPrefix(u.EscapedPath(), p.base)
	if path == "/socket.io/" {
		return p.classifySocket(t, u.RawQuery)
	}
	for end, known := range purposes {
		if strings.HasSuffix(path, end) {
			return route{purpose: known, name: "route:" + end}
		}
	}
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	r := route{name: editor.BlockName("route", "/"+first)}
	if t.Method == http.MethodGet && t.Body == "" && !t.Binary && assets.MatchString(t.URL) {
		r.purpose = asset
	}
	return r
}

func (p pad) classifySocket(t editor.Traffic, rawQuery string) route {
	query, err := url.ParseQuery(rawQuery)
	if err != nil || !query.Has("EIO") {
		return route{purpose: routine, name: "route:/socket.io"}
	}
	for key, values := range query {
		if key == "padId" && (len(values) > 1 || normalise(values[0]) != p.name) {
			return route{purpose: routine, name: "route:another pad"}
		}
		if pattern := socketQuery[key]; key != "padId" && (pattern == nil || len(values) > 1 || !pattern.MatchString(values[0])) {
			return route{purpose: routine, name: editor.BlockName("parameter", key)}
		}
	}
	r := route{purpose: talking, name: "route:/socket.io", framing: separated}
	if t.Method == editor.Socket {
		r.framing = single
	} else if query.Get("EIO") == "3" {
		r.framing = counted
	}
	return r
}

// screenHeaders returns the name of a header that could hold text, or "".
func screenHeaders(given [][2]string, allowed func(string) bool) string {
	at := slices.IndexFunc(given, func(header [2]string) bool {
		pattern := headers[strings.ToLower(header[0])]
		return (pattern == nil || !pattern.MatchString(header[1])) && !allowed(editor.BlockName("header", header[0]))
	})
	if at < 0 {
		return ""
	}
	return editor.BlockName("header", given[at][0])
}
