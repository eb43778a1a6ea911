package standin

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"net/http"
	"path"

	"inkveil/standin/ot"
)

//go:embed pages static
var files embed.FS

var pages = template.Must(template.ParseFS(files, "pages/*.html"))

// Scripts are locked down as on the real page. Connections, images, frames and
// workers are left open, so that the side channels work.
const contentPolicy = "script-src 'nonce-%s' 'strict-dynamic'; worker-src * blob:; object-src 'none'; base-uri 'none'; " +
	"require-trusted-types-for 'script'; trusted-types standin"

// PageOptions choose among the ways in which the real page has been seen or
// reported to behave. The zero value is the page of 2026.
type PageOptions struct {
	ListChunks    bool // chunks are bare lists, as until May 2025
	ChunkUnits    int  // the most text in one chunk; 0 for no limit
	UnknownLoader bool // the loader and the chunk have other global names
	Offline       bool // the user has opted in to offline mode
	FormData      bool // saves are FormData
	BlobBytes     int  // larger saves are a Blob upload; 0 for 500,000
	Quiet         bool // no error reports, writing suggestions, telemetry or leave beacon
}

// SetPage sets the options for later page loads.
func (d *Document) SetPage(options PageOptions) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.page = options
}

// userOf returns the person whose page load was given the request's token.
func (d *Document) userOf(r *http.Request) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return cmp.Or(d.users[r.URL.Query().Get("token")], otherUser)
}

func (d *Document) serveEditor(w http.ResponseWriter, _ *http.Request) error {
	d.mu.Lock()
	options, title, revision, snapshot := d.page, d.title, len(d.rows), d.model.Snapshot()
	token, person := rand.Text(), len(d.users)+1
	user := fmt.Sprintf("%020d", person)
	d.users[token] = user
	d.mu.Unlock()

	settings, err := json.Marshal(map[string]any{
		"id": d.id, "token": token, "user": user, "name": fmt.Sprint("Editor ", person),
		"formData": options.FormData, "blobBytes": cmp.Or(options.BlobBytes, 500_000), "quiet": options.Quiet,
	})
	if err != nil {
		return err
	}
	return render(w, "editor.html", map[string]any{
		"Title": title, "Settings": string(settings), "Scripts": loaderScripts(options, user, revision, snapshot),
	})
}

// loaderScripts returns the inline scripts that hand the document to the editor.
func loaderScripts(options PageOptions, user string, revision int, snapshot []ot.Command) []template.JS {
	loader, variable := "DOCS_warmStartDocumentLoader", "DOCS_modelChunk"
	if options.UnknownLoader {
		loader, variable = "KX_coldStartLoader", "KX_modelPart"
	}
	var scripts []template.JS
	add := func(format string, args ...any) { scripts = append(scripts, template.JS(fmt.Sprintf(format, args...))) }
	if options.Offline {
		add(`localStorage.setItem("docs-oiouid", "u%s");`, user)
	}
	add("%s = KX_loader;", loader)
	add("%s.startLoad(%d, false); var %s;", loader, revision, variable)
	for _, commands := range ot.Chunks(snapshot, options.ChunkUnits) {
		var escaped bytes.Buffer // so that no text can end the script
		json.HTMLEscape(&escaped, ot.MarshalCommands(commands))
		chunk := escaped.String()
		if !options.ListChunks {
			chunk = fmt.Sprintf(`{"chunk":%s,"revision":%d}`, chunk, revision)
		}
		add("%[1]s = %[2]s; %[3]s.loadModelChunk(%[1]s); %[1]s = undefined;", variable, chunk, loader)
	}
	add("%s.endLoad();", loader)
	return scripts
}

func (d *Document) serveShareDialog(w http.ResponseWriter, _ *http.Request) error {
	return render(w, "share.html", map[string]any{"URL": d.URL()})
}

func render(w http.ResponseWriter, page string, data map[string]any) error {
	data["Nonce"] = rand.Text()
	var body bytes.Buffer
	if err := pages.ExecuteTemplate(&body, page, data); err != nil {
		return err
	}
	w.Header().Set("Content-Security-Policy", fmt.Sprintf(contentPolicy, data["Nonce"]))
	return send(w, "text/html; charset=utf-8", body.Bytes())
}

func serveStatic(w http.ResponseWriter, r *http.Request) {
	name := path.Join("static", r.PathValue("file"))
	// Named here because the system's table of types may say otherwise.
	w.Header().Set("Content-Type", map[string]string{".js": scriptType, ".css": "text/css; charset=utf-8"}[path.Ext(name)])
	w.Header().Set("Service-Worker-Allowed", "/document/sw/")
	http.ServeFileFS(w, r, files, name)
}
