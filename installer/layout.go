// Package installer connects browsers to the host, and finds out why a
// connection fails. Start with [Install].
//
// An installation lives in the data folder, beside the keys that it serves:
//
//	extension/chrome/    what the browser loads, and protected.json
//	extension/firefox/
//	host/inkveil         the copy of the binary that browsers start
//	host/installed.json  marks that copy as belonging to this data folder
//
// Browsers start the copy, so the download can be moved or deleted, and the
// host and the extension only ever change version together.
package installer

import "path/filepath"

// The two kinds of browser. Each has its own extension folder and host manifest.
const (
	Chrome  = "chrome"
	Firefox = "firefox"
)

var families = []string{Chrome, Firefox}

// ExtensionDir returns the folder that browsers of a family load the extension from.
func ExtensionDir(home, family string) string { return filepath.Join(home, "extension", family) }
