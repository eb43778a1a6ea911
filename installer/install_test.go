package installer

import (
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/extension"
)

type fakeRegistry map[string]string

func (r fakeRegistry) get(key string) (string, error) { return r[key], nil }
func (r fakeRegistry) set(key, value string) error    { r[key] = value; return nil }
func (r fakeRegistry) remove(key string) error        { delete(r, key); return nil }

var systems = []string{"linux", "darwin", "windows"}

// account returns the options for a new user of goos, whose folders have awkward names.
func account(t *testing.T, goos string) Options {
	t.Helper()
	user := filepath.Join(t.TempDir(), "Пользователь 1 [文書] & co")
	o := Options{
		Home:   filepath.Join(t.TempDir(), "données d'Inkveil [1]"),
		Binary: filepath.Join(t.TempDir(), "download"),
		system: &system{goos: goos, userHome: user, configHome: filepath.Join(user, ".config"), registry: fakeRegistry{}},
	}
	put(t, o.Binary, "version 1")
	put(t, filepath.Join(user, "notes.txt"), "mine")
	return o
}

func put(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(t, os.WriteFile(path, []byte(content), 0o700))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func install(t *testing.T, o Options) *Report {
	t.Helper()
	report, err := Install(o)
	must(t, err)
	return report
}

// tree returns the content of each file under dir, by its name with slashes.
func tree(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func wantSame(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

// wantManifest checks that a browser reading path would admit the extension and start the host.
func wantManifest(t *testing.T, path, family, content string) {
	t.Helper()
	var m struct {
		Name, Path string
		Origins    []string `json:"allowed_origins"`
		Extensions []string `json:"allowed_extensions"`
	}
	data, err := os.ReadFile(path)
	must(t, err)
	must(t, json.Unmarshal(data, &m))
	wantSame(t, "name", m.Name, "org.inkveil.host")
	if family == Chrome {
		wantSame(t, path, m.Origins, []string{"chrome-extension://" + extension.ChromeID + "/"})
	} else {
		wantSame(t, path, m.Extensions, []string{extension.FirefoxID})
	}
	if !filepath.IsAbs(m.Path) || !holds(m.Path, []byte(content)) {
		t.Errorf("%s leads to %q, which is not the host", path, m.Path)
	}
}

func TestManifestsGoWhereBrowsersLook(t *testing.T) {
	const support = "Library/Application Support/"
	for goos, folders := range map[string]map[string]string{
		"linux": {
			".config/google-chrome/NativeMessagingHosts":               Chrome,
			".config/chromium/NativeMessagingHosts":                    Chrome,
			".config/microsoft-edge/NativeMessagingHosts":              Chrome,
			".config/BraveSoftware/Brave-Browser/NativeMessagingHosts": Chrome,
			".config/vivaldi/NativeMessagingHosts":                     Chrome,
			".mozilla/native-messaging-hosts":                          Firefox,
		},
		"darwin": {
			support + "Google/Chrome/NativeMessagingHosts":  Chrome, // Brave's too
			support + "Chromium/NativeMessagingHosts":       Chrome,
			support + "Microsoft Edge/NativeMessagingHosts": Chrome,
			support + "Vivaldi/NativeMessagingHosts":        Chrome,
			support + "Mozilla/NativeMessagingHosts":        Firefox,
		},
	} {
		t.Run(goos, func(t *testing.T) {
			o := account(t, goos)
			report := install(t, o)
			must(t, os.Remove(o.Binary)) // people delete their downloads
			for folder, family := range folders {
				wantManifest(t, filepath.Join(o.system.userHome, folder, "org.inkveil.host.json"), family, "version 1")
			}
			if n := len(tree(t, o.system.userHome)) - 1; n != len(folders) {
				t.Errorf("wrote %d files in the user's folders, want %d", n, len(folders))
			}
			if !strings.Contains(strings.Join(report.Browsers, ", "), "Brave") {
				t.Errorf("Brave is not among %q", report.Browsers)
			}
		})
	}
}

func TestWindowsRegistry(t *testing.T) {
	o := account(t, "windows")
	install(t, o)
	keys := o.system.registry.(fakeRegistry)
	for vendor, family := range map[string]string{`Google\Chrome`: Chrome, `Chromium`: Chrome, `Microsoft\Edge`: Chrome, `Mozilla`: Firefox} {
		wantManifest(t, keys[`Software\`+vendor+`\NativeMessagingHosts\org.inkveil.host`], family, "version 1")
	}
	if len(keys) != 4 || !exists(filepath.Join(o.Home, "host", "inkveil.exe")) {
		t.Errorf("want four keys and inkveil.exe, got %q", keys)
	}
	o.UserDataDir = t.TempDir()
	if _, err := Install(o); err == nil || !strings.Contains(err.Error(), "registry") {
		t.Errorf("a profile folder on Windows: %v", err)
	}
}

func TestUserDataDirIsTheOnlyBrowserFolderTouched(t *testing.T) {
	o := account(t, "linux")
	t.Chdir(t.TempDir())
	o.UserDataDir, o.Home = "a profile", "relative home"
	install(t, o)
	wantManifest(t, "a profile/NativeMessagingHosts/org.inkveil.host.json", Chrome, "version 1")
	wantSame(t, "the user's folders", tree(t, o.system.userHome), map[string]string{"notes.txt": "mine"})

	o.UserDataDir = ""
	_, err := Uninstall(o)
	must(t, err)
	wantSame(t, "the profile after uninstalling", tree(t, "a profile"), map[string]string{})
}

func TestRepeatAndUpgrade(t *testing.T) {
	for _, goos := range systems {
		t.Run(goos, func(t *testing.T) {
			o := account(t, goos)
			o.Protected = []editor.Document{{Editor: "gdocs", ID: "one"}}
			first := install(t, o)
			want := tree(t, o.Home)
			if again := install(t, o); first.Upgraded || again.Upgraded || again.Warnings != nil {
				t.Errorf("first %+v, again %+v", first, again)
			}
			wantSame(t, "after repeating", tree(t, o.Home), want)

			chrome := ExtensionDir(o.Home, Chrome)
			put(t, filepath.Join(chrome, "manifest.json"), "earlier")
			put(t, filepath.Join(chrome, "gone", "deep", "old.js"), "earlier")
			put(t, filepath.Join(chrome, "_metadata", "rules"), "the browser's")
			put(t, o.Binary, "version 2")
			if !install(t, o).Upgraded {
				t.Error("the upgrade was not reported")
			}
			want["extension/chrome/_metadata/rules"] = "the browser's"
			want["host/"+filepath.Base(hostPath(o.Home, goos))] = "version 2"
			wantSame(t, "after upgrading", tree(t, o.Home), want)
			if exists(filepath.Join(chrome, "gone")) {
				t.Error("a stale folder was left")
			}
		})
	}
}

func TestUninstallLeavesOnlyWhatWasThere(t *testing.T) {
	for _, goos := range systems {
		t.Run(goos, func(t *testing.T) {
			o := account(t, goos)
			mine := map[string]string{"keys.age": "secret", "host/notes.txt": "mine", "extension/notes.txt": "mine"}
			for name, content := range mine {
				put(t, filepath.Join(o.Home, name), content)
			}
			installed := install(t, o)
			for _, want := range [][]string{installed.Browsers, nil} {
				removed, err := Uninstall(o)
				must(t, err)
				wantSame(t, "browsers", removed.Browsers, want)
			}
			wantSame(t, "data folder", tree(t, o.Home), mine)
			wantSame(t, "registry", o.system.registry, fakeRegistry{})
			left, err := os.ReadDir(o.system.userHome)
			must(t, err)
			if left = slices.DeleteFunc(left, func(e fs.DirEntry) bool { return e.Name() == ".config" }); len(left) != 1 {
				t.Errorf("left %v in the user's folder", left)
			}
		})
	}
}

func TestTwoDataFolders(t *testing.T) {
	for _, goos := range systems {
		t.Run(goos, func(t *testing.T) {
			first := account(t, goos)
			second := first
			second.Home = t.TempDir()
			install(t, first)
			if w := install(t, second).Warnings; len(w) != 1 || !strings.Contains(w[0], first.Home) {
				t.Errorf("taking over another data folder's browsers warned %q", w)
			}
			files, keys := tree(t, first.system.userHome), maps.Clone(first.system.registry.(fakeRegistry))
			_, err := Uninstall(first)
			must(t, err)
			wantSame(t, "the other's manifests", tree(t, first.system.userHome), files)
			wantSame(t, "the other's registry keys", first.system.registry, keys)
		})
	}
}

func TestOneBlockedBrowserDoesNotStopTheRest(t *testing.T) {
	o := account(t, "linux")
	put(t, filepath.Join(o.system.configHome, "google-chrome"), "a file, not a folder")
	report, err := Install(o)
	if err == nil || !strings.Contains(err.Error(), "with Chrome:") {
		t.Fatalf("got %v", err)
	}
	wantSame(t, "browsers", report.Browsers, []string{"Chromium", "Edge", "Brave", "Vivaldi", "Firefox"})
	report, err = Uninstall(o)
	must(t, err)
	if len(report.Browsers) != 5 {
		t.Errorf("uninstalled from %q", report.Browsers)
	}
}

func TestSandboxedBrowsersAreExplained(t *testing.T) {
	o := account(t, "linux")
	put(t, filepath.Join(o.system.userHome, "snap/firefox/common/x"), "")
	put(t, filepath.Join(o.system.userHome, ".var/app/com.brave.Browser/x"), "")
	w := install(t, o).Warnings
	if len(w) != 2 || !strings.Contains(w[0], "Flatpak of Brave") || !strings.Contains(w[1], "Snap of Firefox") {
		t.Errorf("warned %q", w)
	}
}

func TestMirror(t *testing.T) {
	o := account(t, "linux")
	docs := []editor.Document{{Editor: "gdocs", ID: "b"}, {Editor: "gdocs", ID: "a"}}
	must(t, Mirror(o.Home, docs))
	if exists(o.Home) {
		t.Error("Mirror made a folder before anything was installed")
	}
	install(t, o)
	wantMirror := func(want string) {
		t.Helper()
		for _, family := range families {
			wantSame(t, family, tree(t, ExtensionDir(o.Home, family))["protected.json"], want+"\n")
		}
	}
	wantMirror(`{"version":1,"documents":[]}`)
	must(t, Mirror(o.Home, docs))
	wantMirror(`{"version":1,"documents":[{"editor":"gdocs","id":"a"},{"editor":"gdocs","id":"b"}]}`)
	wantSame(t, "read back", Mirrored(o.Home), []editor.Document{docs[1], docs[0]})
}
