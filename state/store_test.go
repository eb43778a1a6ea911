package state

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
)

func wantMarks(t *testing.T, s *Store, doc string, want ...string) {
	t.Helper()
	if got, err := s.Marks(doc); err != nil || !slices.Equal(got, want) {
		t.Errorf("marks = %q, %v; want %q", got, err, want)
	}
}

func TestMarks(t *testing.T) {
	s := Open(t.TempDir())
	for _, mark := range []string{"warned", "allow /a\n", "warned"} {
		must(t, s.SetMark(doc, mark, true))
	}
	wantMarks(t, s, doc, "allow /a\n", "warned")
	wantMarks(t, s, "gdocs:other")
	for _, mark := range []string{"warned", "never set", "allow /a\n"} {
		must(t, s.SetMark(doc, mark, false))
	}
	wantMarks(t, s, doc)
}

func TestLimits(t *testing.T) {
	s := Open(t.TempDir())
	must(t, s.transact(func(t *table) error {
		var marks []string
		for i := range maxMarks {
			marks = append(marks, fmt.Sprintf("%04d", i))
		}
		return t.put(marksPrefix+doc, encodeMarks(marks))
	}))
	unnamed, unnamedErr := s.Ledger("", testKey())
	for name, err := range map[string]error{
		"too many marks": s.SetMark(doc, "one more", true),
		"long mark":      s.SetMark("d", strings.Repeat("m", maxMarkLength+1), true),
		"empty mark":     s.SetMark("d", "", true),
		"long name":      s.SetMark(strings.Repeat("d", maxDocumentLength+1), "m", true),
		"copy to none":   s.Copy(doc, ""),
		"unnamed ledger": unnamedErr,
		"unnamed flush":  unnamed.Flush(),
	} {
		if err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
	must(t, s.SetMark(doc, "0001", false))
}

func TestCopyAndForget(t *testing.T) {
	home := t.TempDir()
	s := Open(home)
	original, err := s.Ledger("gdocs:original", testKey())
	must(t, err)
	original.LearnEdit(500, cells(0, 1))
	must(t, original.Flush())
	must(t, s.SetMark("gdocs:original", "allowed", true))

	must(t, s.Copy("gdocs:original", doc))
	must(t, s.Copy("gdocs:unknown", doc))
	wantMarks(t, s, doc)
	l := openLedger(t, home)
	l.LearnEdit(1, cells(0)) // a copy numbers its revisions afresh
	wantCounts(t, home, cipher.Counts{2, 1}, l)

	must(t, s.Forget("gdocs:original"))
	wantMarks(t, s, "gdocs:original")
	if counts, err := s.Counts("gdocs:original"); err != nil || sum(counts) != 0 {
		t.Errorf("%d uses remain, %v", sum(counts), err)
	}
	wantCounts(t, home, cipher.Counts{2, 1})
}

func TestOnlyWritingTouchesTheDisk(t *testing.T) {
	home := filepath.Join(t.TempDir(), "not yet")
	s, l := Open(home), openLedger(t, home)
	stored := l.Encrypt(nil, units("a private sentence"))
	l.LearnSnapshot(1, stored)
	l.LearnEdit(2, stored)
	l.LearnFile(stored)
	wantMarks(t, s, doc)
	must(t, s.Forget(doc))
	if _, err := os.Stat(home); err == nil {
		t.Fatal("the folder exists before any flush")
	}

	must(t, l.Flush())
	before, err := os.ReadFile(s.path)
	must(t, err)
	must(t, l.Flush())
	storedCounts(t, home)
	after, err := os.ReadFile(s.path)
	must(t, err)
	if !bytes.Equal(before, after) {
		t.Error("the file changed with nothing to save")
	}
	if bytes.Contains(after, []byte("private")) {
		t.Error("the file holds plaintext")
	}
	info, err := os.Stat(s.path)
	must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the file's mode is %v", info.Mode())
	}
}

// These are the examples in the package comment.
func TestStoredValues(t *testing.T) {
	s := Open(t.TempDir())
	l, err := s.Ledger(doc, testKey())
	must(t, err)
	l.LearnEdit(7, cells(0, 0, 200))
	must(t, l.Flush())
	must(t, s.SetMark(doc, "worn", true))
	must(t, s.transact(func(table *table) error {
		for key, want := range map[string]string{
			"counts/gdocs:example": "010e000202c70101016037ed4a",
			"marks/gdocs:example":  "0104776f726e7a64ab0e",
		} {
			if got := hex.EncodeToString(table.bucket.Get([]byte(key))); got != want {
				t.Errorf("%s = %s, want %s", key, got, want)
			}
		}
		return nil
	}))
}

func TestValueOfANewerVersionIsKept(t *testing.T) {
	s := Open(t.TempDir())
	key, value := []byte(countsPrefix+doc), []byte{valueVersion + 1, 42}
	value = binary.BigEndian.AppendUint32(value, checksum(key, value))
	must(t, s.transact(func(t *table) error {
		t.changed = true
		return t.bucket.Put(key, value)
	}))
	l, err := s.Ledger(doc, testKey())
	l.Encrypt(nil, units("still works"))
	if flushErr := l.Flush(); !errors.Is(err, errNewer) || !errors.Is(flushErr, errNewer) {
		t.Errorf("errors: %v; %v", err, flushErr)
	}
	must(t, s.rebuild())
	if _, err := s.Counts(doc); !errors.Is(err, errNewer) {
		t.Errorf("after a rebuild: %v", err)
	}
}

func FuzzValues(f *testing.F) {
	r := newRecord()
	r.seen[3], r.total[3], r.total[len(r.total)-1] = 1, 300, 1
	f.Add(r.encode())
	f.Add(encodeMarks([]string{"a", "bc"}))
	f.Fuzz(func(t *testing.T, b []byte) {
		if r, err := decodeRecord(b); err == nil {
			again, err := decodeRecord(r.encode())
			if err != nil || again.watermark != r.watermark || !slices.Equal(again.seen, r.seen) || !slices.Equal(again.total, r.total) {
				t.Errorf("the record changes when stored: %v", err)
			}
		}
		if marks, err := decodeMarks(b); err == nil {
			if again, err := decodeMarks(encodeMarks(marks)); err != nil || !slices.Equal(again, marks) {
				t.Errorf("the marks change when stored: %v", err)
			}
		}
	})
}
