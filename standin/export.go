package standin

import (
	"fmt"
	"net/http"
	"time"
)

const exportHost = "doc-0s-4c-docstext.googleusercontent.com"

// serveExport only redirects: the file comes from another host.
func (d *Document) serveExport(w http.ResponseWriter, r *http.Request) error {
	if format := editors[d.editor].exportFormat; r.FormValue("format") != format {
		return fmt.Errorf("the stand-in exports this only with format=%s", format)
	}
	address := fmt.Sprintf("https://%s/export/k7e2q9v4n1c8j5h3m6b0d2f4sa/p3r8t1u6l9g4i7o2e5a0c3n8vk/%d/1%s/*/%s?%s",
		exportHost, time.Now().Unix()*1000, otherUser, d.id, r.URL.RawQuery)
	http.Redirect(w, r, address, http.StatusTemporaryRedirect)
	return nil
}

func (d *Document) serveExportedFile(w http.ResponseWriter, r *http.Request) error {
	allowOrigin(w, r)
	w.Header().Set("Content-Disposition", `attachment; filename="document.`+editors[d.editor].exportFormat+`"`)
	return send(w, "text/plain; charset=utf-8", []byte(d.Export()))
}
