package main

import (
	"embed"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"time"

	"inkveil/editor/rawjson"
)

//go:embed page floor
var files embed.FS

// A server is the least of Docs that the benchmark's editor needs. The stand-in
// would add the cost of its own model, its record of requests and its drawing.
type server struct {
	*httptest.Server
	documents sync.Map
}

// A document is what the server holds for one contender.
type document struct {
	// frames goes to the open bind stream.
	frames chan string

	mu       sync.Mutex
	snapshot string
	// delay is the time between the page's head and its text.
	delay    time.Duration
	revision int
	// saved is the text of the last save, as it arrived.
	saved string
	// replaced ends the open bind stream.
	replaced chan struct{}
}

func startServer() *server {
	s := &server{}
	mux := http.NewServeMux()
	mux.Handle("GET /static/", http.StripPrefix("/static/", http.FileServerFS(files)))
	mux.HandleFunc("GET /document/d/{id}/edit", s.with((*document).page))
	mux.HandleFunc("POST /document/d/{id}/save", s.with((*document).save))
	mux.HandleFunc("GET /document/d/{id}/bind", s.with((*document).bind))
	s.Server = httptest.NewUnstartedServer(mux)
	s.EnableHTTP2 = true
	// Browsers drop the connections that they opened ahead of need.
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	s.StartTLS()
	return s
}

func (s *server) add(id string) *document {
	d := &document{frames: make(chan string, 1), replaced: make(chan struct{})}
	s.documents.Store(id, d)
	return d
}

func (s *server) with(handle func(*document, http.ResponseWriter, *http.Request)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		d, ok := s.documents.Load(r.PathValue("id"))
		if !ok {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Content-Type", "application/json; charset=utf-8")
		handle(d.(*document), w, r)
	}
}

func (d *document) reset(chunk string, delay time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.snapshot, d.delay, d.revision = chunk, delay, 1
}

func (d *document) page(w http.ResponseWriter, _ *http.Request) {
	d.mu.Lock()
	chunk, delay := d.snapshot, d.delay
	d.mu.Unlock()
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	// An isolated page's clock ticks every 5 µs, not every 100.
	w.Header().Set("Cross-Origin-Opener-Policy", "same-origin")
	w.Header().Set("Cross-Origin-Embedder-Policy", "require-corp")
	fmt.Fprint(w, `<!doctype html><link rel="icon" href="data:,"><script src="/static/page/editor.js"></script><body>`)
	w.(http.Flusher).Flush()
	time.Sleep(delay)
	fmt.Fprintf(w, "<script>editor.load(%s)</script>", chunk)
}

func (d *document) save(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body) // Half a body does not parse.
	bundle, err := firstBundle(string(body))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.revision++
	d.saved = bundle.Get("commands").At(0).Get("s").Text()
	fmt.Fprint(w, acknowledgement(rowOf(bundle, d.revision)))
}

func firstBundle(save string) (*rawjson.Value, error) {
	form, err := url.ParseQuery(save)
	if err != nil {
		return nil, err
	}
	bundles, err := rawjson.Parse(form.Get("bundles"))
	return bundles.At(0), err
}

func rowOf(bundle *rawjson.Value, revision int) string {
	request, _ := bundle.Get("reqId").Int()
	return row(bundle.Get("commands").At(0).String(), revision, bundle.Get("sid").Text(), request)
}

func (d *document) lastSaved() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.saved
}

func (d *document) bind(w http.ResponseWriter, r *http.Request) {
	replaced := make(chan struct{})
	d.mu.Lock()
	close(d.replaced)
	d.replaced = replaced
	d.mu.Unlock()
	fmt.Fprint(w, "14\n"+`[[1,["noop"]]]`)
	for {
		w.(http.Flusher).Flush()
		select {
		case frames := <-d.frames:
			fmt.Fprint(w, frames)
		case <-replaced:
			return
		case <-r.Context().Done():
			return
		}
	}
}

// revise makes a revision of a command, and returns its frame and its number.
func (d *document) revise(command string) (frame string, revision int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.revision++
	return bindFrame(command, d.revision), d.revision
}
