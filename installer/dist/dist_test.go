package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"image/png"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"inkveil/extension"
	"inkveil/installer"
	"inkveil/internal/effort"
	"inkveil/keystore/keyringtest"
)

const repository = "../.."

var native = target{runtime.GOOS, runtime.GOARCH}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run returns the output of a command that must succeed. A nil env is the test's own.
func run(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Env = dir, env
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, out)
	}
	return string(out)
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// useAsNewcomer installs a binary for a new user with no display, runs the
// demo, throws the binary away and checks that the installation still works.
func useAsNewcomer(t *testing.T, binary string) {
	t.Helper()
	user, work := filepath.Join(t.TempDir(), "Usuário 1"), t.TempDir()
	must(t, os.Mkdir(user, 0o700))
	env := []string{"PATH=" + os.Getenv("PATH"), "HOME=" + user, "INKVEIL_HOME=" + filepath.Join(user, "data")}
	withKeychain := slices.Concat(env, keyringtest.Start(t).Env())

	wantIn(t, run(t, work, withKeychain, binary, "install"), "Load unpacked")
	run(t, work, append(env, "DBUS_SESSION_BUS_ADDRESS=unix:path="+filepath.Join(user, "no-bus")), binary, "demo")
	screenshot, err := os.ReadFile(filepath.Join(work, "demo.png"))
	must(t, err)
	_, err = png.Decode(bytes.NewReader(screenshot))
	must(t, err)

	must(t, os.Remove(binary))
	wantIn(t, run(t, work, withKeychain, installer.HostPath(filepath.Join(user, "data")), "doctor"), "started and answered", "can store and read keys")
}

func TestInstallFromArchive(t *testing.T) {
	effort.Slow(t)
	// Without -trimpath the build shares the cache of the tests' own.
	r := &release{root: repository, out: t.TempDir()}
	must(t, r.build([]target{native}))

	sums, err := os.ReadFile(filepath.Join(r.out, "SHA256SUMS"))
	must(t, err)
	entries, err := os.ReadDir(r.out)
	must(t, err)
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(r.out, entry.Name()))
		must(t, err)
		if entry.Name() != "SHA256SUMS" {
			wantIn(t, string(sums), fmt.Sprintf("%x  %s\n", sha256.Sum256(data), entry.Name()))
		}
	}

	name := fmt.Sprintf("inkveil-%s-%s-%s", extension.Version, native.goos, native.goarch)
	downloads := t.TempDir()
	run(t, downloads, nil, "tar", "-xzf", filepath.Join(r.out, name+".tar.gz"))
	notices, err := os.ReadFile(filepath.Join(downloads, name, "THIRD-PARTY-LICENSES"))
	must(t, err)
	wantIn(t, string(notices), "filippo.io/age", "go.etcd.io/bbolt")
	binary := filepath.Join(downloads, name, "inkveil")
	wantIn(t, run(t, downloads, nil, binary, "--version"), extension.Version)
	useAsNewcomer(t, binary)
}

// TestInstallFromGit builds the last commit, so it catches a file that was never added.
func TestInstallFromGit(t *testing.T) {
	effort.Slow(t)
	root, err := filepath.Abs(repository)
	must(t, err)
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		t.Skip("this source is not a git checkout")
	}
	clone, bin := t.TempDir(), t.TempDir()
	run(t, clone, nil, "git", "clone", "--quiet", "--depth=1", (&url.URL{Scheme: "file", Path: root}).String(), ".")
	run(t, clone, append(os.Environ(), "GOBIN="+bin), "go", "install", "./cmd/inkveil")
	must(t, os.RemoveAll(clone))
	useAsNewcomer(t, filepath.Join(bin, "inkveil"))
}

// TestEveryTargetResolves stands in for compiling six times, which is "make dist".
func TestEveryTargetResolves(t *testing.T) {
	for _, target := range targets {
		notices, err := (&release{root: repository}).notices(target)
		must(t, err)
		if got := bytes.Contains(notices, []byte("wincred")); got != (target.goos == "windows") {
			t.Errorf("%v links the Windows credential store: %v", target, got)
		}
	}
}

func TestWindowsArchive(t *testing.T) {
	r := &release{root: repository, out: t.TempDir(), sums: checksums{}}
	must(t, r.pack(target{"windows", "arm64"}, []byte("program")))
	name := "inkveil-" + extension.Version + "-windows-arm64"
	wantZip(t, filepath.Join(r.out, name+".zip"), map[string][]byte{name + "/inkveil.exe": []byte("program")})
}

func TestExtensionArchives(t *testing.T) {
	r := &release{out: t.TempDir(), sums: checksums{}}
	for _, family := range []string{installer.Chrome, installer.Firefox} {
		must(t, r.packExtension(family))
		files, err := extension.Files(family)
		must(t, err)
		path := filepath.Join(r.out, "inkveil-"+extension.Version+"-"+family+"-extension.zip")
		var want, got map[string]any
		must(t, json.Unmarshal(files["manifest.json"], &want))
		delete(files, "manifest.json")
		wantZip(t, path, files)

		archive, err := zip.OpenReader(path)
		must(t, err)
		manifest, err := fs.ReadFile(archive, "manifest.json")
		must(t, errors.Join(err, archive.Close(), json.Unmarshal(manifest, &got)))
		delete(want, "key")
		want["version"] = extension.Version
		if family == installer.Firefox {
			wantIn(t, string(manifest), extension.FirefoxID)
			want["browser_specific_settings"] = got["browser_specific_settings"]
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the manifest for %s's store is\n%v, want\n%v", family, got, want)
		}
	}
}

// TestFirefoxPackagePassesMozillasLinter runs what "web-ext lint" and Mozilla's store run.
func TestFirefoxPackagePassesMozillasLinter(t *testing.T) {
	linter, err := filepath.Abs(repository + "/node_modules/.bin/addons-linter")
	must(t, err)
	if _, err := os.Stat(linter); testing.Short() || err != nil && os.Getenv("CI") == "" {
		t.Skip("this is slow, and needs the linter that `make lint` installs")
	}
	r := &release{out: t.TempDir(), sums: checksums{}}
	must(t, r.packExtension(installer.Firefox))
	report := run(t, r.out, nil, linter, "--warnings-as-errors", "--output=json", "inkveil-"+extension.Version+"-firefox-extension.zip")
	wantIn(t, report, `"errors":0`, `"warnings":0`, extension.FirefoxID)
}

func wantZip(t *testing.T, path string, files map[string][]byte) {
	t.Helper()
	archive, err := zip.OpenReader(path)
	must(t, err)
	defer archive.Close()
	for name, want := range files {
		if got, err := fs.ReadFile(archive, name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s in %s differs: %v", name, path, err)
		}
	}
}

func TestDebianPackage(t *testing.T) {
	manual := []file{{"LICENSE", []byte("terms"), 0o644}}
	deb, err := debianPackage("arm64", []byte("program"), manual)
	must(t, err)
	if again, err := debianPackage("arm64", []byte("program"), manual); err != nil || !bytes.Equal(deb, again) {
		t.Errorf("a second build differs: %v", err)
	}
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "p.deb"), deb, 0o600))
	wantIn(t, run(t, dir, nil, "dpkg-deb", "--field", "p.deb"), "Package: inkveil\n", "Architecture: arm64\n", "Version: "+extension.Version+"\n")
	wantIn(t, run(t, dir, nil, "dpkg-deb", "--contents", "p.deb"), "-rwxr-xr-x root/root", "./usr/bin/inkveil\n", "./usr/share/doc/inkveil/copyright\n")
}
