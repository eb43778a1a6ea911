package standin

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"strings"

	"github.com/coder/websocket"
)

// serveAnything stands in for the rest of the web. It accepts whatever comes,
// from any origin, so that nothing on this side keeps a side channel from working.
func serveAnything(w http.ResponseWriter, r *http.Request) {
	allowOrigin(w, r)
	contentType, body := jsonType, replyPrefix+"{}"
	switch destination := r.Header.Get("Sec-Fetch-Dest"); {
	case r.Header.Get("Accept") == "text/event-stream":
		contentType, body = "text/event-stream", "data: received\n\n"
	case destination == "script":
		contentType, body = scriptType, ""
	case destination == "style":
		contentType, body = "text/css", ""
	case destination == "image":
		contentType, body = "image/svg+xml", `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>`
	case strings.HasPrefix(r.Header.Get("Accept"), "text/html"):
		contentType = htmlType
		body = fmt.Sprintf("<!doctype html><title>%[1]s</title><p>This page stands in for %[1]s.", html.EscapeString(r.Host))
	}
	w.Header().Set("Content-Type", contentType)
	fmt.Fprint(w, body)
}

func allowOrigin(w http.ResponseWriter, r *http.Request) {
	if origin := r.Header.Get("Origin"); origin != "" {
		w.Header().Set("Access-Control-Allow-Origin", origin)
		w.Header().Set("Access-Control-Allow-Credentials", "true")
		w.Header().Set("Access-Control-Allow-Headers", r.Header.Get("Access-Control-Request-Headers"))
	}
}

// serveWebSocket records each message and then confirms it.
func serveWebSocket(w http.ResponseWriter, r *http.Request, entry *record) {
	socket, err := websocket.Accept(w, r, &websocket.AcceptOptions{OriginPatterns: []string{"*"}})
	if err != nil {
		return
	}
	defer socket.CloseNow() //nolint:errcheck // The peer has gone already.
	socket.SetReadLimit(maxBodyBytes)
	for {
		_, message, err := socket.Read(r.Context())
		if err != nil {
			return
		}
		entry.addFrame(message)
		if socket.Write(r.Context(), websocket.MessageText, []byte("received")) != nil {
			return
		}
	}
}

// serveRedirect is the redirector that the editor sends clicked links through.
func serveRedirect(w http.ResponseWriter, r *http.Request) {
	target, err := url.Parse(r.FormValue("q"))
	if err != nil || target.Scheme != "http" && target.Scheme != "https" {
		http.Error(w, "q must be an http or https address", http.StatusBadRequest)
		return
	}
	http.Redirect(w, r, target.String(), http.StatusFound)
}
