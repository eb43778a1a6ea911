package manifests

import (
	"encoding/json"
	"strings"
)

// A Manifest is what a browser makes of the file.
type Manifest struct {
	Name, Path string
	Extensions []string // ids
	// Valid is false if a browser would refuse the file for a member that is missing or malformed.
	Valid bool
}

// Parse reads a manifest as a family of browsers does. It fails only if data is no JSON object.
func Parse(family string, data []byte) (Manifest, error) {
	// A struct would match names in any case, which browsers do not.
	var members map[string]any
	if err := json.Unmarshal(data, &members); err != nil {
		return Manifest{}, err
	}
	text := func(name string) string {
		s, _ := members[name].(string)
		return s
	}
	m := Manifest{Name: text("name"), Path: text("path")}
	list, prefix, suffix := "allowed_origins", "chrome-extension://", "/"
	if family == "firefox" {
		list, prefix, suffix = "allowed_extensions", "", ""
	}
	entries, _ := members[list].([]any)
	m.Valid = m.Name != "" && m.Path != "" && text("description") != "" && text("type") == "stdio" && len(entries) > 0
	// Firefox refuses any member besides those five.
	m.Valid = m.Valid && (family != "firefox" || len(members) == 5)
	for _, entry := range entries {
		origin, _ := entry.(string)
		id := strings.TrimSuffix(strings.TrimPrefix(origin, prefix), suffix)
		m.Valid = m.Valid && id != "" && origin == prefix+id+suffix
		m.Extensions = append(m.Extensions, id)
	}
	return m, nil
}
