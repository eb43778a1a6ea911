package har

import (
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"
)

const (
	multipartForm = "multipart/form-data"
	// firefoxLimit is where Firefox cuts a body unless it is told otherwise.
	firefoxLimit = 1 << 20
)

func (t text) decodeInto(e *Event, encoding string) {
	if encoding != "base64" {
		e.Body = string(t)
		return
	}
	switch body, err := base64.StdEncoding.DecodeString(string(t)); {
	case err != nil:
		e.Missing = true
	case utf8.Valid(body):
		e.Body = string(body)
	default:
		e.Binary = true
	}
}

func (c *content) readBody(e *Event) {
	c.Text.decodeInto(e, c.Encoding)
	isCut := len(e.Body) >= firefoxLimit && c.Size > float64(len(e.Body))
	e.Missing = e.Missing || isCut || c.Text == "" && c.Size > 0 && e.Method != http.MethodHead
	// A browser takes the mark off before a script sees the text.
	e.Body = strings.TrimPrefix(e.Body, "\ufeff")
}

func (r *request) readBody(e *Event) {
	data := cmp.Or(r.PostData, &postData{})
	mediaType, parameters, _ := mime.ParseMediaType(cmp.Or(data.MimeType, r.Headers.get("Content-Type")))
	switch {
	case data.Text == "" && len(data.Params) > 0:
		data.Params.formInto(e, mediaType != multipartForm)
	case data.Text == "":
		length := r.Headers.get("Content-Length")
		e.Missing = r.BodySize > 0 || length != "" && length != "0"
	case mediaType == multipartForm:
		fields, ok := formFields(string(data.Text), parameters["boundary"])
		fields.formInto(e, false)
		e.Missing = !ok
	default:
		data.Text.decodeInto(e, data.Encoding)
	}
}

// formInto spells fields as the hooks do. Chromium saves those of a URL-encoded form still encoded, and others do not.
func (p pairs) formInto(e *Event, mayBeEncoded bool) {
	escape := func(s string) string {
		if _, err := url.QueryUnescape(s); mayBeEncoded && err == nil && !strings.ContainsAny(s, ` &="{[`) {
			return s
		}
		return url.QueryEscape(s)
	}
	var fields []string
	for _, field := range p {
		if field.FileName != "" {
			e.Binary = true
			return
		}
		fields = append(fields, escape(field.Name)+"="+escape(string(field.Value)))
	}
	e.Body = strings.Join(fields, "&")
}

func formFields(body, boundary string) (fields pairs, ok bool) {
	for parts := multipart.NewReader(strings.NewReader(body), boundary); ; {
		part, err := parts.NextRawPart()
		if err != nil {
			return fields, errors.Is(err, io.EOF)
		}
		value, err := io.ReadAll(part)
		if err != nil {
			return fields, false
		}
		fields = append(fields, pair{Name: part.FormName(), Value: text(value), FileName: part.FileName()})
	}
}
