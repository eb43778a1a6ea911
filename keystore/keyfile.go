package keystore

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"filippo.io/age"

	"inkveil/internal/lazy"
)

// PassphraseFileVariable is the environment variable that names a file holding
// the key file's passphrase, for use where nobody can be asked.
const PassphraseFileVariable = "INKVEIL_KEYFILE_PASSPHRASE_FILE"

// armorType makes each block an ASCII-armoured age file, which the age tool opens.
const armorType = "AGE ENCRYPTED FILE"

// UsesKeyFile reports whether keys are kept in a key file, as they are whenever one exists.
func (s *Store) UsesKeyFile() bool { return s.home.has(keyFile) }

// KeyFilePath returns where the key file is, or would be.
func (s *Store) KeyFilePath() string { return s.home.path(keyFile) }

// CreateKeyFile makes an empty key file, unlocked for this Store, without
// calling the keychain. Listed documents whose keys are in the keychain go on
// working, so call List first in case the list needs rebuilding from there. It
// fails with ErrExists if there is a key file already.
func (s *Store) CreateKeyFile(passphrase string) error {
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return err
	}
	wrapped, err := lockWith(passphrase, []byte(identity.String()+"\n"))
	if err != nil {
		return err
	}
	unlock, err := s.home.lock(context.Background())
	if err != nil {
		return err
	}
	defer unlock()
	if s.UsesKeyFile() {
		return keyFileExistsError(s.KeyFilePath())
	}
	l, err := s.readList()
	if isAbsent(err) {
		l = list{}
		err = s.writeList(l)
	}
	if err != nil {
		return fmt.Errorf("cannot use %s: %w; `inkveil key list` rebuilds it from the keychain, "+
			"and deleting it starts afresh", s.home.path(listFile), err)
	}
	content := fileContent{Version: 1, Entries: map[string]string{}}
	for i, shard := range arrange(nil, l, nil) {
		content.Entries[shardName(i)] = encodeShard(shard.encode())
	}
	s.file.mu.Lock()
	defer s.file.mu.Unlock()
	s.file.wrapped, s.file.identity = wrapped, identity
	s.madeKeyFile.Store(true)
	return s.file.write(content)
}

type keyFileExistsError string

func (e keyFileExistsError) Error() string      { return "there is a key file already, at " + string(e) }
func (keyFileExistsError) Is(target error) bool { return target == ErrExists }

// Unlock opens the key file for the life of this Store.
func (s *Store) Unlock(passphrase string) error {
	s.file.mu.Lock()
	defer s.file.mu.Unlock()
	wrapped, _, err := s.file.blocks()
	if err != nil {
		return err
	}
	return s.file.unwrap(wrapped, passphrase)
}

// A fileVault is the key file: an age identity under the passphrase, then the
// entries under that identity. So scrypt runs once, and a host that has been
// unlocked sees the keys that other processes add. The identity's public half
// is never stored, so only the passphrase's holder can write entries.
// Callers of set and delete hold the folder's lock.
type fileVault struct {
	home folder

	mu       sync.Mutex
	wrapped  []byte // the block that identity came from
	identity *age.X25519Identity
}

type fileContent struct {
	Version int               `json:"version"`
	Entries map[string]string `json:"entries"`
}

func (v *fileVault) get(_ context.Context, name string) (string, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	content, err := v.read()
	if err != nil {
		return "", err
	}
	value, ok := content.Entries[name]
	if !ok {
		return "", errAbsent
	}
	return value, nil
}

func (v *fileVault) set(_ context.Context, name, value string) error {
	return v.update(func(entries map[string]string) { entries[name] = value })
}

func (v *fileVault) delete(_ context.Context, name string) error {
	return v.update(func(entries map[string]string) { delete(entries, name) })
}

func (v *fileVault) update(edit func(map[string]string)) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	content, err := v.read()
	if err != nil {
		return err
	}
	edit(content.Entries)
	return v.write(content)
}

func (v *fileVault) blocks() (wrapped, sealed []byte, err error) {
	data, err := v.home.read(keyFile)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read the key file: %w", err)
	}
	first, rest := pem.Decode(data)
	second, _ := pem.Decode(rest)
	if first == nil || second == nil {
		return nil, nil, v.damaged()
	}
	return first.Bytes, second.Bytes, nil
}

// listInKeyFile matches the line that repeats the list in clear, for use while the file is locked.
var listInKeyFile = lazy.MustCompile(`(?m)^` + shardPrefix + `\S+`)

// copyOfList needs the passphrase only for a file that has no list in clear.
func (v *fileVault) copyOfList(ctx context.Context) (list, error) {
	data, _ := v.home.read(keyFile) // readCopy reports what is wrong
	if shard, err := parseShard(string(listInKeyFile.Find(data))); err == nil {
		return shard.list, nil
	}
	return readCopy(ctx, v)
}

func (v *fileVault) damaged() error {
	return fmt.Errorf("the key file %s is damaged; move it away, then use `inkveil key restore --key-file` or "+
		"`inkveil key join --key-file`", v.home.path(keyFile))
}

func (v *fileVault) unwrap(wrapped []byte, passphrase string) error {
	text, err := unlockWith(passphrase, wrapped)
	switch {
	case errors.Is(err, errDamaged):
		return v.damaged()
	case errors.Is(err, ErrPassphrase):
		return fmt.Errorf("%w for the key file; capitals matter", err)
	case err != nil:
		return err
	}
	identity, err := age.ParseX25519Identity(string(bytes.TrimSpace(text)))
	if err != nil {
		return v.damaged()
	}
	v.wrapped, v.identity = wrapped, identity
	return nil
}

func (v *fileVault) unwrapUnattended(wrapped []byte) error {
	path := os.Getenv(PassphraseFileVariable)
	if path == "" {
		return fmt.Errorf("%w: the key file needs its passphrase; enter it in the extension's popup or at a terminal, "+
			"or name a file that holds it in %s", ErrLocked, PassphraseFileVariable)
	}
	passphrase, err := PassphraseFromFile(path)
	if err == nil {
		err = v.unwrap(wrapped, passphrase)
	}
	if err != nil {
		return fmt.Errorf("%w: %s: %w", ErrLocked, PassphraseFileVariable, err)
	}
	return nil
}

func (v *fileVault) read() (content fileContent, err error) {
	wrapped, sealed, err := v.blocks()
	if err != nil {
		return content, err
	}
	if v.identity == nil || !bytes.Equal(wrapped, v.wrapped) {
		if err := v.unwrapUnattended(wrapped); err != nil {
			return content, err
		}
	}
	plain, err := ageDecrypt(v.identity, sealed)
	if err == nil {
		err = json.Unmarshal(plain, &content)
	}
	if content.Version > 1 {
		return content, fmt.Errorf("cannot read the key file: %w", errNewer)
	}
	if err != nil || content.Entries == nil {
		return content, v.damaged()
	}
	return content, nil
}

func (v *fileVault) write(content fileContent) error {
	plain, err := json.Marshal(content)
	if err != nil {
		return err
	}
	sealed, err := ageEncrypt(v.identity.Recipient(), plain)
	if err != nil {
		return err
	}
	listed := list{}
	for name, value := range content.Entries {
		if strings.HasPrefix(name, shardNamePrefix) {
			shard, _ := parseShard(value) // the next change mends a damaged one
			maps.Copy(listed, shard.list)
		}
	}
	return v.home.write(keyFile, slices.Concat(
		pem.EncodeToMemory(&pem.Block{Type: armorType, Bytes: v.wrapped}),
		[]byte(encodeShard(listed.encode())+"\n"),
		pem.EncodeToMemory(&pem.Block{Type: armorType, Bytes: sealed})))
}
