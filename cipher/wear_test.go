package cipher

import (
	"math"
	"math/rand/v2"
	"os"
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

func TestWearOfDocuments(t *testing.T) {
	data, err := os.ReadFile("testdata/technical.txt")
	if err != nil {
		t.Fatal(err)
	}
	prose := string(data)
	ruled := prose[:2000] + strings.Repeat("=", 3000) + strings.Repeat("→ ✓ é 😀 ", 100)
	for _, test := range []struct {
		name    string
		params  Params
		text    string
		level   WearLevel
		verdict string
	}{
		{"nothing", Default, "", WearFresh, "Well within"},
		{"four pages", Default, prose, WearFresh, "Well within"},
		{"a few rare characters, often", Default, ruled, WearFresh, "rare characters"},
		{"seven pages", Default, prose + prose[:8000], WearWearing, "Near"},
		{"twelve pages", Default, strings.Repeat(prose, 3), WearWorn, "fresh is now only a homophonic cipher"},
		{"thirty pages", Default, strings.Repeat(prose, 7), WearWorn, "a program read much"},
		{"a page of capitals", Default, strings.ToUpper(prose[:2700]), WearWearing, "Wearing fast"},
		{"a table of figures", Default, strings.Repeat("0123456789 ", 400), WearWorn, "digits"},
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

func TestWearCountsCells(t *testing.T) {
	if w := MeasureWear(Default, Counts{0, 1, 5, 2}); w.Written != 8 || w.Repeated != 5 {
		t.Errorf("got %+v", w)
	}
	if w := MeasureWear(Default, nil); w.Level != WearFresh || w.Share != 0 {
		t.Errorf("no counts give %+v", w)
	}
	if w := MeasureWear(Default, Counts{math.MaxUint32, math.MaxUint32}); w.Level != WearWorn {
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
