// Package effort keeps `go test -short` quick. Only tests import it.
package effort

import "testing"

// Rounds returns how many random cases to try: all, or a tenth under -short.
func Rounds(all int) int {
	if testing.Short() {
		return max(1, all/10)
	}
	return all
}

// Slow leaves a test out under -short.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}
