package cipher

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestShortCiphertextLooksEncrypted(t *testing.T) {
	source, random := sample(t, "technical.txt"), testRandom(1)
	clearText := units("Welcome to the pad. 欢迎使用。\n")
	for _, s := range Schemes() {
		var report string
		for _, length := range []int{2, 3, 5, 10, 20, 40} {
			var w *Writer
			found := 0
			for i := range *trials {
				if i%10 == 0 {
					w = testWriter(testKey(t, english(s), i), i)
				}
				if LooksEncrypted(w.Encrypt(slices.Clone(clearText), passage(random, source, length))) {
					found++
				}
			}
			report += fmt.Sprintf(" %d:%.1f%%", length, percent(found))
			if length >= 10 && percent(found) < 75 || length >= 40 && percent(found) < 99 {
				t.Errorf("%s: %d characters are noticed in %.0f%% of trials", s, length, percent(found))
			}
		}
		t.Logf("%s, by length:%s", s, report)
	}
}

func TestCiphertextInShortLinesLooksEncrypted(t *testing.T) {
	stored := testWriter(testKey(t, Default, 1), 1).Encrypt(nil, units(strings.Repeat("12\n7\t", 10)))
	if !LooksEncrypted(stored) {
		t.Error("a table of short numbers is not noticed")
	}
}

func TestRealTextDoesNotLookEncrypted(t *testing.T) {
	check := func(t *testing.T, whole []uint16) {
		if LooksEncrypted(whole) {
			t.Error("the whole text looks encrypted")
		}
		// A short text has the lowest threshold to reach.
		for at := 0; at < len(whole); at += 5 {
			if piece := whole[at:min(at+30, len(whole))]; LooksEncrypted(piece) {
				t.Errorf("%q looks encrypted", text(piece))
			}
		}
	}
	t.Run("samples", func(t *testing.T) {
		for line := range strings.Lines(text(sample(t, "east-asian.txt"))) {
			check(t, units(line))
			check(t, units(strings.Repeat(line, 200)))
		}
		check(t, sample(t, "technical.txt"))
	})
	t.Run("novel", func(t *testing.T) { check(t, book(t, "zh-three-kingdoms.txt")) })
}
