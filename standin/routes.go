package standin

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"inkveil/standin/ot"
)

const scriptType = "application/javascript; charset=utf-8"

// accountPrefix matches the parts of a path that choose an account or a domain.
var accountPrefix = regexp.MustCompile(`^(?:/a/[^/]+)?/document(?:/u/\d+)?/`)

// A documentHandler's error becomes an HTTP 400 or 550.
type documentHandler func(*Document, http.ResponseWriter, *http.Request) error

func (s *Server) newRoutes() *http.ServeMux {
	routes := http.NewServeMux()
	for pattern, handler := range map[string]documentHandler{
		"GET /document/d/{id}/edit":               (*Document).serveEditor,
		"GET /document/offline/edit":              (*Document).serveEditor,
		"POST /document/d/{id}/save":              (*Document).serveSave,
		"POST /upload/blob/document":              (*Document).serveSave,
		"POST /document/d/{id}/rename":            (*Document).serveRename,
		"GET /document/d/{id}/test":               (*Document).serveProbe,
		"POST /document/d/{id}/bind":              (*Document).serveForward,
		"GET /document/d/{id}/bind":               (*Document).serveStream,
		"POST /document/d/{id}/selection":         (*Document).serveSelection,
		"GET /document/d/{id}/delta":              (*Document).serveDelta,
		"GET /document/d/{id}/revisions/load":     (*Document).serveChangelog,
		"GET /document/d/{id}/revisions/tiles":    (*Document).serveTiles,
		"POST /document/d/{id}/revisions/restore": (*Document).serveRestore,
		"GET /document/d/{id}/showrevision":       (*Document).serveRevision,
		"GET /document/d/{id}/export":             (*Document).serveExport,
		"POST /document/d/{id}/docos/p/sync":      (*Document).serveComments,
		"GET /drivesharing/driveshare":            (*Document).serveShareDialog,
		"GET /stored/{id}":                        (*Document).serveStoredPage,
		"GET /stored/{id}/state":                  (*Document).serveStoredState,
	} {
		routes.Handle(pattern, s.withDocument(handler))
	}
	routes.HandleFunc("GET /document/create", s.serveCreate)
	routes.HandleFunc("GET /static/{file...}", serveStatic)
	routes.HandleFunc("POST /upload/document/resumable", s.serveUpload)
	routes.HandleFunc("GET /image/{id}", s.serveImage)
	routes.HandleFunc("GET /url", serveRedirect)
	routes.HandleFunc("/", serveAnything)
	return routes
}

type stoppedKey struct{}

// serverStopped closes when the server does, unlike a request's context, which also ends with its client.
func serverStopped(r *http.Request) <-chan struct{} {
	stopped, _ := r.Context().Value(stoppedKey{}).(<-chan struct{})
	return stopped
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	entry, err := s.record(w, r)
	if err != nil {
		http.Error(w, "the request's body is cut short or over 64 MiB", http.StatusBadRequest)
		return
	}
	if strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
		serveWebSocket(w, r, entry)
		return
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	r = r.Clone(context.WithValue(r.Context(), stoppedKey{}, s.stopped))
	r.URL.Path = accountPrefix.ReplaceAllString(r.URL.Path, "/document/")
	s.routes.ServeHTTP(w, r)
}

func (s *Server) withDocument(handler documentHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		id := r.PathValue("id")
		if id == "" {
			id = r.URL.Query().Get("id")
		}
		s.mu.Lock()
		d := s.documents[id]
		s.mu.Unlock()
		if d == nil {
			http.Error(w, "there is no such document on this stand-in", http.StatusNotFound)
			return
		}
		switch err := handler(d, w, r); {
		case errors.Is(err, ot.ErrOutOfRange):
			http.Error(w, err.Error(), statusRejected)
		case err != nil:
			http.Error(w, err.Error(), http.StatusBadRequest)
		}
	}
}

// number reads a parameter that must be a whole number, from the query or the form.
func number(r *http.Request, name string) (int, error) {
	n, err := strconv.Atoi(r.FormValue(name))
	if err != nil || n < 0 {
		return 0, fmt.Errorf("%s must be a whole number", name)
	}
	return n, nil
}

// reply writes JSON behind the prefix that keeps it from being run as a script.
func reply(w http.ResponseWriter, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return send(w, "application/json; charset=utf-8", append([]byte(")]}'\n"), body...))
}

func send(w http.ResponseWriter, contentType string, body []byte) error {
	w.Header().Set("Content-Type", contentType)
	_, err := w.Write(body)
	return err
}
