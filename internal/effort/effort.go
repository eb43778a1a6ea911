// Package effort says how long a test may take. Only tests import it.
package effort

import (
	"os"
	"testing"
)

// IsSoak reports whether this is `make soak`, where time does not matter.
func IsSoak() bool { return os.Getenv("INKVEIL_SOAK") == "1" }

// Rounds returns how many random cases to try: all in a soak, a tenth under -short, and otherwise a quarter.
func Rounds(all int) int {
	switch {
	case IsSoak():
		return all
	case testing.Short():
		return max(1, all/10)
	}
	return (all + 3) / 4
}

// Slow leaves a test out under -short.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
