package standin

import (
	"html/template"
	"net/http"
	"strings"
)

const slidesModule = "/_/presentations/_/js/k=presentations.editor.en.Zk3vQx9pLwE.O/d=1/rs=AB1caFU7bN2mKd4TgHs0/m=punch_slides"

// slidesPage adds to what every editor's page is given. The caller holds the lock.
func (d *Document) slidesPage(data map[string]any) {
	init, loader := "init_editor(SK_config).getWarmStartDocumentLoader()", "DOCS_warmStartDocumentLoader"
	if d.page.UnknownLoader {
		init, loader = "KX_loader", "KX_coldStartLoader"
	}
	scripts := []template.JS{script("var SK_config = %s; var %s = %s;", jsonInScript(map[string]any{"id": d.id, "sid": data["Session"]}), loader, init)}
	scripts = append(scripts, script("%s.startLoad(%d, %q, 1.0, 0.0, 1.631144122361E12, null);", loader, len(d.rows), d.accessToken(len(d.rows))))
	for _, commands := range d.content.chunks(0) {
		var chunk any = commands
		if !d.page.ListChunks {
			chunk = map[string]any{"chunk": commands}
		}
		scripts = append(scripts, script("%s.loadModelChunk(%s);", loader, jsonInScript(chunk)))
	}
	data["Module"], data["Drawn"] = template.URL(slidesModule), strings.Split(d.content.Export(), "\n")
	data["Scripts"] = append(scripts, script("%s.endLoad();", loader))
}

func (*Document) serveSlideshow(w http.ResponseWriter, _ *http.Request) error {
	return render(w, "slideshow.html", map[string]any{})
}
