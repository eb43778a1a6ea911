package standin

import (
	"net/http"
	"strings"
)

// serveCreate makes a new file for the editor that the address names, and leads to it.
func (s *Server) serveCreate(w http.ResponseWriter, r *http.Request) {
	var options Options
	for editor, e := range editors {
		if strings.Contains(r.RequestURI, "/"+e.path+"/") {
			options.Editor = Editor(editor)
		}
	}
	d, err := s.Create(options)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	http.Redirect(w, r, d.URL(), http.StatusFound)
}
