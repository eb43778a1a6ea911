package profile

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ListFirefox returns the profiles that Firefox has run in, given the folder of its profiles.ini.
func ListFirefox(root string) []string {
	// The profiles that are made from Firefox's menu are not in profiles.ini.
	dirs := append(children(root), children(filepath.Join(root, "Profiles"))...)
	ini, _ := read(filepath.Join(root, "profiles.ini")) // without it, those are all
	// An editor on Windows may have saved it as UTF-16.
	ini, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), ini)
	for line := range strings.FieldsFuncSeq(string(ini), func(r rune) bool { return r == '\r' || r == '\n' }) {
		if dir, ok := strings.CutPrefix(line, "Path="); ok {
			if !filepath.IsAbs(dir) {
				dir = filepath.Join(root, dir)
			}
			dirs = append(dirs, filepath.Clean(dir))
		}
	}
	slices.Sort(dirs)
	return slices.DeleteFunc(slices.Compact(dirs), func(dir string) bool { return !has(dir, "extensions.json") })
}

type firefoxRecord struct {
	ID, Version, Path, Location       string
	Active, UserDisabled, AppDisabled bool
}

// ReadFirefox returns the add-on with an id, if a profile has it. Firefox keeps no record of a temporary one.
func ReadFirefox(dir, id string) ([]Copy, error) {
	var database struct{ Addons []firefoxRecord }
	if err := readJSON(filepath.Join(dir, "extensions.json"), &database); err != nil {
		return nil, err
	}
	linked := has(filepath.Join(dir, "extensions"), id)
	i := slices.IndexFunc(database.Addons, func(r firefoxRecord) bool { return r.ID == id })
	if i < 0 && linked {
		return []Copy{{ID: id, State: Unseen}}, nil
	} else if i < 0 {
		return nil, nil
	}
	r := database.Addons[i]
	c := Copy{ID: id, Version: r.Version}
	if !strings.HasSuffix(r.Path, ".xpi") {
		c.Folder = r.Path
	}
	switch {
	case c.Folder != "" && r.Location == "app-profile" && !linked:
		c.State = Unlinked
	case r.UserDisabled && !r.AppDisabled:
		c.State = SwitchedOff
	case !r.Active:
		c.State = Refused
	}
	// Nightly keeps the granted sites in a database of its own, which is not read.
	if has(dir, "extension-store-permissions") {
		return []Copy{c}, nil
	}
	var grants map[string]struct{ Origins []string }
	if err := readJSON(filepath.Join(dir, "extension-preferences.json"), &grants); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	c.restricted, c.granted = true, grants[id].Origins
	return []Copy{c}, nil
}
