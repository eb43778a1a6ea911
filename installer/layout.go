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
//
// The host is registered with every known browser, installed or not. The rules for
// macOS and Windows are tested only on Linux, with a fake home folder and registry:
// Debian 12's Wine cannot start a Go 1.26 program.
package installer

import (
	"os"
	"path/filepath"
	"runtime"
)

// The two families of browser. Each has its own extension folder and host manifest.
const (
	Chrome  = "chrome"
	Firefox = "firefox"
)

var families = []string{Chrome, Firefox}

// ExtensionDir returns the folder that browsers of a family load the extension from.
func ExtensionDir(home, family string) string { return filepath.Join(home, "extension", family) }

// HostPath returns the program that browsers start.
func HostPath(home string) string { return hostPath(home, runtime.GOOS) }

func hostPath(home, goos string) string {
	if goos == "windows" {
		return filepath.Join(hostDir(home), "inkveil.exe")
	}
	return filepath.Join(hostDir(home), "inkveil")
}

func hostDir(home string) string { return filepath.Join(home, "host") }

func receiptPath(home string) string { return filepath.Join(hostDir(home), "installed.json") }

// windowsManifest returns the manifest that a family's registry keys name.
func windowsManifest(home, family string) string { return filepath.Join(hostDir(home), family+".json") }

// HomeOfExecutable returns the data folder that the running program was
// installed into, if it is an installed copy. That is how a host finds its
// keys: a manifest cannot pass arguments, and a browser need not have the
// environment of the shell that ran the installer.
func HomeOfExecutable() (string, bool) {
	program, err := os.Executable()
	if err != nil {
		return "", false
	}
	// That path has had its links followed, and they may lead out of the data folder.
	if len(os.Args) > 0 && filepath.IsAbs(os.Args[0]) && samePath(os.Args[0], program) {
		program = os.Args[0]
	}
	return homeOf(program)
}

// homeOf returns the data folder that a program uses when it is started by that path.
func homeOf(program string) (string, bool) {
	resolved, _ := filepath.EvalSymlinks(program) // "" is in no data folder
	for _, path := range []string{program, resolved} {
		if home, ok := homeByLayout(path); ok && exists(receiptPath(home)) {
			return home, true
		}
	}
	return "", false
}

// homeByLayout returns the data folder that has, or had, its host at program.
func homeByLayout(program string) (string, bool) {
	home := filepath.Dir(filepath.Dir(program))
	return home, filepath.IsAbs(program) && filepath.Dir(program) == hostDir(home)
}
