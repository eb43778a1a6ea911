package keystore

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

func keyringWith(shards ...string) []byte {
	text := "[keyring]\ndisplay-name=plain\n\n[1]\nsecret=hunter2\\n\xff\n"
	for _, shard := range shards {
		text += "\n[2]\nsecret=" + shard + "\nmtime=0\n"
	}
	return []byte(text)
}

func TestRepairChangesOnlyBareShards(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("GNOME Keyring runs elsewhere")
	}
	data := t.TempDir()
	t.Setenv("XDG_DATA_HOME", data)
	dir := filepath.Join(data, "keyrings")
	full, empty := list{docA: sampleRecord(docA).Entry, docB: sampleRecord(docB).Entry}.encode(), list{}.encode()
	damaged, whole := keyringWith(full, empty), keyringWith(encodeShard(full)+"\n", encodeShard(empty)+"\n")
	wantErr(t, os.MkdirAll(filepath.Join(dir, "folder.keyring"), 0o700), nil)
	for name, content := range map[string][]byte{
		"kept elsewhere": damaged, "whole.keyring": whole, "empty.keyring": nil, "other.keyring": keyringWith("two\nlines"),
		"linked.keyring.before-repair-1": []byte("an earlier copy"),
	} {
		wantErr(t, os.WriteFile(filepath.Join(dir, name), content, 0o600), nil)
	}
	path := filepath.Join(dir, "linked.keyring")
	wantErr(t, os.Symlink("kept elsewhere", path), nil)

	if got := DamagedKeyrings(); !slices.Equal(got, []string{path}) {
		t.Fatalf("found %q", got)
	}
	wantErr(t, lostKeyOf(docA), ErrDamagedKeyring)
	saved := must(RepairKeyring(path))
	if got := must(os.ReadFile(filepath.Join(dir, "kept elsewhere"))); !bytes.Equal(got, whole) {
		t.Errorf("repaired to %q", got)
	}
	if saved != path+".before-repair-2" || !bytes.Equal(must(os.ReadFile(saved)), damaged) {
		t.Errorf("the copy %s is wrong", saved)
	}
	for _, file := range []string{path, saved} {
		if mode := must(os.Stat(file)).Mode(); mode&0o077 != 0 {
			t.Errorf("%s has mode %v", file, mode)
		}
	}
	if _, err := RepairKeyring(path); err == nil || DamagedKeyrings() != nil {
		t.Error("the keyring still counts as damaged")
	}
}

func FuzzRepairShards(f *testing.F) {
	f.Add(keyringWith(list{docB: sampleRecord(docB).Entry}.encode()))
	f.Fuzz(func(t *testing.T, content []byte) {
		repaired := repairShards(content)
		if bareShardInFile.Match(repaired) || !bareShardInFile.Match(content) && !bytes.Equal(repaired, content) {
			t.Errorf("%q became %q", content, repaired)
		}
	})
}
