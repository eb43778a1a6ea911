package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"inkveil/extension"
)

const control = `Package: inkveil
Version: %s
Architecture: %s
Maintainer: Inkveil <inkveil@example.invalid>
Installed-Size: %d
Section: utils
Priority: optional
Recommends: gnome-keyring | keepassxc | kwalletmanager
Suggests: chromium | firefox-esr, fonts-noto-cjk
Description: edit shared documents that the provider cannot read
 Inkveil is a browser extension and a local program. Together they encrypt
 what is typed into a shared online document before it leaves the browser.
 Each user runs "inkveil install" once, and again after an upgrade.
`

// The extension is unpacked per user, which a package cannot do.
const postinst = `#!/bin/sh
set -e
[ "$1" != configure ] || echo 'Now run "inkveil install" as yourself, not as root, to set up or upgrade your browsers.'
`

// debianPackage returns a .deb, built by dpkg-deb.
func debianPackage(arch string, binary []byte, manual []file) ([]byte, error) {
	files := append(under("usr/share/doc/inkveil", manual), file{"usr/bin/inkveil", binary, 0o755})
	size := 0
	for i, f := range files {
		size += len(f.data)
		if f.name == "usr/share/doc/inkveil/LICENSE" {
			files[i].name = "usr/share/doc/inkveil/copyright"
		}
	}
	files = append(files,
		file{"DEBIAN/control", fmt.Appendf(nil, control, extension.Version, arch, size/1024+1), 0o644},
		file{"DEBIAN/postinst", []byte(postinst), 0o755})

	dir, err := os.MkdirTemp("", "inkveil-deb")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	root, deb := filepath.Join(dir, "root"), filepath.Join(dir, "inkveil.deb")
	if err := layOut(root, files); err != nil {
		return nil, err
	}
	cmd := exec.Command("dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", root, deb)
	cmd.Env = append(os.Environ(), fmt.Sprint("SOURCE_DATE_EPOCH=", epoch.Unix()))
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("dpkg-deb: %w: %s", err, out)
	}
	return os.ReadFile(deb)
}

// layOut writes files under root, with modes that do not depend on the umask.
func layOut(root string, files []file) error {
	for _, f := range files {
		path := filepath.Join(root, f.name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, f.data, f.mode); err != nil {
			return err
		}
		if err := os.Chmod(path, f.mode); err != nil {
			return err
		}
	}
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return os.Chmod(path, 0o755)
	})
}
