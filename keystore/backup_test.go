package keystore

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/armor"
	"golang.org/x/text/encoding/unicode"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore/keyringtest"
)

func backupOf(t *testing.T, s *Store, keys int) string {
	t.Helper()
	var file strings.Builder
	if n, err := s.Backup(t.Context(), &file, strongPassphrase); n != keys || err != nil {
		t.Fatalf("backed up %d keys, %v; want %d", n, err, keys)
	}
	return file.String()
}

func restore(t *testing.T, s *Store, file string) (RestoreReport, error) {
	return s.Restore(t.Context(), strings.NewReader(file), strongPassphrase)
}

func TestBackupAloneRestoresEverything(t *testing.T) {
	keyringtest.Start(t).Use()
	ctx, s := t.Context(), Open(t.TempDir())
	a := must(s.Create(ctx, docA, cipher.Default, ""))
	b := must(s.Create(ctx, docB, cipher.Params{Scheme: cipher.Greedy}, "a shared passphrase"))
	wantErr(t, os.RemoveAll(string(s.home)), nil)
	file := backupOf(t, s, 2)

	keyringtest.Start(t).Use()
	s = Open(t.TempDir())
	wantErr(t, errOf(s.Restore(ctx, strings.NewReader(file), "not this")), ErrPassphrase)
	if report := must(restore(t, s, file)); len(report.Added) != 2 {
		t.Errorf("got %+v", report)
	}
	wantKey(t, s, a)
	wantKey(t, s, b)
}

func TestRestoreReplacesNothing(t *testing.T) {
	ctx, from, to := t.Context(), inMemory(t), withKeyFile(t)
	docC := editor.Document{Editor: "gdocs", ID: "c"}
	must(to.Join(ctx, must(ParseInvite(must(from.Create(ctx, docA, cipher.Default, "")).Invite())), own, ""))
	must(from.Create(ctx, docB, cipher.Default, ""))
	must(from.Create(ctx, docC, cipher.Default, ""))
	different := must(to.Create(ctx, docB, cipher.Default, ""))

	got := must(restore(t, to, backupOf(t, from, 3)))
	want := RestoreReport{Added: []editor.Document{docC}, Present: []editor.Document{docA}, Conflicts: []editor.Document{docB}}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	wantKey(t, to, different)
}

func TestLostKeyDoesNotHoldUpABackup(t *testing.T) {
	ctx, s := t.Context(), inMemory(t)
	var file strings.Builder
	wantErr(t, errOf(s.Backup(ctx, &file, strongPassphrase)), ErrNoKey)

	a := must(s.Create(ctx, docA, cipher.Default, ""))
	must(s.Create(ctx, docB, cipher.Default, ""))
	wantErr(t, s.keychain.delete(ctx, keyName(docB)), nil)
	n, err := s.Backup(ctx, &file, strongPassphrase)
	if wantErr(t, err, ErrLost); n != 1 || !strings.Contains(err.Error(), docB.ID) {
		t.Errorf("got %d, %v", n, err)
	}
	to := inMemory(t)
	must(restore(t, to, file.String()))
	wantKey(t, to, a)
}

func TestBackupIsAnOrdinaryAgeFile(t *testing.T) {
	s := inMemory(t)
	a := must(s.Create(t.Context(), docA, cipher.Default, ""))
	var plain bytes.Buffer
	armoured := armor.NewReader(strings.NewReader(backupOf(t, s, 1)))
	must(plain.ReadFrom(must(age.Decrypt(armoured, must(age.NewScryptIdentity(strongPassphrase))))))
	if plain.String() != backupHeader+a.Invite()+"\n" {
		t.Errorf("got %q", &plain)
	}
}

func TestBackupSurvivesEditorsAndMail(t *testing.T) {
	s := inMemory(t)
	must(s.Create(t.Context(), docA, cipher.Default, ""))
	file := backupOf(t, s, 1)
	for name, saved := range map[string]string{
		"CR LF":    strings.ReplaceAll(file, "\n", "\r\n"),
		"BOM":      "\ufeff" + strings.TrimSpace(file),
		"UTF-16":   must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)),
		"in reply": "My keys:\n> " + strings.ReplaceAll(file, "\n", " \n> "),
		"binary":   string(must(ReadBackup(strings.NewReader(file)))),
	} {
		if report, err := restore(t, s, saved); len(report.Present) != 1 {
			t.Errorf("%s: got %+v, %v", name, report, err)
		}
	}
}

func TestBadBackupsAddNothing(t *testing.T) {
	holding := func(text string) string { return string(must(lockWith(strongPassphrase, []byte(text)))) }
	line := sampleRecord(docA).line() + "\n"
	good := holding(backupHeader + line)
	s := inMemory(t)
	for file, want := range map[string]string{
		"":                                  "not an Inkveil backup",
		line:                                "not an Inkveil backup",
		strings.Repeat("x", maxAgeFile+1):   "over 16 MiB",
		good[:len(good)-1]:                  "damaged",
		holding("a diary"):                  "not an Inkveil backup",
		holding(backupTitle + "2\n"):        "update Inkveil",
		holding(backupHeader + line + "x"):  "key 2",
		holding(backupHeader + line + line): "key 2",
		strings.Replace(good, " 10\n", " 30\n", 1): "work factor too large",
	} {
		if _, err := restore(t, s, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", file, err, want)
		}
	}
	wantProtected(t, s, docA, false)
}
