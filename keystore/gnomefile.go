package keystore

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/natefinch/atomic"

	"inkveil/internal/lazy"
)

// maxKeyringFile is far above any real keyring.
const maxKeyringFile = 64 << 20

// bareShardInFile matches a bare shard as GNOME Keyring writes it into the text
// file of a keyring that has no password.
var bareShardInFile = lazy.MustCompile(`(?m)^secret=` + listHeader + `(?:.*\t.*\n)*[0-9a-f]{16}$`)

// ErrDamagedKeyring accompanies ErrUnavailable or ErrLost while DamagedKeyrings finds any.
var ErrDamagedKeyring = errors.New("an entry by an earlier Inkveil keeps GNOME Keyring from loading a keyring; " +
	"its secrets are not lost: run `inkveil key repair`")

// DamagedKeyrings returns the paths of the user's GNOME keyrings that will not
// load because they hold a list entry of several lines. It only reads.
func DamagedKeyrings() (paths []string) {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return nil
	}
	data := os.Getenv("XDG_DATA_HOME")
	if !filepath.IsAbs(data) {
		data = filepath.Join(os.Getenv("HOME"), ".local", "share")
	}
	if !filepath.IsAbs(data) {
		return nil
	}
	dir := filepath.Join(data, "keyrings")
	files, _ := os.ReadDir(dir) // most systems have none
	for _, file := range files {
		if !strings.HasSuffix(file.Name(), ".keyring") {
			continue
		}
		path := filepath.Join(dir, file.Name())
		if content, err := readKeyring(path); err == nil && bareShardInFile.Match(content) {
			paths = append(paths, path)
		}
	}
	return paths
}

// RepairKeyring puts each such entry on one line, and changes no other byte. It
// first copies the file, and returns the copy's path.
func RepairKeyring(path string) (saved string, err error) {
	content, err := readKeyring(path)
	if err != nil {
		return "", fmt.Errorf("cannot read the keyring: %w", err)
	}
	if !bareShardInFile.Match(content) {
		return "", fmt.Errorf("%s holds no entry of Inkveil's that needs repair", path)
	}
	if saved, err = saveBeside(path, content); err != nil {
		return "", fmt.Errorf("cannot keep a copy of the keyring, so it was not changed; check the free space and permissions: %w", err)
	}
	target, err := filepath.EvalSymlinks(path)
	if err == nil {
		err = atomic.WriteFile(target, bytes.NewReader(repairShards(content)))
	}
	if err != nil {
		return saved, fmt.Errorf("cannot write %s, so it was not changed; check the free space and permissions: %w", path, err)
	}
	return saved, nil
}

func repairShards(content []byte) []byte {
	return bareShardInFile.ReplaceAllFunc(content, func(entry []byte) []byte {
		return []byte("secret=" + encodeShard(strings.TrimPrefix(string(entry), "secret=")+"\n"))
	})
}

func readKeyring(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() > maxKeyringFile) {
		return nil, fmt.Errorf("%s is not a file of at most %d MiB", path, maxKeyringFile>>20)
	}
	return os.ReadFile(path)
}

// saveBeside replaces no earlier copy. GNOME Keyring ignores a file of this name.
func saveBeside(path string, content []byte) (string, error) {
	for n := 1; ; n++ {
		saved := fmt.Sprintf("%s.before-repair-%d", path, n)
		f, err := os.OpenFile(saved, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err != nil {
			return "", err
		}
		_, err = f.Write(content)
		if err = errors.Join(err, f.Sync(), f.Close()); err != nil {
			_ = os.Remove(saved)
		}
		return saved, err
	}
}

// orDamagedKeyring adds to err its likely cause, if that is a damaged keyring.
func orDamagedKeyring(err error) error {
	if len(DamagedKeyrings()) == 0 {
		return err
	}
	return fmt.Errorf("%w\n%w", err, ErrDamagedKeyring)
}
