package har

import (
	"net/http"
	"slices"
	"strings"
)

// kind returns an Event's Type. Firefox does not save one, so there it is told from the headers.
func (e *entry) kind(isPage func(address string) bool) string {
	headers := e.Request.Headers
	destination, accept := headers.get("Sec-Fetch-Dest"), headers.get("Accept")
	switch {
	case e.Type == WebSocket, e.Frames != nil, strings.HasPrefix(e.Request.URL, "ws"), strings.EqualFold(headers.get("Upgrade"), WebSocket):
		return WebSocket
	case e.Request.Method == http.MethodOptions && headers.get("Access-Control-Request-Method") != "":
		return "preflight"
	case destination == Document && (e.Type == "" || e.Type == Document):
		return Document
	case destination == "iframe", destination == Frame:
		return Frame
	case e.Type == Document, e.Type == "" && headers.get("Upgrade-Insecure-Requests") != "":
		if isPage(e.Request.URL) {
			return Document
		}
		return Frame
	case e.Type != "":
		return e.Type
	case accept == "text/event-stream":
		return "eventsource"
	case destination == "empty" && headers.get("Sec-Fetch-Mode") == "no-cors" && e.Request.Method == http.MethodPost:
		return "ping"
	case destination == "empty", e.Request.Method != http.MethodGet:
		return XHR
	}
	// Only secure sites are told the destination.
	for _, sign := range []string{destination, accept, e.Response.Content.MimeType} {
		for _, known := range [][2]string{
			{"script", "script"}, {"worker", "script"}, {"style", "stylesheet"}, {"text/css", "stylesheet"}, {"image", "image"},
			{"font", "font"}, {"audio", "media"}, {"video", "media"}, {"manifest", "manifest"}, {"json", XHR},
		} {
			if first, _, _ := strings.Cut(sign, ","); strings.Contains(first, known[0]) {
				return known[1]
			}
		}
	}
	return XHR
}

// The browser sets these itself. A script could set the last few, but far more often the cache or the developer tools do.
var (
	browserPrefixes = []string{":", "sec-", "proxy-", "access-control-", "x-browser-", "x-chrome-"}
	browserHeaders  = strings.Fields(`accept-charset accept-encoding alt-used available-dictionary connection content-length cookie date
		device-memory dnt downlink dpr ect expect host keep-alive origin priority referer rtt save-data te trailer transfer-encoding upgrade
		upgrade-insecure-requests user-agent via viewport-width x-client-data
		accept-language cache-control idempotency-key if-modified-since if-none-match pragma`)
)

// scriptHeaders returns the headers that the page's own code gave.
func (r *request) scriptHeaders() (headers [][2]string) {
	for _, h := range r.Headers {
		name, value := strings.ToLower(h.Name), string(h.Value)
		switch {
		case slices.Contains(browserHeaders, name):
		case slices.ContainsFunc(browserPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }):
		case name == "accept" && value == "*/*":
		case name == "content-type" && strings.HasPrefix(value, multipartForm):
		// Firefox lists the headers of a form's parts among the request's.
		case name == "content-disposition" && strings.HasPrefix(value, "form-data"):
		default:
			headers = append(headers, [2]string{h.Name, value})
		}
	}
	return headers
}

const protocolHeader = "Sec-WebSocket-Protocol"

// protocols returns what a socket was opened with, as a header for each.
func (r *request) protocols() (headers [][2]string) {
	for name := range strings.SplitSeq(r.Headers.get(protocolHeader), ",") {
		if name = strings.TrimSpace(name); name != "" {
			headers = append(headers, [2]string{protocolHeader, name})
		}
	}
	return headers
}

// addSecrets adds an entry's cookies and credentials.
func (e *entry) addSecrets(secrets map[string]bool) {
	for _, cookie := range slices.Concat(e.Request.Cookies, e.Response.Cookies) {
		secrets[cookie.Name+"="+string(cookie.Value)] = true
	}
	for _, h := range slices.Concat(e.Request.Headers, e.Response.Headers) {
		if name := strings.ToLower(h.Name); strings.HasSuffix(name, "cookie") || strings.HasSuffix(name, "authorization") {
			secrets[string(h.Value)] = true
		}
	}
}
