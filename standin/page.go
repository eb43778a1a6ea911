package standin

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"sync"
)

//go:embed pages static
var files embed.FS

var pages = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(files, "pages/*.html"))
})

// Scripts are locked down as on the real page. Connections, images, frames and
// workers are left open, so that the side channels work.
const contentPolicy = "script-src 'nonce-%s' 'strict-dynamic'; worker-src * blob:; object-src 'none'; base-uri 'none'; " +
	"require-trusted-types-for 'script'; trusted-types standin"

// PageOptions choose among the ways in which the real page has been seen or
// reported to behave. The zero value is the page of 2026.
type PageOptions struct {
	ListChunks     bool // chunks are bare lists, as until May 2025
	ChunkUnits     int  // the most text in one chunk; 0 for no limit
	UnknownLoader  bool // the loader and the chunk have other global names
	Offline        bool // the user has opted in to offline mode
	FormData       bool // saves are FormData
	BlobBytes      int  // a save of more characters is an upload; 0 for 500,000
	Quiet          bool // nothing is sent that editing does not need
	ResumableBytes int  // an upload of more bytes is resumable, not multipart; 0 for 2 MiB
	MovedCode      bool // the saving module is at an address that no real page has used
	Minimal        bool // Quiet, with modules under /static/ and no font, probe, tfe or mac
}

// SetPage sets the options for later page loads.
func (d *Document) SetPage(options PageOptions) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.page = options
}

// fontAddress is one of those that the real page names for fonts such as Calibri.
const fontAddress = "https://fonts.gstatic.com/l/font?kit=J7afnpV-BGlaFfdAhLEY6w&skey=a1029226f80653a8&v=v15"

// pageData returns the template of the editor's page, and what fills it for one more person.
func (d *Document) pageData() (name string, data map[string]any) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.people++
	options, user := d.page, fmt.Sprintf("%020d", d.people)
	infoParams := map[string]any{"token": d.newToken(user), "ouid": "1" + user, "includes_info_params": true}
	if d.resourceKey != "" {
		infoParams["resourcekey"] = []any{nil, d.resourceKey}
	}
	modules := modulePath
	if options.Minimal {
		modules = staticModulePath
	}
	savingModule := modules + "kix_app"
	if options.MovedCode {
		savingModule = "/moved/code?m=kix_app"
	}
	data = map[string]any{
		"Title": d.title, "Modules": template.URL(modules), "Font": template.URL(fontAddress),
		"Flags": map[string]any{
			"info_params": infoParams, "docs-smv": 2147483647, "docs-smfb": []any{2147483647, "oAMQ"},
			"docs-net-cbfd": options.FormData || d.editor == Sheets,
			"buildLabel":    "editors.documents-frontend_20260310.02_p0", "gaia_session_id": "0",
		},
		"Session": newSessionID(), "User": user,
		"Config": map[string]any{
			"docid": d.id, "oui": user, "name": fmt.Sprint("Editor ", d.people), "quiet": options.Quiet || options.Minimal, "minimal": options.Minimal,
			"editor": editors[d.editor].path, "exportFormat": editors[d.editor].exportFormat, "savingModule": savingModule,
			"blobBytes": cmp.Or(options.BlobBytes, 500_000), "resumableBytes": cmp.Or(options.ResumableBytes, 2<<20),
		},
	}
	switch d.editor {
	case Docs:
		data["Scripts"] = d.loaderScripts(user)
		return "editor.html", data
	case Slides:
		d.slidesPage(data)
	case Sheets:
		d.sheetsPage(data)
	}
	return "bare.html", data
}

func (d *Document) serveEditor(w http.ResponseWriter, r *http.Request) error {
	name, data := d.pageData()
	page, err := compose(w, name, data)
	if err != nil {
		return err
	}
	end := bytes.LastIndex(page, []byte("<script"))
	if err := errors.Join(send(w, htmlType, page[:end]), http.NewResponseController(w).Flush()); err != nil {
		return err
	}
	d.await(r.Context().Done(), func() bool { return d.faults.pageHolds == 0 })
	return send(w, htmlType, page[end:])
}

func script(format string, args ...any) template.JS { return template.JS(fmt.Sprintf(format, args...)) }

// jsonInScript escapes a value so that no text in it can end a script.
func jsonInScript(value any) string {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // It came from JSON.
	}
	return string(data)
}

// loaderScripts returns the inline scripts that hand the document to Docs. The caller holds the lock.
func (d *Document) loaderScripts(user string) []template.JS {
	options, revision := d.page, len(d.rows)
	loader, variable := "DOCS_warmStartDocumentLoader", "DOCS_modelChunk"
	if options.UnknownLoader {
		loader, variable = "KX_coldStartLoader", "KX_modelPart"
	}
	var scripts []template.JS
	add := func(format string, args ...any) { scripts = append(scripts, script(format, args...)) }
	if options.Offline {
		add(`localStorage.setItem("docs-oiouid", "u%s");`, user)
	}
	add("%s = KX_loader;", loader)
	add(`%s.startLoad(%d, %q, %d, 0, [%[4]d, ""], null, null); var %[5]s;`, loader, revision, d.accessToken(revision), modelVersion, variable)
	for _, commands := range d.content.chunks(options.ChunkUnits) {
		chunk := jsonInScript(commands)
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

func render(w http.ResponseWriter, name string, data map[string]any) error {
	page, err := compose(w, name, data)
	if err != nil {
		return err
	}
	return send(w, htmlType, page)
}

// compose fills in a page, and sets the policy that goes with its nonce.
func compose(w http.ResponseWriter, name string, data map[string]any) ([]byte, error) {
	data["Nonce"] = rand.Text()
	w.Header().Set("Content-Security-Policy", fmt.Sprintf(contentPolicy, data["Nonce"]))
	var page bytes.Buffer
	err := pages().ExecuteTemplate(&page, name, data)
	return page.Bytes(), err
}
