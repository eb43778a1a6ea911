package cipher

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func wearAfter(t *testing.T, p Params, text string) Wear {
	t.Helper()
	m, err := NewModel(Study{Params: p})
	if err != nil {
		t.Fatal(err)
	}
	for _, u := range utf16.Encode([]rune(text)) {
		m.Pick(u)
	}
	return MeasureWear(p, m.Counts())
}

func wearProse(t *testing.T) string {
	t.Helper()
	data, err := os.ReadFile("testdata/technical.txt")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestWearOfDocuments(t *testing.T) {
	prose := wearProse(t)
	for _, test := range []struct {
		name    string
		params  Params
		text    string
		level   WearLevel
		verdict string
	}{
		{"nothing", Default, "", WearFresh, "no symbol"},
		{"thirty pages", Default, strings.Repeat(prose, 7), WearFresh, "no symbol"},
		{"four pages of capitals", Default, strings.ToUpper(prose), WearFresh, "no symbol"},
		{"a table of figures", Default, strings.Repeat("0123456789 ", 400), WearFresh, "no symbol"},
		{"a page", Params{Weighted, "en"}, prose[:2000], WearFresh, "knows one passage"},
		{"four pages", Params{Weighted, "en"}, prose, WearWorn, "homophonic"},
		{"a line", Params{Scheme: Substitution}, prose[:50], WearWeak, "Do not trust"},
		{"a page", Params{Scheme: Substitution}, prose[:2000], WearWeak, "a text this long"},
		{"a page", Params{Scheme: Blocks}, prose[:2000], WearWeak, "Do not trust"},
		{"eight pages", Params{Scheme: Greedy}, prose + prose, WearWeak, "a text this long"},
		{"four pages", Params{Scheme: Sealed}, prose, WearUnlimited, "does not wear"},
	} {
		w := wearAfter(t, test.params, test.text)
		if w.Level != test.level || !strings.Contains(w.Verdict, test.verdict) || (w.Share >= 1) != (w.Level == WearWorn) {
			t.Errorf("%s under %s: got %+v, want %s and %q", test.name, test.params.Scheme, w, test.level, test.verdict)
		}
	}
}

// firstReleaseCounts counts by slot, which is all the same to MeasureWear.
func firstReleaseCounts(text string) Counts {
	l, counts, random := layoutFor(Default), NewCounts(), rand.New(rand.NewPCG(1, 1))
	uses := make([]int, len(l.units))
	for i, u := range utf16.Encode([]rune(text)) {
		if char, ok := l.char(u); ok {
			slot := uses[char]
			if uses[char]++; slot >= l.size(char) || i >= freshSpan(narrowSymbols) {
				slot = random.IntN(l.size(char))
			}
			counts[l.start[char]+slot]++
		}
	}
	return counts
}

func TestWearThatTheFirstReleaseLeft(t *testing.T) {
	prose := wearProse(t)
	for _, test := range []struct {
		name, text string
		worn       bool
	}{
		{"nine pages", strings.Repeat(prose, 3)[:23_000], false},
		{"a few rare characters, often", prose[:500] + strings.Repeat("=", 500) + strings.Repeat("→ ✓ é 😀 ", 100), false},
		{"a little past its span", strings.Repeat(prose, 3)[:24_500], true},
		{"thirty pages", strings.Repeat(prose, 7), true},
		{"2,000 capitals", strings.ToUpper(prose[:2000]), true},
		{"capitals before prose", strings.ToUpper(prose[:3000]) + prose, true},
		{"a table of figures", strings.Repeat("0123456789 ", 400), true},
	} {
		w := MeasureWear(Default, firstReleaseCounts(test.text))
		warns := strings.Contains(w.Verdict, "may be readable") && strings.Contains(w.Verdict, "new key")
		if w.Repeated == 0 || (w.Level == WearWorn) != test.worn || (w.Level == WearFresh) == test.worn || (w.Share >= 1) != test.worn || warns != test.worn {
			t.Errorf("%s: got %+v, want worn: %t", test.name, w, test.worn)
		}
	}
}

func TestSimultaneousPicksDoNotWear(t *testing.T) {
	prose := utf16.Encode([]rune(wearProse(t)))
	for _, test := range []struct{ writers, each int }{{2, 100}, {2, 2000}, {2, 8000}, {3, 2000}, {10, 200}} {
		counts := NewCounts()
		for writer := range test.writers {
			key, err := New([32]byte{}, Default)
			if err != nil {
				t.Fatal(err)
			}
			w := key.newWriter(nil, seededGenerator([32]byte{byte(writer)}))
			w.Encrypt(nil, prose[writer*200:][:test.each])
			for symbol, n := range w.Counts() {
				counts[symbol] += n
			}
		}
		if w := MeasureWear(Default, counts); w.Level != WearFresh || w.Share != 0 {
			t.Errorf("%+v: got %+v", test, w)
		}
	}
	// Text that fits the blocks well can stay narrow past the first release's span.
	counts := NewCounts()
	for symbol := range 30_000 {
		counts[symbol] = uint32(1 + symbol%1000/999)
	}
	if w := MeasureWear(Default, counts); w.Level != WearFresh || w.Repeated != 30 {
		t.Errorf("a long text with a few repeats: got %+v", w)
	}
}

func TestWearCountsCells(t *testing.T) {
	if w := MeasureWear(Default, Counts{0, 1, 5, 2}); w.Written != 8 || w.Repeated != 5 {
		t.Errorf("got %+v", w)
	}
	if w := MeasureWear(Default, nil); w.Level != WearFresh || w.Share != 0 {
		t.Errorf("no counts give %+v", w)
	}
	if w := MeasureWear(Default, slices.Repeat(Counts{math.MaxUint32}, narrowSymbols)); w.Level != WearWorn {
		t.Errorf("the largest counts give %+v", w)
	}
}

func TestWearNeverFalls(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, p := range []Params{Default, {Weighted, "en"}} {
		counts, before := NewCounts(), 0.0
		for step := range 300 {
			for range 100 {
				counts[random.IntN(100+step*100)]++
			}
			w := MeasureWear(p, counts)
			if w.Share < before {
				t.Fatalf("%s: the share fell from %v to %+v", p.Scheme, before, w)
			}
			before = w.Share
		}
	}
}
