package profile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

// Chromium's numbers for where an extension came from, why it is disabled, and what a session did.
const (
	locationUnpacked    = 4
	locationCommandLine = 8

	disabledByUser          = 1 << 0
	disabledByDeveloperMode = 1 << 24

	eventStart = 0
)

// ListChrome returns the profiles in the user data folder of a Chromium-based browser.
func ListChrome(dataDir string) []string {
	return slices.DeleteFunc(children(dataDir), func(dir string) bool {
		name := filepath.Base(dir) // no extension can be added to these two
		return name == "System Profile" || name == "Guest Profile" || !has(dir, "Preferences")
	})
}

type chromePreferences struct {
	Extensions struct {
		Settings map[string]json.RawMessage
		UI       struct {
			DeveloperMode bool `json:"developer_mode"`
		}
	}
	Sessions struct {
		Events []struct {
			Type int
			Time string // in microseconds since 1601
		} `json:"event_log"`
	}
}

func (p chromePreferences) lastStart() (start time.Time) {
	epoch := time.Date(1601, time.January, 1, 0, 0, 0, 0, time.UTC).UnixMicro()
	for _, event := range p.Sessions.Events {
		if micro, err := strconv.ParseInt(event.Time, 10, 64); err == nil && event.Type == eventStart {
			start = time.UnixMicro(epoch + micro)
		}
	}
	return start
}

type chromeRecord struct {
	Location int
	Path     string
	Reasons  reasons                        `json:"disable_reasons"`
	Manifest struct{ Name, Version string } // of a packed extension only
	Worker   struct{ Version string }       `json:"service_worker_registration_info"`
	Withheld bool                           `json:"withholding_permissions"`
	Granted  struct {
		Hosts []string `json:"explicit_host"`
	} `json:"runtime_granted_permissions"`
}

// reasons is a set of bits, written as a list or, by older browsers, as their sum.
type reasons int

func (r *reasons) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*int)(r)) == nil {
		return nil
	}
	var list []int
	err := json.Unmarshal(data, &list)
	for _, bit := range list {
		*r |= reasons(bit)
	}
	return err
}

// ReadChrome returns the extensions in a profile that have one of ids, or are packed and have that name.
func ReadChrome(dir string, ids []string, name string) ([]Copy, error) {
	// Linux keeps the records in the first file, macOS and Windows in the second.
	var preferences chromePreferences
	for _, file := range []string{"Preferences", "Secure Preferences"} {
		if err := readJSON(filepath.Join(dir, file), &preferences); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	var copies []Copy
	records := preferences.Extensions.Settings
	for _, id := range slices.Sorted(maps.Keys(records)) {
		var r chromeRecord
		err := json.Unmarshal(records[id], &r)
		switch known := slices.Contains(ids, id); {
		case known && err != nil:
			return nil, fmt.Errorf("the record of %s in %s is of an unknown form", id, dir)
		case r.Path != "" && (known || r.Manifest.Name == name): // a removed extension can leave a record with no path
			copies = append(copies, r.describe(id, preferences))
		}
	}
	return copies, nil
}

func (r chromeRecord) describe(id string, preferences chromePreferences) Copy {
	c := Copy{ID: id, Version: r.Manifest.Version, Started: preferences.lastStart(), restricted: r.Withheld, granted: r.Granted.Hosts}
	if r.Location == locationUnpacked || r.Location == locationCommandLine {
		c.Folder, c.Version = r.Path, r.Worker.Version
	}
	switch {
	case r.Reasons&disabledByDeveloperMode != 0, r.Location == locationUnpacked && !preferences.Extensions.UI.DeveloperMode:
		c.State = DeveloperModeOff
	case r.Reasons == disabledByUser:
		c.State = SwitchedOff
	case r.Reasons != 0:
		c.State = Refused
	case r.Location == locationCommandLine:
		c.State = OnByFlag
	}
	return c
}
