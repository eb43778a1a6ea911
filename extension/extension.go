// Package extension holds the browser extension, so that the binary can unpack it.
//
//	page/     runs in the page: intercepts the editor's traffic and keeps its order
//	content/  runs beside the page: relays, keeps the journal and shows notices
//	worker/   talks to the host, and sets the browser's network rules
//	ui/       the popup and the welcome page
package extension

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"strings"
	"sync"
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

// sources returns every file that goes into an extension, by path.
func sources() map[string][]byte {
	files := map[string][]byte{}
	// Embedded files can always be read.
	_ = fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() && !strings.HasSuffix(name, ".d.ts") {
			files[name], _ = source.ReadFile(name)
		}
		return nil
	})
	return files
}

// digests gives the SHA-256 of each file.
func digests(files map[string][]byte) map[string]string {
	sums := make(map[string]string, len(files))
	for name, content := range files {
		sums[name] = fmt.Sprintf("%x", sha256.Sum256(content))
	}
	return sums
}

var buildDigest = sync.OnceValue(func() [sha256.Size]byte {
	return sha256.Sum256(fmt.Append(nil, Version, digests(sources()))) // fmt sorts a map.
})

// Build tells apart two extensions that differ in any file, even under one Version.
func Build() string { return fmt.Sprintf("%.8x", buildDigest()) }

// ManifestVersion is Version with a fourth number that follows from Build. A browser
// records it in its profile. The fourth number does not say which build is newer.
func ManifestVersion() string {
	digest := buildDigest()
	return fmt.Sprintf("%s.%d", Version, binary.BigEndian.Uint16(digest[:]))
}

// Files returns the extension for "chrome" or "firefox", by path. The two differ only
// in manifest.json, and in build.json, by which a running worker sees that all
// the files of another build have arrived.
func Files(browser string) (map[string][]byte, error) {
	files := sources()
	// Chromium goes on running the worker that it has stored, through restarts and
	// new versions, until the manifest names another file.
	starter := "worker/build-" + Build() + ".js"
	manifest := map[string]any{"version": ManifestVersion()}
	for _, name := range []string{"common", browser} {
		part, ok := files["manifest/"+name+".json"]
		if !ok {
			return nil, fmt.Errorf("there is no extension for %q", browser)
		}
		if err := json.Unmarshal(bytes.ReplaceAll(part, []byte("worker/build-BUILD.js"), []byte(starter)), &manifest); err != nil {
			return nil, err
		}
	}
	maps.DeleteFunc(files, func(name string, _ []byte) bool { return path.Dir(name) == "manifest" })
	files[starter] = []byte("import \"./main.js\";\n")

	var err error
	if files["manifest.json"], err = json.MarshalIndent(manifest, "", "  "); err != nil {
		return nil, err
	}
	files["build.json"], err = json.MarshalIndent(map[string]any{"build": Build(), "files": digests(files)}, "", "  ")
	return files, err
}
