package keystore

import (
	"crypto/sha256"
	"encoding/hex"
	"os"
	"regexp"
	"strings"
	"testing"

	"inkveil/cipher"
)

// specBlocks returns the specification's code blocks of one kind.
func specBlocks(t *testing.T, kind string) (blocks []string) {
	t.Helper()
	spec := strings.ReplaceAll(string(must(os.ReadFile("../docs/format.md"))), "\r\n", "\n")
	for _, match := range regexp.MustCompile("(?s)```"+kind+"\n(.*?)```").FindAllStringSubmatch(spec, -1) {
		blocks = append(blocks, match[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("the specification has no %s", kind)
	}
	return blocks
}

type vector map[string]string

func specVectors(t *testing.T) (vectors []vector) {
	for _, block := range specBlocks(t, "vector") {
		v := vector{}
		for line := range strings.Lines(block) {
			name, value, _ := strings.Cut(line, ":")
			v[name] = strings.TrimSpace(value)
		}
		vectors = append(vectors, v)
	}
	return vectors
}

func (v vector) record() *Record {
	return newRecord(Entry{
		Document: must(parseName(v["document"])), Origin: must(parseName(v["origin"])),
		Params: cipher.Params{Scheme: cipher.Scheme(v["scheme"]), Lang: v["language"]}, Passphrase: v["typed"] != "",
	}, [secretSize]byte(must(hex.DecodeString(v["secret"]))))
}

func TestVectors(t *testing.T) {
	s := inMemory(t)
	for _, v := range specVectors(t) {
		rec := must(s.Join(t.Context(), must(ParseInvite(v["invite"])), own, v["typed"]))
		wantKey(t, s, v.record())
		salt, master := labelled(sha256.New(), "salt", rec.Origin.String()), rec.Master()
		normalised, _ := normalise(v["typed"])
		got := vector{
			"normalised": normalised, "salt": hex.EncodeToString(salt[:]), "master": hex.EncodeToString(master[:]),
			"fingerprint": rec.Fingerprint(), "entry": keyName(rec.Document), "invite": rec.Invite(),
			"stored": must(s.keychain.get(t.Context(), v["entry"])),
		}
		if v["stored"] == "" {
			v["stored"] = v["invite"]
		}
		for name := range got {
			if got[name] != v[name] {
				t.Errorf("%s: %s is %s, want %s", v["document"], name, got[name], v[name])
			}
		}
	}
	want := strings.ReplaceAll(specBlocks(t, "list")[0], "→", "\t")
	if got := string(must(s.home.read(listFile))); got != want || must(s.keychain.get(t.Context(), "list/0")) != encodeShard(want) {
		t.Errorf("the list or its copy differs; the list is\n%s", got)
	}
}

func TestVersion1FilesOpen(t *testing.T) {
	const passphrase = "format version 1"
	restored, unlocked := inMemory(t), inMemory(t)
	backup := must(os.Open("testdata/v1.backup"))
	defer backup.Close()
	must(restored.Restore(t.Context(), backup, passphrase))
	wantErr(t, unlocked.home.write(keyFile, must(os.ReadFile("testdata/v1-keys.age"))), nil)
	wantErr(t, unlocked.Unlock(passphrase), nil)
	for _, v := range specVectors(t) {
		wantKey(t, restored, v.record())
		wantKey(t, unlocked, v.record())
	}
}
