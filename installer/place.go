package installer

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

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

// manifestFor returns what p's manifest should say.
func (in *installation) manifestFor(p place) ([]byte, error) {
	id := extension.ChromeID
	if p.Family == Firefox {
		id = extension.FirefoxID
	}
	return manifests.Render(p.Family, manifests.Host{Name: host.Name, Path: in.program, Extension: id})
}

func (in *installation) register(p place) error {
	manifest, err := in.manifestFor(p)
	if err != nil {
		return err
	}
	if err := writeFile(p.Manifest, manifest, 0o644); err != nil || p.Key == "" {
		return err
	}
	return in.registry.set(p.Key, p.Manifest)
}

// registered follows a browser's own steps from p to the program that it would
// start. The error is fs.ErrNotExist if nothing is registered.
func (in *installation) registered(p place) (program string, err error) {
	path := p.Manifest
	if p.Key != "" {
		if path, err = in.registry.get(p.Key); err != nil {
			return "", err
		}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	var manifest struct{ Path string }
	if err := json.Unmarshal(data, &manifest); err != nil {
		return "", fmt.Errorf("%s is damaged", path)
	}
	return manifest.Path, nil
}

// unregister undoes register, unless another installation has taken p since.
func (in *installation) unregister(p place) (removed bool, err error) {
	if p.Key != "" {
		if path, err := in.registry.get(p.Key); err != nil || path != p.Manifest {
			return false, err
		}
		return true, in.registry.remove(p.Key)
	}
	program, err := in.registered(p)
	if !exists(p.Manifest) || err == nil && !samePath(program, in.program) {
		return false, nil
	}
	if err := os.Remove(p.Manifest); err != nil {
		return false, err
	}
	// Leave no empty folder for a browser that was never installed.
	dir := filepath.Dir(p.Manifest)
	for _, top := range []string{p.Profile, in.configHome, in.userHome} {
		if top != "" && within(dir, top) {
			removeEmpty(dir, top)
			break
		}
	}
	return true, nil
}
