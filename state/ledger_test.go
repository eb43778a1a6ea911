package state

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	"inkveil/cipher"
)

const doc = "gdocs:example"

func units(s string) []uint16 { return utf16.Encode([]rune(s)) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var testKey = sync.OnceValue(func() *cipher.Key {
	k, err := cipher.New([32]byte{1}, cipher.Default)
	if err != nil {
		panic(err)
	}
	return k
})

func openLedger(t testing.TB, home string) *Ledger {
	t.Helper()
	s := Open(home)
	s.timeout = time.Minute // so that a busy machine cannot fail a test
	l, err := s.Ledger(doc, testKey())
	must(t, err)
	return l
}

// cells spells narrow symbols by their numbers, which must be small.
func cells(symbols ...int) []uint16 {
	var stored []uint16
	for _, symbol := range symbols {
		stored = append(stored, 0x3400+uint16(symbol))
	}
	return stored
}

func storedCounts(t testing.TB, home string) cipher.Counts {
	t.Helper()
	counts, err := Open(home).Counts(doc)
	must(t, err)
	return counts
}

func sum(c cipher.Counts) (total int) {
	for _, n := range c {
		total += int(n)
	}
	return total
}

// wantCounts flushes the ledgers in order, and checks the first few symbols.
func wantCounts(t *testing.T, home string, want cipher.Counts, ledgers ...*Ledger) {
	t.Helper()
	for _, l := range ledgers {
		must(t, l.Flush())
	}
	if got := storedCounts(t, home); !slices.Equal(got[:len(want)], want) || sum(got) != sum(want) {
		t.Errorf("counts start %v and add up to %d, want %v", got[:len(want)], sum(got), want)
	}
}

func TestSeparateRunsNeverRepeat(t *testing.T) {
	for _, c := range []struct {
		name, path string
		length     int
	}{
		{"novel", "../../shared/corpus/tom-sawyer.txt", 20_000},
		{"technical", "../cipher/testdata/technical.txt", 10_000},
	} {
		t.Run(c.name, func(t *testing.T) {
			b, err := os.ReadFile(c.path)
			if c.name == "novel" && errors.Is(err, fs.ErrNotExist) {
				t.Skip("../shared/corpus is absent")
			}
			must(t, err)
			home := t.TempDir()
			var symbols []int
			for part := range slices.Chunk(units(string(b))[:c.length], c.length/10) {
				l := openLedger(t, home)
				stored := l.Encrypt(nil, part)
				l.LearnFile(stored)
				must(t, l.Flush())
				symbols = slices.AppendSeq(symbols, narrowCells(stored))
			}
			slices.Sort(symbols)
			written := len(symbols)
			repeated := written - len(slices.Compact(symbols))
			if repeated > 0 || written < 2000 || !openLedger(t, home).IsWide() {
				t.Errorf("%d of %d symbols repeat, or the next run would be narrow", repeated, written)
			}
			if wear := openLedger(t, home).Wear(); wear.Written != written || wear.Repeated != repeated {
				t.Errorf("wear = %+v", wear)
			}
		})
	}
}

func TestOwnEditAndItsEchoCountOnce(t *testing.T) {
	home := t.TempDir()
	l, other := openLedger(t, home), openLedger(t, home)
	stored := l.Encrypt(nil, units("hello"))
	must(t, l.Flush())
	l.LearnEdit(1, stored)
	other.LearnEdit(1, stored)
	must(t, other.Flush())
	l.LearnSnapshot(1, stored)
	must(t, l.Flush())
	if got := storedCounts(t, home); sum(got) != 5 || slices.Max(got) != 1 {
		t.Errorf("%d uses, at most %d of a symbol", sum(got), slices.Max(got))
	}
}

func TestReplayedRevisionsCountOnce(t *testing.T) {
	home := t.TempDir()
	for range 3 {
		l := openLedger(t, home)
		l.LearnSnapshot(4, cells(0, 0, 1))
		for range 2 {
			l.LearnEdit(4, cells(1))
			l.LearnEdit(5, cells(0, 2))
			l.LearnEdit(6, cells(2))
		}
		l.LearnSnapshot(6, cells(0, 2)) // after a deletion, which the provider remembers
		wantCounts(t, home, cipher.Counts{3, 1, 2}, l)
	}
}

func TestLateRevisionStillMarksItsSymbols(t *testing.T) {
	home := t.TempDir()
	l := openLedger(t, home)
	l.LearnEdit(0, cells(0, 0))
	l.LearnEdit(9, cells(1))
	l.LearnEdit(8, cells(2))
	wantCounts(t, home, cipher.Counts{2, 1, 1}, l)
}

func TestFilesAddToEditsAndToEachOther(t *testing.T) {
	home := t.TempDir()
	host, first, second := openLedger(t, home), openLedger(t, home), openLedger(t, home)
	host.LearnEdit(1, cells(0))
	first.LearnFile(cells(0, 1))
	second.LearnFile(cells(0, 1))
	wantCounts(t, home, cipher.Counts{3, 2}, first, second, host, first, second, host)
}

func TestOnlyNarrowCellsAreCounted(t *testing.T) {
	home := t.TempDir()
	l := openLedger(t, home)
	stored := slices.Concat(l.EncryptWide(units("clear\n"), 'a'), cells(0), l.Encrypt(nil, units("漢")))
	l.LearnSnapshot(1, stored)
	l.LearnEdit(2, stored)
	l.LearnFile(stored)
	wantCounts(t, home, cipher.Counts{3}, l)
}

func TestPicksAvoidWhatOthersUsed(t *testing.T) {
	plain := units(strings.Repeat("e", 1000))
	for name, tell := range map[string]func(writer, learner *Ledger, stored []uint16){
		"snapshot": func(_, l *Ledger, stored []uint16) { l.LearnSnapshot(1, stored) },
		"edit":     func(_, l *Ledger, stored []uint16) { l.LearnEdit(1, stored) },
		"file":     func(_, l *Ledger, stored []uint16) { l.LearnFile(stored) },
		"flush":    func(w, l *Ledger, _ []uint16) { must(t, errors.Join(w.Flush(), l.Flush())) },
	} {
		home := t.TempDir()
		writer, learner := openLedger(t, home), openLedger(t, home)
		stored := writer.Encrypt(nil, plain)
		tell(writer, learner, stored)
		stored = learner.Encrypt(stored, plain)
		if slices.Sort(stored); len(slices.Compact(stored)) != 2*len(plain) {
			t.Errorf("after a %s, symbols repeat", name)
		}
	}
}

// Hosts follow one history at their own pace, restart, replay and flush at random.
func TestEachRevisionCountsOnceWhateverTheSchedule(t *testing.T) {
	for seed := range uint64(5) {
		random, home := rand.New(rand.NewPCG(seed, 0)), t.TempDir()
		history, want := make([][]uint16, 40), make(cipher.Counts, 4)
		for i := range history {
			a, b := random.IntN(4), random.IntN(4)
			history[i] = cells(a, b)
			want[a]++
			want[b]++
		}
		hosts := []*Ledger{openLedger(t, home), openLedger(t, home), openLedger(t, home)}
		next := make([]int, len(hosts))
		for slices.Min(next) < len(history) {
			i := random.IntN(len(hosts))
			switch action := random.IntN(20); {
			case action == 0:
				hosts[i] = openLedger(t, home)
				hosts[i].LearnSnapshot(int64(next[i]-1), slices.Concat(history[:next[i]]...))
			case action == 1:
				next[i] = max(0, next[i]-3)
			case action < 5:
				must(t, hosts[i].Flush())
			case next[i] < len(history):
				hosts[i].LearnEdit(int64(next[i]), history[next[i]])
				next[i]++
			}
		}
		wantCounts(t, home, want, hosts...)
	}
}

func TestFlushRunsBesideEncryption(t *testing.T) {
	home := t.TempDir()
	repeating, err := cipher.New([32]byte{1}, cipher.Params{Scheme: cipher.Blocks})
	must(t, err)
	l, err := Open(home).Ledger(doc, repeating)
	must(t, err)
	l.store.timeout = time.Minute
	var flushers sync.WaitGroup
	for range 2 {
		flushers.Go(func() {
			for range 10 {
				if err := l.Flush(); err != nil {
					t.Error(err)
				}
			}
		})
	}
	done := make(chan struct{})
	go func() { flushers.Wait(); close(done) }()
	edits := 0
	for running := true; running; edits++ {
		l.LearnEdit(int64(edits), l.Encrypt(nil, units("a")))
		l.LearnFile(l.Encrypt(nil, units("b")))
		select {
		case <-done:
			running = false
		default:
		}
	}
	must(t, l.Flush())
	if got := sum(storedCounts(t, home)); got != 2*edits {
		t.Errorf("%d uses, want %d", got, 2*edits)
	}
}

func BenchmarkKeystroke(b *testing.B) {
	l, plain := openLedger(b, b.TempDir()), units("e")
	var stored []uint16
	for revision := int64(0); b.Loop(); revision++ {
		stored = l.Encrypt(stored[:0], plain)
		l.LearnEdit(revision, stored)
	}
}

func BenchmarkFlush(b *testing.B) {
	l := openLedger(b, b.TempDir())
	l.Encrypt(nil, units(strings.Repeat("Some ordinary words. ", 1000)))
	for b.Loop() {
		l.Encrypt(nil, units("e"))
		must(b, l.Flush())
	}
}
