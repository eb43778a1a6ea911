package installer

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"inkveil/extension"
	"inkveil/host"
	"inkveil/manifests"
)

// A place is where some browsers look for the host's manifest.
type place struct {
	Browsers string `json:"browsers"` // for people to read
	Family   string `json:"family"`
	Manifest string `json:"manifest"`
	Key      string `json:"key,omitempty"`     // on Windows, the registry key that names Manifest
	Profile  string `json:"profile,omitempty"` // the --user-data-dir that holds Manifest
}

func (p place) is(q place) bool { return p.Manifest == q.Manifest && p.Key == q.Key }

// String returns where a person would look for the registration.
func (p place) String() string {
	if p.Key != "" {
		return `HKCU\` + p.Key
	}
	return p.Manifest
}

// browserDir returns the folder of the browser's own that holds the manifest's folder.
func (p place) browserDir() string { return filepath.Dir(filepath.Dir(p.Manifest)) }

// installCommand is the advice to register p again, with further flags.
func (p place) installCommand(flags string) string {
	if p.Profile != "" {
		flags += ` --user-data-dir "` + shellEscaper.Replace(p.Profile) + `"`
	}
	return "run `inkveil install" + flags + "`"
}

var shellEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`, "`", "\\`")

// admitted returns the ids of the extensions that may start the host.
func (in *installation) admitted(family string) []string {
	if family == Firefox { // Mozilla's store keeps the add-on's own id
		return []string{extension.FirefoxID}
	}
	return append([]string{extension.ChromeID}, in.receipt.StoreIDs...)
}

// manifestFor returns what p's manifest should say.
func (in *installation) manifestFor(p place) ([]byte, error) {
	ids := in.admitted(p.Family)
	return manifests.RenderAdmitting(p.Family, manifests.Host{Name: host.Name, Path: in.program, Extension: ids[0]}, ids[1:])
}

// register makes p lead to the host. A manifest that works stays as it is, however it is laid out.
func (in *installation) register(p place) error {
	if in.fault(p) == nil {
		return nil
	}
	manifest, err := in.manifestFor(p)
	if err != nil {
		return err
	}
	if err := in.write(p.Manifest, manifest, 0o644); err != nil || p.Key == "" {
		return err
	}
	return in.registry.set(p.Key, p.Manifest)
}

// registered follows a browser's own steps from p to a manifest. The error is
// fs.ErrNotExist if nothing is registered.
func (in *installation) registered(p place) (m manifests.Manifest, err error) {
	path := p.Manifest
	if p.Key != "" {
		if path, err = in.registry.get(p.Key); err != nil {
			return m, err
		}
	}
	data, err := readFile(path)
	if err != nil {
		return m, err
	}
	if m, err = manifests.Parse(p.Family, data); err != nil {
		return m, fmt.Errorf("%s is damaged", path)
	}
	return m, nil
}

// isHost reports whether a browser that starts program reaches this data folder.
func (in *installation) isHost(program string) bool {
	home, ok := homeOf(program)
	return program == in.program || ok && samePath(home, in.home) && samePath(program, in.program)
}

// otherHost returns the program that p leads to, if that exists and is not this data folder's.
func (in *installation) otherHost(p place) string {
	if m, err := in.registered(p); err == nil && filepath.IsAbs(m.Path) && exists(m.Path) && !in.isHost(m.Path) {
		return m.Path
	}
	return ""
}

// strangers returns the extensions that p admits and should not.
func (in *installation) strangers(p place) []string {
	m, _ := in.registered(p) // what cannot be read admits nobody
	return slices.DeleteFunc(m.Extensions, func(id string) bool { return slices.Contains(in.admitted(p.Family), id) })
}

// fault says what is wrong with the registration at p, or returns nil.
func (in *installation) fault(p place) error {
	m, err := in.registered(p)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the host is not registered at %s", p)
	case err != nil:
		return err
	case !in.isHost(m.Path):
		return fmt.Errorf("%s leads to %q, not to this data folder's host", p, m.Path)
	case !m.Valid || m.Name != host.Name:
		return fmt.Errorf("%s has been changed, and may not admit the extension", p)
	}
	for _, id := range in.admitted(p.Family) {
		if !slices.Contains(m.Extensions, id) {
			return fmt.Errorf("%s does not admit the extension %s", p, id)
		}
	}
	if ids := in.strangers(p); len(ids) > 0 {
		return fmt.Errorf("%s also lets %q reach your keys", p, ids)
	}
	return nil
}

// unregister undoes register, unless another installation has taken p since.
func (in *installation) unregister(p place) (removed bool, err error) {
	if p.Key != "" {
		if path, err := in.registry.get(p.Key); err != nil || path != p.Manifest {
			return false, err
		}
		return true, in.registry.remove(p.Key)
	}
	m, err := in.registered(p)
	if !exists(p.Manifest) || err == nil && !in.isHost(m.Path) {
		return false, nil
	}
	if err := os.Remove(p.Manifest); err != nil {
		return false, err
	}
	// Leave no empty folder for a browser that was never installed.
	dir := filepath.Dir(p.Manifest)
	for _, top := range []string{p.Profile, in.chromeConfigHome, in.configHome, in.userHome} {
		if top != "" && within(dir, top) {
			removeEmpty(dir, top)
			break
		}
	}
	return true, nil
}
