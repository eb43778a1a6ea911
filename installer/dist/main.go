// Dist builds a release into dist/: an archive for each system, a Debian
// package for each Linux one, the extensions, and their checksums. Run it from
// the top of the repository. The same source and Go version give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"inkveil/extension"
	"inkveil/installer"
)

type target struct{ goos, goarch string }

var targets = []target{
	{"linux", "amd64"}, {"linux", "arm64"},
	{"darwin", "amd64"}, {"darwin", "arm64"},
	{"windows", "amd64"}, {"windows", "arm64"},
}

func (t target) program() string {
	if t.goos == "windows" {
		return "inkveil.exe"
	}
	return "inkveil"
}

// checksums holds the digest of each file written, by name.
type checksums map[string][sha256.Size]byte

// A release is built from the repository at root into the folder out.
type release struct {
	root, out  string
	buildFlags []string
	sums       checksums
}

func main() {
	log.SetFlags(0)
	r := &release{root: ".", out: "dist", buildFlags: []string{"-trimpath", "-buildvcs=false"}}
	if err := r.build(targets); err != nil {
		log.Fatalf("dist: %v", err)
	}
}

func (r *release) build(targets []target) error {
	r.sums = checksums{}
	if err := os.MkdirAll(r.out, 0o755); err != nil {
		return err
	}
	for _, t := range targets {
		binary, err := r.compile(t)
		if err != nil {
			return err
		}
		if err := r.pack(t, binary); err != nil {
			return fmt.Errorf("%s/%s: %w", t.goos, t.goarch, err)
		}
	}
	for _, family := range []string{installer.Chrome, installer.Firefox} {
		if err := r.packExtension(family); err != nil {
			return err
		}
	}
	var list bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(r.sums)) {
		fmt.Fprintf(&list, "%x  %s\n", r.sums[name], name)
	}
	return r.write("SHA256SUMS", list.Bytes())
}

// goFor runs the go command as it would build for t, and returns its output.
func (r *release) goFor(t target, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = r.root, os.Stderr
	cmd.Env = append(os.Environ(), "GOOS="+t.goos, "GOARCH="+t.goarch, "CGO_ENABLED=0")
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s for %s/%s: %w", args[0], t.goos, t.goarch, err)
	}
	return out, nil
}

func (r *release) compile(t target) ([]byte, error) {
	dir, err := os.MkdirTemp("", "inkveil-dist")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, t.program())
	args := []string{"build", "-o", path, "-ldflags", "-s -w -X main.version=" + extension.Version}
	if _, err := r.goFor(t, slices.Concat(args, r.buildFlags, []string{"./cmd/inkveil"})...); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// pack writes t's archive and, for Linux, its Debian package.
func (r *release) pack(t target, binary []byte) error {
	manual, err := r.manual(t)
	if err != nil {
		return err
	}
	if t.goos == "linux" {
		deb, err := debianPackage(t.goarch, binary, manual)
		if err != nil {
			return err
		}
		if err := r.write(fmt.Sprintf("inkveil_%s_%s.deb", extension.Version, t.goarch), deb); err != nil {
			return err
		}
	}
	name := strings.Join([]string{"inkveil", extension.Version, t.goos, t.goarch}, "-")
	files := under(name, append(manual, file{t.program(), binary, 0o755}))
	archive, suffix := tarball, ".tar.gz"
	if t.goos == "windows" {
		archive, suffix = zipFile, ".zip"
	}
	data, err := archive(files)
	if err != nil {
		return err
	}
	return r.write(name+suffix, data)
}

func (r *release) packExtension(family string) error {
	contents, err := storeFiles(family)
	if err != nil {
		return err
	}
	var files []file
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		files = append(files, file{name, contents[name], 0o644})
	}
	data, err := zipFile(files)
	if err != nil {
		return err
	}
	return r.write(fmt.Sprintf("inkveil-%s-%s-extension.zip", extension.Version, family), data)
}

func (r *release) write(name string, data []byte) error {
	r.sums[name] = sha256.Sum256(data)
	path := filepath.Join(r.out, name)
	fmt.Println(path)
	return os.WriteFile(path, data, 0o644)
}
