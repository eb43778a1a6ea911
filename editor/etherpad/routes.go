package etherpad

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/internal/origin"
	"inkveil/internal/screen"
)

// purpose is what a request is for.
type purpose uint8

const (
	// unneeded requests are answered locally, unless the user allows them.
	unneeded purpose = iota
	// barred requests are answered locally whatever the user allows.
	barred
	// foreign requests go to another site or pad, and fail.
	foreign
	importing
	// textFree requests have no body, and their answers go straight to the page.
	textFree
	// talking is the pad's own socket.
	talking
)

// purposes is keyed by the end of the path, which the editor gives relative to the page.
var purposes = map[string]purpose{
	"/jserror":                       barred,
	"/ep/pad/reconnect":              barred,
	"/connection-diagnostic-info":    barred,
	"/import":                        importing,
	"/_extendExpressSessionLifetime": textFree,
}

// A route is a request's address, understood.
type route struct {
	purpose purpose
	// name is for the user. It leaves out whatever could be text.
	name    string
	framing framing
	// isLegacy means engine.io 3, which Etherpad had until version 2.
	isLegacy bool
}

var (
	isAsset = screen.Whole(`.*/(static/|locales|pluginfw/|javascripts/).*`)

	parameterTable = screen.Table{
		"padId":     screen.Any, // classifySocket checks it.
		"EIO":       screen.OneOf("3 4"),
		"transport": screen.OneOf("polling websocket"),
		"b64":       screen.OneOf("1"),
		"embed":     screen.OneOf("1"),
		"sid":       screen.Form(`[\w-]{20}`),
		"t":         screen.Form(`[\w-]{1,12}(\.\d+)?`),
	}
	assetParameters = screen.Table{"v": screen.Form(`[0-9a-f]{1,32}`), "callback": screen.OneOf("require.define")}

	headerTable = screen.UsualHeaders.With(screen.Table{"content-type": screen.Form(`(?i)text/plain(; ?charset=utf-8)?`)})
)

func (r route) parameter(name string) screen.Rule {
	if r.purpose == talking {
		return parameterTable[name]
	}
	return assetParameters[name]
}

func (p pad) classify(t editor.Traffic) route {
	u, err := url.Parse(t.URL)
	if err != nil || u.User != nil {
		return route{purpose: foreign, name: "route:another site"}
	}
	host, _ := origin.Host(u)
	if host != p.host || strings.Replace(u.Scheme, "ws", "http", 1) != p.scheme {
		return route{purpose: foreign, name: "route:another site"}
	}
	path := strings.TrimPrefix(u.EscapedPath(), p.base)
	if path == "/socket.io/" {
		return p.classifySocket(t, u.Query())
	}
	first, _, _ := strings.Cut(strings.TrimPrefix(path, "/"), "/")
	r := route{name: editor.BlockName("route", "/"+first)}
	for end, known := range purposes {
		if strings.HasSuffix(path, end) {
			r = route{purpose: known, name: "route:" + end}
		}
	}
	if r.purpose == unneeded && t.Method == http.MethodGet && isAsset(path) {
		r.purpose = textFree
	}
	if r.purpose == textFree && (t.Body != "" || t.Binary) {
		r.purpose = unneeded
	}
	return r
}

func (p pad) classifySocket(t editor.Traffic, query url.Values) route {
	if !query.Has("EIO") {
		return route{purpose: foreign, name: "route:/socket.io"}
	}
	if slices.ContainsFunc(query["padId"], func(name string) bool { return normalise(name) != p.name }) {
		return route{purpose: foreign, name: "route:another pad"}
	}
	r := route{purpose: talking, name: "route:/socket.io", framing: separated, isLegacy: query.Get("EIO") == "3"}
	if t.Method == editor.Socket {
		r.framing = single
	} else if r.isLegacy {
		r.framing = counted
	}
	return r
}
