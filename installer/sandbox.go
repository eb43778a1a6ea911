package installer

import (
	"path/filepath"

	"inkveil/host"
)

const (
	confined = "runs in a sandbox that generally cannot start an outside program such as the host; " +
		"use a browser from a .deb, an .rpm or its maker's archive"
	throughPortal = "starts the host through the desktop's portal, which Inkveil has not been run with; it needs a signed add-on. " +
		"Allow the host when the desktop asks, or run `flatpak permission-set webextensions " + host.Name + " snap.firefox yes`"
)

var sandboxes = []struct{ name, folder, advice string }{
	{"Flatpak of Chrome", ".var/app/com.google.Chrome", confined},
	{"Snap of Chromium", "snap/chromium", confined},
	{"Flatpak of Chromium", ".var/app/org.chromium.Chromium", confined},
	{"Flatpak of Edge", ".var/app/com.microsoft.Edge", confined},
	{"Snap of Brave", "snap/brave", confined},
	{"Flatpak of Brave", ".var/app/com.brave.Browser", confined},
	{"Snap of Vivaldi", "snap/vivaldi", confined},
	{"Flatpak of Vivaldi", ".var/app/com.vivaldi.Vivaldi", confined},
	{"Snap of Firefox", "snap/firefox", throughPortal},
	{"Flatpak of Firefox", ".var/app/org.mozilla.firefox", confined},
}

// sandboxWarnings explains each browser that this user runs in a sandbox.
func (s system) sandboxWarnings() []string {
	var warnings []string
	for _, sandbox := range sandboxes {
		if s.goos == "linux" && exists(filepath.Join(s.userHome, sandbox.folder)) {
			warnings = append(warnings, "the "+sandbox.name+" "+sandbox.advice)
		}
	}
	return warnings
}
