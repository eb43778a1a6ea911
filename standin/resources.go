package standin

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"path"
	"strings"
)

// Where Google serves the editor's code, and where it did until mid-2026. A module's name follows.
const (
	modulePath       = "/_/docs/_/js/k=docs.client_js_prod.en.Zk3vQx9pLwE.es5.O/am=AAAC/d=0/wt=0/rs=AEFqXOx7bN2mKd4TgHs0/m="
	staticModulePath = "/static/document/client/js/3062941857-client_js_prod_"
)

func serveModule(w http.ResponseWriter, r *http.Request) {
	address := r.URL.String()
	name := address[strings.LastIndex(address, "_")+1:]
	source, ok := bundles()[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", scriptType)
	fmt.Fprint(w, source)
}

func serveStatic(w http.ResponseWriter, r *http.Request) {
	name := path.Join("static", r.PathValue("file"))
	// Named here because the system's table of types may say otherwise.
	w.Header().Set("Content-Type", map[string]string{".js": scriptType, ".css": "text/css; charset=utf-8"}[path.Ext(name)])
	w.Header().Set("Service-Worker-Allowed", "/document/sw/")
	http.ServeFileFS(w, r, files, name)
}

// serveFont has no font to give. The request is what matters, and a false font would fill the console.
func serveFont(w http.ResponseWriter, r *http.Request) {
	allowOrigin(w, r)
	http.NotFound(w, r)
}

const imagePrefix = "s-blob-v1-IMAGE-"

func (s *Server) serveImageUpload(w http.ResponseWriter, r *http.Request) {
	image, err := io.ReadAll(r.Body)
	if err == nil {
		id := imagePrefix + rand.Text()[:11]
		s.mu.Lock()
		s.images[id] = image
		s.mu.Unlock()
		err = reply(w, map[string]string{"cid": id})
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

// serveRenderData answers {name: ["image", {cosmoId}]} with the image's address, and any other operation with a drawing's token.
func (*Document) serveRenderData(w http.ResponseWriter, r *http.Request) error {
	var operations map[string]array
	if err := json.Unmarshal([]byte(r.PostFormValue("renderOps")), &operations); err != nil {
		return fmt.Errorf("bad renderOps: %w", err)
	}
	answers := map[string]string{}
	for name, operation := range operations {
		answers[name] = "Qm7xT2dVw9LkzA"
		if at[string](operation, 0) == "image" {
			id := at[struct{ CosmoID string }](operation, 1).CosmoID
			answers[name] = "https://" + docsHost + "/docs-images-rt/ALKuzt" + strings.TrimPrefix(id, imagePrefix)
		}
	}
	return reply(w, answers)
}

func (s *Server) serveImage(w http.ResponseWriter, r *http.Request) {
	id, _, _ := strings.Cut(strings.TrimPrefix(r.PathValue("name"), "ALKuzt"), "=")
	s.mu.Lock()
	image := s.images[imagePrefix+id]
	s.mu.Unlock()
	contentType := http.DetectContentType(image)
	if !strings.HasPrefix(contentType, "image/") {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentType)
	fmt.Fprintf(w, "%s", image)
}
