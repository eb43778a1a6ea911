package cipher

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func units(s string) []uint16 { return utf16.Encode([]rune(s)) }

func text(u []uint16) string { return string(utf16.Decode(u)) }

// allParams lists every scheme in every language that it takes.
func allParams() []Params {
	var all []Params
	for _, s := range Schemes() {
		if !s.NeedsLanguage() {
			all = append(all, Params{Scheme: s})
			continue
		}
		for _, lang := range Languages() {
			all = append(all, Params{s, lang})
		}
	}
	return all
}

func english(s Scheme) Params {
	if s.NeedsLanguage() {
		return Params{s, "en"}
	}
	return Params{Scheme: s}
}

func paramsName(p Params) string { return strings.TrimSuffix(string(p.Scheme)+"-"+p.Lang, "-") }

func testKey(t testing.TB, p Params, seed int) *Key {
	t.Helper()
	k, err := New([32]byte{byte(seed), byte(seed >> 8)}, p)
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func testRandom(seed int) *generator {
	return seededGenerator([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)})
}

// testWriter makes the same picks on every run.
func testWriter(k *Key, seed int) *Writer { return k.newWriter(nil, testRandom(seed)) }

func sample(t testing.TB, name string) []uint16 {
	t.Helper()
	b, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return units(string(b))
}

func book(t testing.TB, name string) []uint16 {
	t.Helper()
	b, err := os.ReadFile(filepath.Join("../../shared/corpus", name))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("../shared/corpus/%s is absent", name)
	} else if err != nil {
		t.Fatal(err)
	}
	return units(string(b))
}

func TestEveryUnitRoundTrips(t *testing.T) {
	plain := make([]uint16, 1<<16)
	for i := range plain {
		plain[i] = uint16(i)
	}
	for _, p := range allParams() {
		t.Run(paramsName(p), func(t *testing.T) {
			k := testKey(t, p, 1)
			stored := k.NewWriter(nil).Encrypt(nil, plain)
			if !slices.Equal(stored[:0x20], plain[:0x20]) {
				t.Error("structure changed")
			}
			if i := slices.IndexFunc(stored[0x20:], func(u uint16) bool { return !IsSymbol(u) }); i >= 0 {
				t.Errorf("ciphertext holds U+%04X", stored[0x20+i])
			}
			got, tally := testKey(t, p, 1).Decrypt(nil, stored)
			if !slices.Equal(got, plain) {
				t.Error("the text changed")
			}
			narrow := len(k.book.units)
			if p.Scheme == Fresh {
				narrow = asciiChars // the next unit has no narrow cell
			}
			if want := (Tally{Narrow: narrow, Wide: len(plain) - 0x20 - narrow}); tally != want {
				t.Errorf("tally = %+v, want %+v", tally, want)
			}
			if got, tally := k.Decrypt(nil, k.NewWriter(nil).Encrypt(nil, k.book.units)); !slices.Equal(got, k.book.units) || tally.Wide > 0 {
				t.Errorf("the alphabet comes back changed, or as %+v", tally)
			}
		})
	}
}
