package standin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"inkveil/standin/ot"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

const (
	scriptType = "application/javascript; charset=utf-8"
	jsonType   = "application/json; charset=utf-8"
	htmlType   = "text/html; charset=utf-8"
	// replyPrefix keeps JSON from being run as a script.
	replyPrefix = ")]}'\n"

	// Docs is reported to answer so when a save does not fit, and its editor takes 435 to mean too large.
	statusRejected = 550
	statusTooLarge = 435
)

// accountPrefix matches the parts of a path that choose an editor, an account or a domain. All editors share the routes of Docs.
var accountPrefix = regexp.MustCompile(`^(?:/a/[^/]+)?/(?:document|presentation|spreadsheets)(?:/u/\d+)?/`)

// A documentHandler's error becomes an HTTP status.
type documentHandler func(*Document, http.ResponseWriter, *http.Request) error

func (s *Server) newRoutes() *http.ServeMux {
	routes := http.NewServeMux()
	for pattern, handler := range map[string]documentHandler{
		"GET /document/d/{id}/edit":                     (*Document).serveEditor,
		"GET /document/offline/edit":                    (*Document).serveEditor,
		"POST /document/d/{id}/save":                    (*Document).serveSave,
		"POST /document/d/{id}/selection":               (*Document).serveSelection,
		"POST /document/d/{id}/chrome":                  signedIn((*Document).serveChrome),
		"GET /document/d/{id}/test":                     (*Document).serveTest,
		"POST /document/d/{id}/bind":                    (*Document).serveForward,
		"GET /document/d/{id}/bind":                     (*Document).serveStream,
		"/document/d/{id}/delta":                        signedIn((*Document).serveDelta),
		"GET /document/d/{id}/revisions/load":           (*Document).serveChangelog,
		"GET /document/d/{id}/revisions/tiles":          (*Document).serveTiles,
		"POST /document/d/{id}/revisions/restore":       (*Document).serveRestore,
		"GET /document/d/{id}/showrevision":             (*Document).serveRevision,
		"GET /document/d/{id}/export":                   (*Document).serveExport,
		"POST /document/d/{id}/renderdata":              (*Document).serveRenderData,
		"POST /document/d/{id}/docos/p/sync":            (*Document).serveComments,
		"GET /document/d/{id}/localpresent":             (*Document).serveSlideshow,
		"POST /document/d/{id}/streamrows":              signedIn((*Document).serveRows),
		"GET /drivesharing/driveshare":                  (*Document).serveShareDialog,
		"GET /export/{a}/{b}/{time}/{user}/{star}/{id}": (*Document).serveExportedFile,
	} {
		routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			query := r.URL.Query()
			query.Set("id", cmp.Or(r.PathValue("id"), query.Get("id")))
			s.handle(w, query, func(d *Document) error {
				if strings.Contains(pattern, "/document/") && !strings.Contains(r.RequestURI, "/"+editors[d.editor].path+"/") {
					return errors.New("the file belongs to another editor")
				}
				return handler(d, w, r)
			})
		})
	}
	routes.HandleFunc("GET /stored/{id}", s.asProvider((*Document).serveStoredPage))
	routes.HandleFunc("GET /stored/{id}/state", s.asProvider((*Document).serveStoredState))
	routes.HandleFunc("GET /document/create", s.serveCreate)
	routes.HandleFunc("GET /_/{editor}/_/js/", serveModule)
	routes.HandleFunc("GET /static/document/client/js/", serveModule)
	routes.HandleFunc("GET /moved/code", serveModule)
	routes.HandleFunc("GET /static/{file...}", serveStatic)
	routes.HandleFunc("/upload/blob/{editor}", s.serveBlob)
	routes.HandleFunc("POST /upload/document/resumable", s.serveImageUpload)
	routes.HandleFunc("GET /docs-images-rt/{name}", s.serveImage)
	routes.HandleFunc("GET /l/font", serveFont)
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

func (s *Server) document(id string) *Document {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.documents[id]
}

// handle finds the document that a query names, and turns an error into its status.
func (s *Server) handle(w http.ResponseWriter, query url.Values, serve func(*Document) error) {
	d := s.document(query.Get("id"))
	if d == nil || d.resourceKey != "" && query.Get("resourcekey") != d.resourceKey {
		http.Error(w, "there is no such document on this stand-in, or it needs its resourcekey", http.StatusNotFound)
		return
	}
	var stale staleTokenError
	switch err := serve(d); {
	case errors.As(err, &stale):
		d.replaceToken(w, stale.user)
	case errors.Is(err, ot.ErrOutOfRange):
		http.Error(w, err.Error(), statusRejected)
	case errors.Is(err, ot.ErrTooLarge):
		http.Error(w, err.Error(), statusTooLarge)
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

// asProvider serves the provider's own view, which needs no resource key.
func (s *Server) asProvider(handler documentHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		query := url.Values{"id": {r.PathValue("id")}}
		if d := s.document(r.PathValue("id")); d != nil {
			query.Set("resourcekey", d.resourceKey)
		}
		s.handle(w, query, func(d *Document) error { return handler(d, w, r) })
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

func reply(w http.ResponseWriter, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return send(w, jsonType, append([]byte(replyPrefix), body...))
}

func send(w http.ResponseWriter, contentType string, body []byte) error {
	w.Header().Set("Content-Type", contentType)
	_, err := w.Write(body)
	return err
}
