// Package extension holds the browser extension, so that the binary can unpack it.
//
//	page/     runs in the page: intercepts the editor's traffic and keeps its order
//	content/  runs beside the page: relays, keeps the journal and shows notices
//	worker/   talks to the host, and sets the browser's network rules
//	ui/       the popup and the welcome page
package extension

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

const (
	// Version is that of the extension and of the binary that holds it.
	Version = "1.0.0"
	// ChromeID follows from the key in manifest/chrome.json.
	ChromeID = "cdgngfkpoahlhdgbggojmjbbmkepdamp"
	// FirefoxID is stated in manifest/firefox.json.
	FirefoxID = "inkveil@inkveil.invalid"
)

//go:embed page content worker ui icons manifest
var source embed.FS

// Files returns the extension for "chrome" or "firefox", by path. The two differ only in manifest.json.
func Files(browser string) (map[string][]byte, error) {
	manifest := map[string]any{"version": Version}
	for _, name := range []string{"common", browser} {
		part, err := source.ReadFile("manifest/" + name + ".json")
		if err != nil {
			return nil, fmt.Errorf("there is no extension for %q", browser)
		}
		if err := json.Unmarshal(part, &manifest); err != nil {
			return nil, err
		}
	}
	encoded, err := json.MarshalIndent(manifest, "", "  ")
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{"manifest.json": encoded}
	err = fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && path.Dir(name) != "manifest" && !strings.HasSuffix(name, ".d.ts") {
			files[name], err = source.ReadFile(name)
		}
		return err
	})
	return files, err
}
