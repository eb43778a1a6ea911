package standin

import "net/http"

// serveCreate makes an empty document and leads to its editor.
func (s *Server) serveCreate(w http.ResponseWriter, r *http.Request) {
	d, err := s.Create(Options{})
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	http.Redirect(w, r, d.URL(), http.StatusFound)
}
