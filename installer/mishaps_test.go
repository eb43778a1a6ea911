package installer

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/extension"
)

// answeringHost passes the doctor's check, unless any part of it is cut off.
const answeringHost = `#!/bin/sh
{ printf '\034\0\0\0{"version":"1","protocol":1}'; exec cat >/dev/null; }`

const storeID = "abcdefghijklmnopabcdefghijklmnop"

// working returns an installation about which the doctor has no complaint.
func working(t *testing.T, goos string) Options {
	t.Helper()
	o := account(t, goos)
	o.Protected = []editor.Document{{Editor: "gdocs", ID: "one"}}
	put(t, o.Binary, answeringHost)
	install(t, o)
	return o
}

func chromiumManifest(o Options) string {
	return manifestIn(filepath.Join(o.system.configHome, "chromium"))
}

// complaints returns all that the doctor does not call ok, a line each.
func complaints(t *testing.T, o Options) (lines string) {
	t.Helper()
	checks, err := Diagnose(t.Context(), o)
	must(t, err)
	for _, check := range checks {
		if check.Status != OK {
			lines += fmt.Sprintln(check.Status, check.Detail)
		}
	}
	return lines
}

func wantMatch(t *testing.T, got, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("no %q in %q", pattern, got)
	}
}

// stamps returns the mode and time of everything under dirs, without following links.
func stamps(t *testing.T, dirs ...string) map[string]string {
	t.Helper()
	found := map[string]string{}
	for _, dir := range dirs {
		must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
			if err == nil {
				found[path] = fmt.Sprint(info.Mode(), info.ModTime(), info.Size())
			}
			return err
		}))
	}
	return found
}

// wantSettled checks that all is well, and that installing again touches nothing, in others too.
func wantSettled(t *testing.T, o Options, others ...string) {
	t.Helper()
	wantSame(t, "complaints", complaints(t, o), "")
	dirs := append([]string{o.Home, o.system.userHome}, others...)
	before := stamps(t, dirs...)
	if report := install(t, o); report.Upgraded || report.Warnings != nil {
		t.Errorf("installing again reported %+v", report)
	}
	if after := stamps(t, dirs...); !maps.Equal(before, after) {
		maps.DeleteFunc(after, func(path, stamp string) bool { return before[path] == stamp })
		t.Errorf("installing again changed %q", after)
	}
}

var remedy = regexp.MustCompile(`(?:move (/.*?) out of the way|remove the broken link (/.*?)), then`)

// obey does as the doctor says, and returns whether that was more than installing.
func obey(t *testing.T, o Options) (byHand bool) {
	t.Helper()
	for _, match := range remedy.FindAllStringSubmatch(complaints(t, o), -1) {
		must(t, os.RemoveAll(match[1]+match[2]))
		byHand = true
	}
	install(t, o)
	return byHand
}

// parts names what an installation consists of.
func parts(o Options) map[string]string {
	chrome := ExtensionDir(o.Home, Chrome)
	return map[string]string{
		"data folder": o.Home, "host folder": hostDir(o.Home), "host": hostPath(o.Home, "linux"), "receipt": receiptPath(o.Home),
		"extensions": filepath.Dir(chrome), "extension": chrome, "subfolder": filepath.Join(chrome, "worker"),
		"script": filepath.Join(chrome, "worker", "main.js"), "extension manifest": filepath.Join(chrome, "manifest.json"),
		"list":     filepath.Join(ExtensionDir(o.Home, Firefox), mirrorName),
		"manifest": chromiumManifest(o), "manifests": filepath.Dir(chromiumManifest(o)),
	}
}

// A mishap leaves something at path, where a file with that content, or a folder, was.
type mishap func(path string, content []byte, wasFolder bool) error

var mishaps = map[string]mishap{
	"gone":             func(string, []byte, bool) error { return nil },
	"an empty file":    func(path string, _ []byte, _ bool) error { return os.WriteFile(path, nil, 0o700) },
	"an empty folder":  func(path string, _ []byte, _ bool) error { return os.Mkdir(path, 0o700) },
	"a broken link":    func(path string, _ []byte, _ bool) error { return os.Symlink(path+" gone", path) },
	"a link to itself": func(path string, _ []byte, _ bool) error { return os.Symlink(path, path) },
	"cut short": func(path string, content []byte, _ bool) error {
		return os.WriteFile(path, content[:len(content)/2], 0o700)
	},
	"the user's own": func(path string, _ []byte, wasFolder bool) error {
		if wasFolder {
			return os.WriteFile(path, []byte("mine"), 0o600)
		}
		return errors.Join(os.Mkdir(path, 0o700), os.WriteFile(filepath.Join(path, "notes"), []byte("mine"), 0o600))
	},
}

func (m mishap) befall(t *testing.T, path string) {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, os.RemoveAll(path))
	must(t, m(path, content, err != nil))
}

func TestEveryMishapToEveryPartIsFoundAndMended(t *testing.T) {
	if testing.Short() {
		t.Skip("this installs many times")
	}
	o := working(t, "linux")
	for part, path := range parts(o) {
		for name, m := range mishaps {
			t.Run(part+"/"+name, func(t *testing.T) {
				m.befall(t, path)
				wantMatch(t, complaints(t, o), "(?m)^FAILED .*"+reinstall)
				// Only the extension's own folders hold nothing of the user's.
				precious := name == "the user's own" && !strings.HasPrefix(path, filepath.Dir(ExtensionDir(o.Home, Chrome))+"/")
				if precious {
					if _, err := Install(o); err == nil || !remedy.MatchString(err.Error()) || !present(path) {
						t.Errorf("installing over the user's file: %v", err)
					}
				}
				if byHand := obey(t, o); precious && !byHand {
					t.Error("the doctor did not name what is in the way")
				}
				wantSettled(t, o)
			})
		}
	}
}

func TestMishapsTogether(t *testing.T) {
	if testing.Short() {
		t.Skip("this installs many times")
	}
	o, random := working(t, "linux"), rand.New(rand.NewPCG(12, 6))
	paths, names := slices.Sorted(maps.Values(parts(o))), slices.Sorted(maps.Keys(mishaps))
	for range 15 {
		for range 3 {
			if path, name := paths[random.IntN(len(paths))], names[random.IntN(len(names))]; exists(path) {
				t.Log(path, "is", name)
				mishaps[name].befall(t, path)
			}
		}
		obey(t, o)
		wantSettled(t, o)
	}
}

func TestWhatAnotherToolLinksIsLeftAlone(t *testing.T) {
	o := working(t, "linux")
	for part, path := range parts(o) {
		t.Run(part, func(t *testing.T) {
			store := t.TempDir()
			kept := filepath.Join(store, "kept")
			must(t, errors.Join(os.Rename(path, kept), os.Symlink(kept, path)))
			wantSettled(t, o, store)
			must(t, errors.Join(os.Remove(path), os.Rename(kept, path)))
		})
	}
}

func TestFilesOfOthersSurviveARepair(t *testing.T) {
	o, store := working(t, "linux"), t.TempDir()
	put(t, filepath.Join(store, "manifest"), `{"path": "/old"}`)
	put(t, filepath.Join(store, "folder", "thesis.txt"), "mine")
	hidden := filepath.Join(ExtensionDir(o.Home, Firefox), ".git", "HEAD")
	put(t, hidden, "mine")
	for path, target := range map[string]string{chromiumManifest(o): "manifest", ExtensionDir(o.Home, Chrome): "folder"} {
		must(t, errors.Join(os.RemoveAll(path), os.Symlink(filepath.Join(store, target), path)))
	}
	wantMatch(t, strings.Join(install(t, o).Warnings, "\n"), "was a link")
	left := tree(t, store)
	wantSame(t, "the others' files", []any{left["manifest"], left["folder/thesis.txt"], exists(hidden)}, []any{`{"path": "/old"}`, "mine", true})
	wantSettled(t, o, store)
}

func TestManifestsAreJudgedByWhatTheySay(t *testing.T) {
	o := working(t, "linux")
	twin, link := filepath.Join(t.TempDir(), "inkveil"), filepath.Join(t.TempDir(), "inkveil")
	must(t, errors.Join(os.Link(hostPath(o.Home, "linux"), twin), os.Symlink(hostPath(o.Home, "linux"), link)))
	ours, theirs := "chrome-extension://"+extension.ChromeID+"/", "chrome-extension://"+storeID+"/"
	t.Chdir(o.Home)
	for _, c := range []struct {
		member string
		value  any
		want   string
	}{
		{"description", "written by another tool", ""},
		{"path", link, ""},
		{"path", twin, "not to this data folder's host"}, // the same program, but it would not find these keys
		{"path", "host/inkveil", "not to this data folder's host"},
		{"name", "org.example.host", "has been changed"},
		{"type", nil, "has been changed"},
		{"allowed_origins", ours, "has been changed"},
		{"allowed_origins", []string{strings.TrimSuffix(ours, "/")}, "has been changed"},
		{"allowed_origins", []string{theirs}, "does not admit the extension " + extension.ChromeID},
		{"allowed_origins", []string{ours, theirs}, "also lets .*" + storeID},
	} {
		t.Run(fmt.Sprint(c.member, " ", c.want), func(t *testing.T) {
			var manifest map[string]any
			data, err := os.ReadFile(chromiumManifest(o))
			must(t, errors.Join(err, json.Unmarshal(data, &manifest)))
			manifest[c.member] = c.value
			data, err = json.Marshal(manifest)
			must(t, err)
			put(t, chromiumManifest(o), string(data))
			if c.want != "" {
				wantMatch(t, complaints(t, o), "^FAILED Chromium: .*"+c.want)
				install(t, o)
			}
			wantSettled(t, o)
		})
	}
}

func TestDataFolderMovedOrCopied(t *testing.T) {
	for _, goos := range systems {
		t.Run(goos, func(t *testing.T) {
			o := working(t, goos)
			if goos != "windows" {
				chosen := o
				chosen.UserDataDir = t.TempDir()
				install(t, chosen)
			}
			moved := o
			moved.Home += " moved"
			must(t, os.Rename(o.Home, moved.Home))
			wantMatch(t, complaints(t, o), "^FAILED .*if you moved the data folder")
			wantMatch(t, complaints(t, moved), "^FAILED .*"+reinstall)
			if w := install(t, moved).Warnings; len(w) != 1 || !strings.Contains(w[0], "has moved from "+o.Home+" to "+moved.Home) {
				t.Errorf("warned %q", w)
			}
			wantSettled(t, moved)

			must(t, os.RemoveAll(moved.Home))
			wantMatch(t, strings.Join(install(t, moved).Warnings, "\n"), "^the data folder .* emptied or moved[^\n]*$")
			wantSettled(t, moved)

			must(t, os.CopyFS(o.Home, os.DirFS(moved.Home)))
			wantMatch(t, complaints(t, o), "^FAILED .*not to this data folder's host")
			wantMatch(t, strings.Join(install(t, o).Warnings, "\n"), "browsers used to start")
			wantSettled(t, o)
		})
	}
}

func TestHomeFolderRenamed(t *testing.T) {
	o := working(t, "linux")
	old := o.system.userHome
	must(t, os.Rename(old, old+" 2"))
	o.system.userHome, o.system.configHome = old+" 2", filepath.Join(old+" 2", ".config")
	wantSame(t, "complaints", complaints(t, o), "")
	install(t, o)
	wantSettled(t, o)
	if exists(old) {
		t.Error("the old home folder was made again")
	}
}

func TestOlderBackupRestored(t *testing.T) {
	o, backup := working(t, "linux"), t.TempDir()
	must(t, os.CopyFS(backup, os.DirFS(o.Home)))
	put(t, filepath.Join(ExtensionDir(backup, Chrome), "worker", "main.js"), "earlier")
	put(t, o.Binary, answeringHost+"\n# later")
	later := o
	later.StoreIDs = []string{storeID}
	install(t, later)
	must(t, errors.Join(os.RemoveAll(o.Home), os.Rename(backup, o.Home)))

	wantMatch(t, complaints(t, o), "(?s)FAILED .*also lets.*warning .*main.js is of another build.*warning .*is another build")
	wantMatch(t, strings.Join(install(t, o).Warnings, "\n"), "^the extension .*--extension-id "+storeID+"`$")
	wantSettled(t, o)
}

func TestStoreIDs(t *testing.T) {
	for _, goos := range systems {
		o := working(t, goos)
		in, err := resolve(o)
		must(t, err)
		wantAdmitted := func(ids ...string) {
			t.Helper()
			m, err := in.registered(in.places(o.Home)[0])
			must(t, err)
			wantSame(t, goos, m.Extensions, append([]string{extension.ChromeID}, ids...))
			wantSettled(t, o)
		}
		once, second := o, strings.Repeat("p", 32)
		for _, id := range []string{"", "*", storeID + "a", storeID + "\n", strings.ToUpper(storeID), strings.Repeat("q", 32)} {
			once.StoreIDs = []string{second, id}
			if _, err := Install(once); !errors.Is(err, ErrStoreID) {
				t.Errorf("the id %q: %v", id, err)
			}
		}
		wantAdmitted()
		once.StoreIDs = []string{storeID, extension.ChromeID, storeID}
		install(t, once)
		wantAdmitted(storeID)
		once.StoreIDs = []string{second}
		install(t, once)
		wantAdmitted(storeID, second)
		once.ForgetStoreIDs = true
		install(t, once)
		wantAdmitted(second)
	}
}

func TestBrowserFoldersThatAppearLater(t *testing.T) {
	for goos, dirs := range map[string][]string{
		"linux": {
			".config/google-chrome-beta", ".config/google-chrome-unstable", ".config/google-chrome-canary", ".config/microsoft-edge-beta",
			".config/microsoft-edge-dev", ".config/BraveSoftware/Brave-Browser-Nightly", ".config/vivaldi-snapshot",
		},
		"darwin": {"Library/Application Support/Google/Chrome Canary", "Library/Application Support/Microsoft Edge Beta"},
	} {
		o := working(t, goos)
		for _, dir := range dirs {
			dir = filepath.Join(o.system.userHome, dir)
			must(t, os.MkdirAll(dir, 0o700))
			wantMatch(t, complaints(t, o), "^FAILED .*not registered at "+regexp.QuoteMeta(dir))
			install(t, o)
			wantManifest(t, manifestIn(dir), Chrome, answeringHost)
			must(t, os.RemoveAll(dir))
			wantSettled(t, o)
		}
	}
}

func TestVariablesThatComeAndGo(t *testing.T) {
	for _, name := range []string{"XDG_CONFIG_HOME", "CHROME_CONFIG_HOME"} {
		o, elsewhere := working(t, "linux"), t.TempDir()
		plain := o.system
		t.Setenv("HOME", plain.userHome)
		for _, unset := range []string{"XDG_CONFIG_HOME", "CHROME_CONFIG_HOME", "CHROME_USER_DATA_DIR"} {
			t.Setenv(unset, "relative, and so ignored")
		}
		t.Setenv(name, elsewhere)
		moved, err := localSystem("")
		must(t, err)
		moved.goos, o.system = "linux", &moved
		wantMatch(t, complaints(t, o), "^FAILED .*not registered at "+regexp.QuoteMeta(elsewhere))
		install(t, o)
		wantSettled(t, o, elsewhere)

		// A shell without the variable still knows of that folder.
		o.system = plain
		manifest := manifestIn(filepath.Join(elsewhere, "chromium"))
		must(t, os.Remove(manifest))
		wantMatch(t, complaints(t, o), "^FAILED Chromium: .*"+regexp.QuoteMeta(manifest))
		install(t, o)
		wantSettled(t, o, elsewhere)
		_, err = Uninstall(o)
		must(t, err)
		wantSame(t, name, tree(t, elsewhere), map[string]string{})
	}
}
