package google

import (
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A large save is an upload. Its content is a JSON object of the form's fields,
// and its metadata one of the query's. Up to 2 MiB both are parts of one request.
// Above that the upload is resumable: one request starts it and others carry the content.
type upload struct {
	// boundary is "" for the content of a resumable upload.
	boundary string
	metadata screen.Fields
}

// parseUpload returns a nil upload for a body that is none.
func parseUpload(body string) (u *upload, content screen.Fields, ok bool) {
	if strings.HasPrefix(body, "{") {
		content, ok = jsonFields(body)
		return &upload{}, content, ok
	}
	first, _, _ := strings.Cut(body, "\r\n")
	boundary, isMultipart := strings.CutPrefix(first, "--")
	if !isMultipart || !isToken(boundary) {
		return nil, nil, false
	}
	u = &upload{boundary: boundary}
	parts := multipart.NewReader(strings.NewReader(body), boundary)
	if u.metadata, ok = readPart(parts, "metadata"); ok {
		content, ok = readPart(parts, "Filedata")
	}
	return u, content, ok
}

func readPart(parts *multipart.Reader, name string) (screen.Fields, bool) {
	part, err := parts.NextRawPart()
	if err != nil || part.FormName() != name {
		return nil, false
	}
	data, err := io.ReadAll(part)
	fields, ok := jsonFields(string(data))
	return fields, ok && err == nil
}

func jsonFields(source string) (fields screen.Fields, ok bool) {
	object, err := rawjson.Parse(source)
	if err != nil || object.Kind() != rawjson.Object {
		return nil, false
	}
	for i, name := range object.Keys {
		value := object.Items[i].Text()
		if object.Items[i].Kind() != rawjson.String {
			value = object.Items[i].String()
		}
		fields = append(fields, [2]string{name, value})
	}
	return fields, true
}

func spellJSON(fields screen.Fields) string {
	object := rawjson.NewObject()
	for _, field := range fields {
		value := rawjson.NewText(field[1])
		if field[0] == "rev" {
			value, _ = rawjson.Parse(field[1])
		}
		object.Set(field[0], value)
	}
	return object.String()
}

func (u *upload) encode(content screen.Fields) string {
	if u.boundary == "" {
		return spellJSON(content)
	}
	part := "--" + u.boundary + "\r\nContent-Disposition: form-data; name="
	return part + `"metadata"` + "\r\n\r\n" + spellJSON(u.metadata) + "\r\n" +
		part + `"Filedata"` + "\r\nContent-Transfer-Encoding: binary\r\n\r\n" + spellJSON(content) + "\r\n--" + u.boundary + "--\r\n"
}

const (
	commandHeader = "x-goog-upload-command"
	offsetHeader  = "x-goog-upload-offset"
)

// Encryption changes the content's length and its bytes. So it must come in one
// piece, and what the editor says of either is left out.
var (
	contentHeaders = []string{"x-goog-upload-content-length", "x-goog-upload-entity-md5"}
	// inOnePiece is added to the answer that starts an upload.
	inOnePiece = [][2]string{{"x-goog-upload-chunk-granularity", "1073741824"}}
	// startAgain has the editor give up an upload that it would resume, and make a new one.
	startAgain = editor.Answer{Status: http.StatusBadRequest, Body: "{}"}
)

// uploadHeaders returns a request's headers in lower case, without those that describe the plaintext.
func uploadHeaders(t editor.Traffic) screen.Fields {
	kept := screen.Fields{}
	for _, header := range t.Headers {
		if name := strings.ToLower(header[0]); !slices.Contains(contentHeaders, name) {
			kept = append(kept, [2]string{name, header[1]})
		}
	}
	return kept
}

// resumable deals with one request of a resumable upload.
func (s *session) resumable(t editor.Traffic, r route, sc *screen.Screen, sent screen.Fields) (result editor.Result, err error) {
	switch command := sent.Get(commandHeader); {
	case command == "start":
		metadata, ok := jsonFields(t.Body)
		if !ok || metadata.Has("bundles") {
			return result, editor.StopSave(editor.BlockName("save", ""), "")
		}
		if kept := sc.Parameters(metadata, r.parameter); !slices.Equal(kept, metadata) || spellJSON(kept) != t.Body {
			result.Rewritten, result.Body = true, spellJSON(kept)
		}
	case command == "query" || command == "cancel":
		result.Rewritten = t.Body != "" || t.Binary
	case sent.Get(offsetHeader) != "0":
		return result, &editor.Refusal{Name: r.name, Answer: &startAgain}
	default:
		result, err = s.saveBatch(t, r, sc)
		sent.Set(commandHeader, "upload, finalize")
	}
	result.Headers = sent
	return result, err
}
