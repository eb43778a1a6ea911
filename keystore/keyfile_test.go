package keystore

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"inkveil/cipher"
)

// withKeyFile returns an unlocked Store that fails the test if it calls the keychain.
func withKeyFile(t *testing.T) *Store {
	s := inMemory(t)
	s.keychain.(*memoryVault).before = func(call, name string) error {
		t.Errorf("the keychain was asked to %s %s", call, name)
		return errNoKeychain
	}
	wantErr(t, s.CreateKeyFile(strongPassphrase), nil)
	return s
}

func reopen(s *Store) *Store {
	again := Open(string(s.home))
	again.keychain = s.keychain
	return again
}

func TestKeyFile(t *testing.T) {
	ctx, first := t.Context(), withKeyFile(t)
	wantErr(t, first.Check(ctx), nil)
	a := must(first.Create(ctx, docA, cipher.Default, ""))
	wantErr(t, first.CreateKeyFile("another passphrase"), ErrExists)

	second := reopen(first)
	wantProtected(t, second, docA, true)
	wantErr(t, errOf(second.Load(ctx, docA)), ErrLocked)
	wantErr(t, errOf(second.Create(ctx, docB, cipher.Default, "")), ErrLocked)
	wantErr(t, second.Unlock("another passphrase"), ErrPassphrase)
	wantErr(t, second.Unlock(strongPassphrase), nil)
	wantKey(t, second, a)

	// Each sees the other's changes, with no passphrase to hand.
	wantKey(t, first, must(second.Create(ctx, docB, cipher.Default, "")))
	wantErr(t, first.Remove(ctx, docB), nil)
	wantErr(t, errOf(second.Load(ctx, docB)), ErrNoKey)

	wantErr(t, os.Remove(first.home.path(listFile)), nil)
	wantProtected(t, reopen(first), docA, true)
	// A file without the list in clear has to be unlocked for that.
	wantErr(t, first.home.write(keyFile, listInKeyFile.ReplaceAll(must(first.home.read(keyFile)), nil)), nil)
	wantErr(t, os.Remove(first.home.path(listFile)), nil)
	wantErr(t, errOf(reopen(first).Protected(ctx, docA)), ErrLocked)
	wantProtected(t, second, docA, true)

	for _, file := range must(os.ReadDir(string(first.home))) {
		if bytes.Contains(must(first.home.read(file.Name())), []byte(a.line()[100:130])) {
			t.Errorf("%s holds the key in clear", file.Name())
		}
		if mode := must(file.Info()).Mode(); mode&0o077 != 0 && runtime.GOOS != "windows" {
			t.Errorf("%s has mode %v", file.Name(), mode)
		}
	}
}

func TestKeyFileUnattended(t *testing.T) {
	s := withKeyFile(t)
	a := must(s.Create(t.Context(), docA, cipher.Default, ""))
	path := filepath.Join(t.TempDir(), "passphrase")
	t.Setenv(PassphraseFileVariable, path)
	wantErr(t, errOf(reopen(s).Load(t.Context(), docA)), ErrLocked)

	wantErr(t, os.WriteFile(path, []byte("not this"), 0o600), nil)
	wantErr(t, errOf(reopen(s).Load(t.Context(), docA)), ErrPassphrase)

	wantErr(t, os.WriteFile(path, []byte("\ufeff"+strongPassphrase+"\r\n"), 0o600), nil)
	wantKey(t, reopen(s), a)
}

func TestKeysFromBeforeTheKeyFileStillWork(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	a := must(s.Create(ctx, docA, cipher.Default, ""))
	wantErr(t, s.CreateKeyFile(strongPassphrase), nil)
	wantErr(t, os.Remove(s.home.path(listFile)), nil)
	wantKey(t, s, a)
	wantErr(t, errOf(s.Create(ctx, docA, cipher.Default, "")), ErrExists)

	// While the keychain is locked the key is out of reach, not lost and free to replace.
	v := s.keychain.(*memoryVault)
	answering := v.before
	v.before = func(string, string) error { return errNoAnswer }
	other := must(ParseInvite(sampleRecord(docA).Invite()))
	wantErr(t, errOf(s.Join(ctx, other, own, "")), ErrLocked)
	v.before = answering

	wantErr(t, s.Remove(ctx, docA), nil)
	wantErr(t, errOf(v.get(ctx, keyName(docA))), errAbsent)
	if left := must(readCopy(ctx, v)); len(left) != 0 {
		t.Errorf("the keychain still lists %v", left)
	}
}

func TestDamagedKeyFileIsNeverOverwritten(t *testing.T) {
	s := withKeyFile(t)
	must(s.Create(t.Context(), docA, cipher.Default, ""))
	intact := must(s.home.read(keyFile))
	flipped := bytes.Clone(intact)
	flipped[len(flipped)-60] ^= 1
	for _, damaged := range [][]byte{{}, intact[:len(intact)/2], flipped} {
		wantErr(t, s.home.write(keyFile, damaged), nil)
		_, err := s.Create(t.Context(), docB, cipher.Default, "")
		if err == nil || !strings.Contains(err.Error(), "is damaged") || !bytes.Equal(must(s.home.read(keyFile)), damaged) {
			t.Errorf("got %v, or the file changed", err)
		}
		wantProtected(t, s, docA, true)
	}
}
