package rig

import (
	"slices"
	"testing"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

// Supply returns how often a document under the default scheme can write a letter in narrow cells.
func Supply(t testing.TB, letter uint16) int {
	t.Helper()
	key, err := cipher.New([32]byte{}, cipher.Default)
	Check(t, err)
	n := 0
	for w := key.NewWriter(nil); len(w.Encrypt(nil, []uint16{letter})) == 1; {
		n++
	}
	return n
}

// IsWide reports whether stored text has a wide cell.
func IsWide(stored string) bool { return slices.ContainsFunc(rawjson.ToUnits(stored), cipher.IsLead) }

// A Save is the stored text that an edit inserted, and the revision that its author had.
type Save struct {
	Base   int
	Stored string
}

// AuditSaves fails the test if a save has a narrow cell that its author could know to be used, or to
// follow a wide one. The history holds the stored text that each revision inserted, by its number.
func AuditSaves(t testing.TB, history map[int]string, saves []Save) {
	t.Helper()
	audited := 0
	for _, save := range saves {
		used, isWide := map[uint16]bool{}, false
		for number, stored := range history {
			if number <= save.Base {
				isWide = isWide || IsWide(stored)
				for _, unit := range rawjson.ToUnits(stored) {
					used[unit] = true
				}
			}
		}
		for units := rawjson.ToUnits(save.Stored); len(units) > 0; units = units[cipher.CellLen(units):] {
			_, isNarrow := cipher.SymbolIndex(units[0])
			if isNarrow && (isWide || used[units[0]]) {
				t.Fatalf("a save on revision %d has a narrow cell that repeats, or follows a wide one (%v): %q", save.Base, isWide, save.Stored)
			}
			used[units[0]], isWide = true, isWide || cipher.IsLead(units[0])
			audited++
		}
	}
	if audited == 0 || len(history) == 0 {
		t.Error("there was nothing to audit")
	}
}
