package standin

import (
	"crypto/md5"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// uploadGranularity is small, so that even a test's upload comes in two pieces, cut anywhere.
const uploadGranularity = 256

// An upload is a save that is too large for a form. Its metadata holds what the query would.
type upload struct {
	metadata, content []byte
	announced         string // the content's bytes, or ""
}

func (s *Server) serveBlob(w http.ResponseWriter, r *http.Request) {
	var err error
	switch {
	case r.URL.Query().Has("upload_id"):
		err = s.continueUpload(w, r)
	case r.URL.Query().Get("upload_protocol") == "multipart":
		err = s.takeMultipart(w, r)
	case r.Header.Get("X-Goog-Upload-Protocol") == "resumable" && r.Header.Get("X-Goog-Upload-Command") == "start":
		err = s.startUpload(w, r)
	default:
		err = errors.New("an upload must be multipart or resumable")
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

func (s *Server) takeMultipart(w http.ResponseWriter, r *http.Request) error {
	form, err := readForm(r)
	if err == nil {
		s.finishUpload(w, r, upload{metadata: []byte(form.Get("metadata")), content: []byte(form.Get("Filedata"))})
	}
	return err
}

func (s *Server) startUpload(w http.ResponseWriter, r *http.Request) error {
	metadata, err := io.ReadAll(r.Body)
	if err != nil {
		return err
	}
	id := "ABgVH8" + rand.Text()
	s.mu.Lock()
	s.uploads[id] = upload{metadata: metadata, announced: r.Header.Get("X-Goog-Upload-Content-Length")}
	s.mu.Unlock()
	w.Header().Set("X-Goog-Upload-Status", "active")
	address := "https://" + r.Host + r.URL.Path + "?upload_id=" + id + "&upload_protocol=resumable"
	w.Header().Set("X-Goog-Upload-URL", address)
	w.Header().Set("X-Goog-Upload-Control-URL", address)
	w.Header().Set("X-Goog-Upload-Chunk-Granularity", strconv.Itoa(uploadGranularity))
	return nil
}

func (s *Server) continueUpload(w http.ResponseWriter, r *http.Request) error {
	u, err := s.addToUpload(r)
	switch command := r.Header.Get("X-Goog-Upload-Command"); {
	case err != nil:
		return err
	case command == "cancel":
		w.Header().Set("X-Goog-Upload-Status", "cancelled")
		return nil
	case !strings.Contains(command, "finalize"):
		w.Header().Set("X-Goog-Upload-Status", "active")
		w.Header().Set("X-Goog-Upload-Size-Received", strconv.Itoa(len(u.content)))
		return nil
	}
	w.Header().Set("X-Goog-Upload-Status", "final")
	if u.announced != "" && u.announced != strconv.Itoa(len(u.content)) {
		return fmt.Errorf("%s bytes were announced, and %d came", u.announced, len(u.content))
	}
	sum := md5.Sum(u.content)
	if given := r.Header.Get("X-Goog-Upload-Entity-MD5"); given != "" && given != hex.EncodeToString(sum[:]) {
		return errors.New("the content does not have the MD5 that came with it")
	}
	s.finishUpload(w, r, u)
	return nil
}

// addToUpload stores a request's piece of the content, if it has one. A piece may be sent again.
func (s *Server) addToUpload(r *http.Request) (upload, error) {
	piece, err := io.ReadAll(r.Body)
	id := r.URL.Query().Get("upload_id")
	s.mu.Lock()
	defer s.mu.Unlock()
	u, isKnown := s.uploads[id]
	if !isKnown {
		return u, errors.New("there is no such upload")
	}
	if err != nil || !strings.HasPrefix(r.Header.Get("X-Goog-Upload-Command"), "upload") {
		return u, err
	}
	offset, err := strconv.Atoi(r.Header.Get("X-Goog-Upload-Offset"))
	if err != nil || offset < 0 || offset > len(u.content) {
		return u, fmt.Errorf("X-Goog-Upload-Offset must be at most %d", len(u.content))
	}
	u.content = slices.Concat(u.content[:offset], piece)
	s.uploads[id] = u
	return u, nil
}

// finishUpload answers as /save does.
func (s *Server) finishUpload(w http.ResponseWriter, r *http.Request, u upload) {
	query, form := fieldsOf(u.metadata), fieldsOf(u.content)
	s.handle(w, query, func(d *Document) error {
		if query.Get("httpaction") != "/save" {
			return errors.New(`the upload's httpaction must be "/save"`)
		}
		return d.save(w, r, query, form)
	})
}

// fieldsOf reads a JSON object as a form, and anything else as an empty one.
func fieldsOf(data []byte) url.Values {
	var members map[string]json.RawMessage
	fields := url.Values{}
	if json.Unmarshal(data, &members) != nil {
		return fields
	}
	for name, value := range members {
		text := string(value)
		_ = json.Unmarshal(value, &text) // What is not a string keeps its spelling.
		fields.Set(name, text)
	}
	return fields
}
