package installer

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"inkveil/host"
)

// A browser says where it keeps its profiles and looks for hosts. Some look in another browser's place.
type browser struct {
	name, family string
	linux        string // its folder under $XDG_CONFIG_HOME
	darwin       string // under ~/Library/Application Support
	windows      string // under %LOCALAPPDATA%
	darwinHosts  string // where it looks on macOS, if not in its own folder
	registry     string // where it looks on Windows, under HKEY_CURRENT_USER\Software
	preview      bool   // a channel that is set up only once it has a folder
}

const (
	chromeKey = `Google\Chrome`
	edgeKey   = `Microsoft\Edge`
	brave     = "BraveSoftware/Brave-Browser"
)

var browsers = []browser{
	{"Chrome", Chrome, "google-chrome", "Google/Chrome", "Google/Chrome", "", chromeKey, false},
	{"Chrome Beta", Chrome, "google-chrome-beta", "Google/Chrome Beta", "Google/Chrome Beta", "", chromeKey, true},
	{"Chrome Dev", Chrome, "google-chrome-unstable", "Google/Chrome Dev", "Google/Chrome Dev", "", chromeKey, true},
	{"Chrome Canary", Chrome, "google-chrome-canary", "Google/Chrome Canary", "Google/Chrome SxS", "", chromeKey, true},
	{"Chromium", Chrome, "chromium", "Chromium", "Chromium", "", "Chromium", false},
	{"Edge", Chrome, "microsoft-edge", "Microsoft Edge", "Microsoft/Edge", "", edgeKey, false},
	{"Edge Beta", Chrome, "microsoft-edge-beta", "Microsoft Edge Beta", "Microsoft/Edge Beta", "", edgeKey, true},
	{"Edge Dev", Chrome, "microsoft-edge-dev", "Microsoft Edge Dev", "Microsoft/Edge Dev", "", edgeKey, true},
	{"Edge Canary", Chrome, "microsoft-edge-canary", "Microsoft Edge Canary", "Microsoft/Edge SxS", "", edgeKey, true},
	{"Brave", Chrome, brave, brave, brave, "Google/Chrome", chromeKey, false},
	{"Brave Beta", Chrome, brave + "-Beta", brave + "-Beta", brave + "-Beta", "Google/Chrome", chromeKey, true},
	{"Brave Nightly", Chrome, brave + "-Nightly", brave + "-Nightly", brave + "-Nightly", "Google/Chrome", chromeKey, true},
	{"Vivaldi", Chrome, "vivaldi", "Vivaldi", "Vivaldi", "", chromeKey, false},
	{"Vivaldi Snapshot", Chrome, "vivaldi-snapshot", "Vivaldi Snapshot", "Vivaldi Snapshot", "", chromeKey, true},
	{"Firefox", Firefox, "mozilla/firefox", "Firefox", "Mozilla/Firefox", "Mozilla", "Mozilla", false},
}

const manifestName = host.Name + ".json"

// A system is one user's account on one operating system. It is a value, not
// a build tag, so that every system's rules can be tested on any of them.
type system struct {
	goos     string
	userHome string

	// On Linux. The last two may be empty.
	configHome, chromeConfigHome, chromeUserDataDir string

	// On Windows.
	localAppData, appData string
	registry              registry
}

// A registry holds the default values of keys under HKEY_CURRENT_USER.
type registry interface {
	get(key string) (string, error) // "" if there is no such key
	set(key, value string) error
	remove(key string) error
}

// localSystem describes this account, or one whose home folder is userHome.
func localSystem(userHome string) (system, error) {
	variable := func(name string) string {
		if dir := os.Getenv(name); userHome == "" && filepath.IsAbs(dir) {
			return filepath.Clean(dir)
		}
		return ""
	}
	s := system{goos: runtime.GOOS, userHome: userHome, registry: userRegistry()}
	if userHome == "" {
		var err error
		if s.userHome, err = os.UserHomeDir(); err != nil {
			return system{}, fmt.Errorf("cannot find the browsers' folders: %w", err)
		}
	}
	s.configHome = cmp.Or(variable("XDG_CONFIG_HOME"), filepath.Join(s.userHome, ".config"))
	s.chromeConfigHome, s.chromeUserDataDir = variable("CHROME_CONFIG_HOME"), variable("CHROME_USER_DATA_DIR")
	s.localAppData = cmp.Or(variable("LOCALAPPDATA"), filepath.Join(s.userHome, "AppData", "Local"))
	s.appData = cmp.Or(variable("APPDATA"), filepath.Join(s.userHome, "AppData", "Roaming"))
	return s, nil
}

// A browserFolder holds a browser's profiles.
type browserFolder struct {
	dir   string
	place place // where that browser looks for the host
}

// folders lists the usual folder of every released browser, installed or not, so
// that one installed later finds the host too; and the others that exist.
func (s system) folders(home string) []browserFolder {
	var folders []browserFolder
	for _, b := range browsers {
		for i, dir := range s.dirsOf(b) {
			if i == 0 && !b.preview || exists(dir) {
				folders = append(folders, browserFolder{dir, s.placeIn(dir, b, home)})
			}
		}
	}
	if s.goos == "linux" && s.chromeUserDataDir != "" {
		folders = append(folders, browserFolder{s.chromeUserDataDir, profilePlace(s.chromeUserDataDir)})
	}
	return folders
}

// dirsOf returns the folders that b may use, the likeliest first. A browser that
// is started from the desktop need not have this shell's variables.
func (s system) dirsOf(b browser) []string {
	switch {
	case s.goos == "windows" && b.family == Firefox:
		return []string{filepath.Join(s.appData, b.windows)}
	case s.goos == "windows":
		return []string{filepath.Join(s.localAppData, b.windows, "User Data")}
	case s.goos == "darwin":
		return []string{s.applicationSupport(b.darwin)}
	}
	dirs := []string{filepath.Join(s.configHome, b.linux), filepath.Join(s.userHome, ".config", b.linux)}
	switch {
	case b.family == Firefox:
		dirs = append(dirs, filepath.Join(s.userHome, ".mozilla", "firefox"), filepath.Join(s.userHome, "snap/firefox/common/.mozilla/firefox"))
	case s.chromeConfigHome == "":
	case b.name == "Chrome" || b.name == "Chromium":
		dirs = slices.Insert(dirs, 0, filepath.Join(s.chromeConfigHome, b.linux))
	default: // only Google documents the variable
		dirs = append(dirs, filepath.Join(s.chromeConfigHome, b.linux))
	}
	return slices.Compact(dirs)
}

func (s system) applicationSupport(name string) string {
	return filepath.Join(s.userHome, "Library", "Application Support", name)
}

// places lists where the browsers of folders look, each place once.
func (s system) places(home string) []place {
	var places []place
	for _, f := range s.folders(home) {
		if i := slices.IndexFunc(places, f.place.is); i < 0 {
			places = append(places, f.place)
		} else if places[i].Browsers != f.place.Browsers {
			places[i].Browsers += ", " + f.place.Browsers
		}
	}
	return places
}

// placeIn is where b looks when its profiles are in dir.
func (s system) placeIn(dir string, b browser, home string) place {
	p := place{Browsers: b.name, Family: b.family, Manifest: manifestIn(dir)}
	switch {
	case s.goos == "windows":
		p.Key = `Software\` + b.registry + `\NativeMessagingHosts\` + host.Name
		p.Manifest = windowsManifest(home, b.family)
	case s.goos == "darwin":
		p.Manifest = manifestIn(s.applicationSupport(cmp.Or(b.darwinHosts, b.darwin)))
	case b.family == Firefox:
		// Wherever its profiles are. The portal that serves a Snap looks here too.
		p.Manifest = filepath.Join(s.userHome, ".mozilla", "native-messaging-hosts", manifestName)
	}
	return p
}

func manifestIn(dir string) string { return filepath.Join(dir, "NativeMessagingHosts", manifestName) }

// profilePlace is where a browser started with --user-data-dir looks.
func profilePlace(dir string) place {
	return place{Browsers: "the profile " + dir, Family: Chrome, Profile: dir, Manifest: manifestIn(dir)}
}
