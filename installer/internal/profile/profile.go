// Package profile reads what browsers record about an extension. It writes
// nothing. A running browser saves its records up to ten seconds late.
package profile

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// maxFile is far above the few megabytes of a heavily used profile's settings.
const maxFile = 64 << 20

// A State says whether a browser runs an extension, and if not, why.
type State int

// The states of a [Copy].
const (
	On               State = iota
	OnByFlag               // it is there only when the browser is started with --load-extension
	SwitchedOff            // by the user, or not yet enabled by them
	DeveloperModeOff       // which disables every unpacked extension
	Refused                // by the browser: a policy, a missing signature, new permissions
	Unseen                 // it is linked into the profile, and Firefox has no record of it
	Unlinked               // Firefox has a record of it, and the link is gone
)

// A Copy is one installed extension in one profile.
type Copy struct {
	ID    string
	State State
	// Folder is where an unpacked extension is read from. A packed one has none.
	Folder string
	// Version is the one that the browser has recorded, if any.
	Version string
	// Started is when the profile last started, if that is known. Chromium reads
	// an unpacked extension anew then, but goes on recording the earlier Version.
	Started time.Time

	restricted bool     // it runs only on the sites that were granted
	granted    []string // match patterns
}

// Enabled reports whether the browser runs c.
func (c Copy) Enabled() bool { return c.State == On || c.State == OnByFlag }

// MayRunOn reports whether c has access to the https pages of a host.
func (c Copy) MayRunOn(host string) bool {
	return !c.restricted || slices.ContainsFunc(c.granted, func(pattern string) bool {
		scheme, rest, _ := strings.Cut(pattern, "://")
		name, _, _ := strings.Cut(rest, "/")
		domain, isWild := strings.CutPrefix(name, "*")
		matches := name == host || isWild && strings.HasSuffix("."+host, domain)
		return pattern == "<all_urls>" || matches && (scheme == "https" || scheme == "*")
	})
}

func read(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || info.Size() > maxFile {
		return nil, fmt.Errorf("%s is not a file of at most %d MiB", path, maxFile>>20)
	}
	return os.ReadFile(path)
}

func readJSON(path string, value any) error {
	data, err := read(path)
	if err != nil {
		return err
	}
	if json.Unmarshal(data, value) != nil {
		return fmt.Errorf("%s is damaged, or of an unknown form", path)
	}
	return nil
}

// children returns the paths of what is in dir, which need not exist.
func children(dir string) []string {
	entries, _ := os.ReadDir(dir)
	paths := make([]string, len(entries))
	for i, entry := range entries {
		paths[i] = filepath.Join(dir, entry.Name())
	}
	return paths
}

func has(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}
