// Package manifests writes and reads the files that tell a browser where a
// native messaging host is and which extensions may start it.
package manifests

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"sync"
	"text/template"
	"unicode/utf8"
)

//go:embed *.json.tmpl
var files embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"json": quote}).ParseFS(files, "*"))
})

// A Host is what a manifest says.
type Host struct {
	Name      string // what the extension connects to
	Path      string // absolute path of the program
	Extension string // id of the extension
}

// Render returns the manifest for a family of browsers, "chrome" or "firefox".
func Render(family string, h Host) ([]byte, error) { return RenderAdmitting(family, h, nil) }

// RenderAdmitting is Render for a host that other extensions may start too.
func RenderAdmitting(family string, h Host, others []string) ([]byte, error) {
	// JSON would silently spell such a path as a different one.
	if !utf8.ValidString(h.Path) {
		return nil, fmt.Errorf("browsers cannot start a program at %q, which is not valid UTF-8", h.Path)
	}
	var b bytes.Buffer
	m := Manifest{Name: h.Name, Path: h.Path, Extensions: append([]string{h.Extension}, others...)}
	if err := templates().ExecuteTemplate(&b, family+".json.tmpl", m); err != nil {
		return nil, err
	}
	return b.Bytes(), nil
}

func quote(s string) (string, error) {
	data, err := json.Marshal(s)
	return string(data), err
}
