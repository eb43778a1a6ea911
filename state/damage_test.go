package state

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/gofrs/flock"
	"go.etcd.io/bbolt"

	"inkveil/cipher"
)

// fullDatabase returns a file with branch pages, long values and free pages,
// cut to the pages in use.
func fullDatabase(t testing.TB) []byte {
	t.Helper()
	s := Open(t.TempDir())
	var size int64
	for round := range uint32(3) {
		must(t, s.transact(func(t *table) error {
			for i := range 8 {
				r := newRecord()
				for symbol := range 250 * i {
					r.total[symbol] = round + 1
				}
				if err := t.putRecord(fmt.Sprint("gdocs:", i), r); err != nil {
					return err
				}
			}
			return t.put(marksPrefix+doc, encodeMarks([]string{"a mark"}))
		}))
	}
	must(t, s.transact(func(t *table) error {
		size = t.bucket.Tx().Size()
		return nil
	}))
	b, err := os.ReadFile(s.path)
	must(t, err)
	return b[:size]
}

// wantRecovery checks that every operation works on a file, and reports whether
// it was set aside. No count may differ from what fullDatabase wrote.
func wantRecovery(t *testing.T, home string, file []byte) (setAside bool) {
	t.Helper()
	s := Open(home)
	_ = os.Remove(s.path + ".damaged")
	must(t, os.WriteFile(s.path, file, 0o600))
	for i := range 8 {
		counts, err := s.Counts(fmt.Sprint("gdocs:", i))
		must(t, err)
		if n := counts[0]; n > 3 || sum(counts) != int(n)*250*i {
			t.Fatalf("document %d has %d uses", i, sum(counts))
		}
	}
	_, err := s.Marks(doc)
	must(t, err)
	l := openLedger(t, home)
	l.LearnFile(cells(0))
	wantCounts(t, home, cipher.Counts{1}, l)
	_, err = os.Stat(s.path + ".damaged")
	return err == nil
}

func TestDamagedFileIsSetAside(t *testing.T) {
	good := fullDatabase(t)
	if wantRecovery(t, t.TempDir(), good) {
		t.Error("a sound file was set aside")
	}
	zeroed := func(from, to int) []byte {
		b := slices.Clone(good)
		clear(b[from:to])
		return b
	}
	for name, file := range map[string][]byte{
		"empty":            {},
		"not a database":   bytes.Repeat([]byte("text "), 9000),
		"cut in its start": good[:100],
		"cut to 2 pages":   good[:2*pageSize],
		"cut in half":      good[:len(good)/2],
		"cut by a byte":    good[:len(good)-1],
		"all zeros":        zeroed(0, len(good)),
		"zeroed meta":      zeroed(0, 2*pageSize),
		"zeroed pages":     zeroed(2*pageSize, len(good)),
		"changed value":    bytes.ReplaceAll(good, []byte("a mark"), []byte("a mask")),
	} {
		t.Run(name, func(t *testing.T) {
			if !wantRecovery(t, t.TempDir(), file) {
				t.Error("it was not set aside")
			}
		})
	}
}

func TestOneChangedValueLosesNoOther(t *testing.T) {
	s := Open(t.TempDir())
	must(t, os.WriteFile(s.path, bytes.ReplaceAll(fullDatabase(t), []byte("a mark"), []byte("a mask")), 0o600))
	wantMarks(t, s, doc)
	if counts, err := s.Counts("gdocs:4"); err != nil || sum(counts) != 3000 {
		t.Errorf("%d uses, %v", sum(counts), err)
	}
}

// Unchecked, the first of these overflows bbolt's stack and the second has it
// list four thousand million pages.
func TestDamageThatWouldBeFatal(t *testing.T) {
	good := fullDatabase(t)
	for name, spoil := range map[string]func(page []byte){
		"a cycle":         func(page []byte) { copy(page[headerSize+8:], page[:8]) },
		"an endless page": func(page []byte) { page[15] = 0xFF },
	} {
		file := slices.Clone(good)
		for page := range slices.Chunk(file, pageSize) {
			if native.Uint16(page[8:]) == branchPage {
				spoil(page)
			}
		}
		if !wantRecovery(t, t.TempDir(), file) {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

func TestAnyChangedByteIsSurvived(t *testing.T) {
	good, home, random := fullDatabase(t), t.TempDir(), rand.New(rand.NewPCG(1, 1))
	for range 80 {
		// The start of a page is where its structure is.
		file := slices.Clone(good)
		file[random.IntN(len(file)/pageSize)*pageSize+random.IntN(96)] ^= 1 << random.IntN(8)
		wantRecovery(t, home, file)
	}
}

// The page check must never take a tree that bbolt built for damage.
func TestSoundFileIsNeverSetAside(t *testing.T) {
	s, random := Open(t.TempDir()), rand.New(rand.NewPCG(1, 1))
	for round := range 60 {
		must(t, s.transact(func(t *table) error {
			for range 1 + random.IntN(150) {
				// Long keys make a deep tree, which grows and then shrinks.
				key := fmt.Sprintf("%s%0300d", marksPrefix, random.IntN(400))
				err := t.remove(key)
				if random.IntN(40) > round {
					err = t.put(key, make([]byte, random.IntN(5000)))
				}
				if err != nil {
					return err
				}
			}
			return nil
		}))
		must(t, checkPages(s.path))
	}
}

func FuzzDamage(f *testing.F) {
	good := fullDatabase(f)
	f.Add(uint8(3), uint8(10), []byte{0xFF, 0xFF})
	f.Fuzz(func(t *testing.T, page, offset uint8, junk []byte) {
		file := slices.Clone(good)
		copy(file[int(page)*pageSize%len(file)+int(offset):], junk)
		wantRecovery(t, t.TempDir(), file)
	})
}

func TestLedgerRefillsALostFile(t *testing.T) {
	home := filepath.Join(t.TempDir(), "home")
	l := openLedger(t, home)
	l.LearnEdit(1, cells(0, 0))
	must(t, l.Flush())

	must(t, os.Truncate(l.store.path, 5000))
	wantCounts(t, home, cipher.Counts{2}, l)
	must(t, os.RemoveAll(home))
	wantCounts(t, home, cipher.Counts{2}, l)

	// With a file in its place, the folder cannot come back.
	must(t, os.RemoveAll(home))
	must(t, os.WriteFile(home, nil, 0o600))
	for revision := range int64(2) {
		l.LearnEdit(2+revision, cells(0))
		l.LearnFile(cells(1))
		if l.Flush() == nil {
			t.Fatal("the flush claims to have worked")
		}
	}
	must(t, os.Remove(home))
	other := openLedger(t, home)
	other.LearnFile(cells(1))
	wantCounts(t, home, cipher.Counts{4, 3}, other, l)
}

func TestHeldFileTimesOutAndIsLeftAlone(t *testing.T) {
	for name, hold := range map[string]func(path string) (release func() error, err error){
		"by Inkveil": func(path string) (func() error, error) {
			lock := flock.New(path + ".lock")
			return lock.Unlock, lock.Lock()
		},
		"by another program": func(path string) (func() error, error) {
			db, err := bbolt.Open(path, 0o600, nil)
			return db.Close, err
		},
	} {
		t.Run(name, func(t *testing.T) {
			home := t.TempDir()
			first := openLedger(t, home)
			first.LearnFile(cells(0))
			must(t, first.Flush())

			s := Open(home)
			s.timeout = 60 * time.Millisecond
			release, err := hold(s.path)
			must(t, err)
			l, err := s.Ledger(doc, testKey())
			l.LearnFile(cells(0))
			if flushErr := l.Flush(); !errors.Is(err, errBusy) || !errors.Is(flushErr, errBusy) {
				t.Errorf("errors: %v; %v", err, flushErr)
			}
			must(t, release())
			s.timeout = lockTimeout
			wantCounts(t, home, cipher.Counts{2}, l)
		})
	}
}

func TestEncryptionDoesNotWaitForTheDisk(t *testing.T) {
	home := t.TempDir()
	l := openLedger(t, home)
	lock := flock.New(l.store.path + ".lock")
	must(t, lock.Lock())

	l.LearnFile(cells(0))
	flushed := make(chan error)
	go func() { flushed <- l.Flush() }()
	for waiting := true; waiting; time.Sleep(time.Millisecond) {
		l.mu.Lock()
		waiting = l.unsaved.files != nil
		l.mu.Unlock()
	}
	l.LearnFile(l.Encrypt(nil, units("typed meanwhile")))
	must(t, lock.Unlock())
	must(t, <-flushed)
	must(t, l.Flush())
	if got := sum(storedCounts(t, home)); got != 16 {
		t.Errorf("%d uses, want 16", got)
	}
}
