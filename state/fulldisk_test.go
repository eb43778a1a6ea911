//go:build linux || darwin

package state

import (
	"os"
	"syscall"
	"testing"
)

// A limit on file size stands in for a full disk: writes past it fail. It holds
// for a whole process, so the test runs in one of its own.
func TestFullDiskLosesNoCounts(t *testing.T) {
	if os.Getenv(roleVariable) == "" {
		if out, err := child(t, "full disk", "").CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return
	}
	var roomy syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &roomy))
	many := make([]int, 6000)
	for i := range many {
		many[i] = i
	}
	for _, room := range []uint64{0, 5000, 4 * pageSize} {
		home := t.TempDir()
		l := openLedger(t, home)
		// The first round finds no file, and the second a file that is in use.
		for round := 1; round <= 2; round++ {
			l.LearnFile(cells(many...))
			must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: roomy.Max}))
			first, second := l.Flush(), l.Flush()
			must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &roomy))
			if first == nil || second == nil {
				t.Fatalf("with room for %d bytes, the flush claims to have worked", room)
			}
			if got, want := sum(storedCounts(t, home)), (round-1)*len(many); got != want {
				t.Fatalf("the failed flush left %d uses, want %d", got, want)
			}
			must(t, l.Flush())
			if got, want := sum(storedCounts(t, home)), round*len(many); got != want {
				t.Fatalf("%d uses, want %d", got, want)
			}
		}
	}
}
