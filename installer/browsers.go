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

// A browser says where it looks for hosts. Some look in another browser's place.
type browser struct {
	name, family string
	linux        string // under $XDG_CONFIG_HOME
	darwin       string // under ~/Library/Application Support
	windows      string // under HKEY_CURRENT_USER\Software
	snap         string // under ~/snap
	flatpak      string // under ~/.var/app
}

var browsers = []browser{
	{"Chrome", Chrome, "google-chrome", "Google/Chrome", `Google\Chrome`, "", "com.google.Chrome"},
	{"Chromium", Chrome, "chromium", "Chromium", `Chromium`, "chromium", "org.chromium.Chromium"},
	{"Edge", Chrome, "microsoft-edge", "Microsoft Edge", `Microsoft\Edge`, "", "com.microsoft.Edge"},
	{"Brave", Chrome, "BraveSoftware/Brave-Browser", "Google/Chrome", `Google\Chrome`, "brave", "com.brave.Browser"},
	{"Vivaldi", Chrome, "vivaldi", "Vivaldi", `Google\Chrome`, "vivaldi", "com.vivaldi.Vivaldi"},
	{"Firefox", Firefox, "", "Mozilla", `Mozilla`, "firefox", "org.mozilla.firefox"},
}

const manifestName = host.Name + ".json"

// A system is one user's account on one operating system. It is a value, not
// a build tag, so that every system's rules can be tested on any of them.
type system struct {
	goos       string
	userHome   string
	configHome string
	registry   registry // on Windows only
}

// A registry holds the default values of keys under HKEY_CURRENT_USER.
type registry interface {
	get(key string) (string, error) // "" if there is no such key
	set(key, value string) error
	remove(key string) error
}

// localSystem describes this account, or one whose home folder is userHome.
func localSystem(userHome string) (system, error) {
	s := system{goos: runtime.GOOS, userHome: userHome, registry: userRegistry()}
	if userHome == "" {
		var err error
		if s.userHome, err = os.UserHomeDir(); err != nil {
			return system{}, fmt.Errorf("cannot find the browsers' folders: %w", err)
		}
		if dir := os.Getenv("XDG_CONFIG_HOME"); filepath.IsAbs(dir) {
			s.configHome = dir
		}
	}
	s.configHome = cmp.Or(s.configHome, filepath.Join(s.userHome, ".config"))
	return s, nil
}

// places lists where every known browser looks, installed or not, so that one
// installed later finds the host too.
func (s system) places(home string) []place {
	var places []place
	for _, b := range browsers {
		p := s.placeOf(b, home)
		if i := slices.IndexFunc(places, p.is); i >= 0 {
			places[i].Browsers += ", " + b.name
		} else {
			places = append(places, p)
		}
	}
	return places
}

func (s system) placeOf(b browser, home string) place {
	p := place{Browsers: b.name, Family: b.family}
	switch {
	case s.goos == "windows":
		p.Key = `Software\` + b.windows + `\NativeMessagingHosts\` + host.Name
		p.Manifest = windowsManifest(home, b.family)
	case s.goos == "darwin":
		p.Manifest = filepath.Join(s.userHome, "Library", "Application Support", b.darwin, "NativeMessagingHosts", manifestName)
	case b.family == Firefox:
		// Also for versions that keep their profiles under $XDG_CONFIG_HOME.
		p.Manifest = filepath.Join(s.userHome, ".mozilla", "native-messaging-hosts", manifestName)
	default:
		p.Manifest = filepath.Join(s.configHome, b.linux, "NativeMessagingHosts", manifestName)
	}
	return p
}

// profilePlace is where a browser started with --user-data-dir looks.
func profilePlace(dir string) place {
	return place{
		Browsers: "the profile " + dir,
		Family:   Chrome,
		Profile:  dir,
		Manifest: filepath.Join(dir, "NativeMessagingHosts", manifestName),
	}
}

// sandboxWarnings explains each browser that this user runs in a sandbox.
func (s system) sandboxWarnings() []string {
	if s.goos != "linux" {
		return nil
	}
	var warnings []string
	for _, b := range browsers {
		warn := func(kind, parent, name string) {
			if name != "" && exists(filepath.Join(s.userHome, parent, name)) {
				warnings = append(warnings, fmt.Sprintf("the %s of %s runs in a sandbox that generally cannot start "+
					"an outside program such as the host; use %[2]s from a .deb, an .rpm or its maker's archive", kind, b.name))
			}
		}
		warn("Snap", "snap", b.snap)
		warn("Flatpak", ".var/app", b.flatpak)
	}
	return warnings
}
