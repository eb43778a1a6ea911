package cipher

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"inkveil/internal/effort"
)

var trials = flag.Int("trials", 40, "passages of each kind and length in the tests that measure error rates")

func numberTable(random *generator) []uint16 {
	var b strings.Builder
	for range 300 {
		fmt.Fprintf(&b, "2025-%02d-%02d\t%d\t$%.2f\t%+.1f%%\n", 1+random.IntN(12), 1+random.IntN(28), random.IntN(9000), 500*random.Float64(), 10*random.NormFloat64())
	}
	return units(b.String())
}

func passwords(random *generator) []uint16 {
	plain := make([]uint16, 5000)
	for i := range plain {
		plain[i] = uint16('!' + random.IntN(94))
	}
	return plain
}

func passage(random *generator, source []uint16, length int) []uint16 {
	at := random.IntN(len(source) - length + 1)
	return source[at : at+length]
}

// TestJudgeErrorRates prints, when run with -v, the rates that docs/ciphers.md sums up.
func TestJudgeErrorRates(t *testing.T) {
	effort.Slow(t)
	own := func(name string) func(*testing.T) []uint16 {
		return func(t *testing.T) []uint16 { return sample(t, name) }
	}
	shared := func(name string) func(*testing.T) []uint16 {
		return func(t *testing.T) []uint16 { return units(strings.Join(strings.Fields(text(book(t, name))), " ")) }
	}
	for _, c := range []struct {
		name   string
		params Params
		source func(*testing.T) []uint16
	}{
		{"technical", Default, own("technical.txt")},
		{"german", Params{Fresh, "de"}, own("de.txt")},
		{"french", Params{Fresh, "fr"}, own("fr.txt")},
		{"russian", Params{Fresh, "ru"}, own("ru.txt")},
		{"english novel", Default, shared("tom-sawyer.txt")},
		{"german novel", Params{Fresh, "de"}, shared("de-die-verwandlung.txt")},
		{"french novel", Params{Fresh, "fr"}, shared("fr-tour-du-monde.txt")},
		{"russian novel", Params{Fresh, "ru"}, shared("ru-gogol-nos.txt")},
		{"french under en", Default, own("fr.txt")},
		{"code", Default, own("code.txt")},
		{"numbers", Default, func(*testing.T) []uint16 { return numberTable(testRandom(1)) }},
		{"passwords", Default, func(*testing.T) []uint16 { return passwords(testRandom(1)) }},
		{"greedy", english(Greedy), own("technical.txt")},
		{"substitution", english(Substitution), own("technical.txt")},
		{"sealed", english(Sealed), own("technical.txt")},
	} {
		t.Run(c.name, func(t *testing.T) {
			source, random := c.source(t), testRandom(1)
			right, wrong := testKey(t, c.params, 1), []*Key{testKey(t, c.params, 2), testKey(t, c.params, 3), testKey(t, c.params, 4)}
			var report string
			var mistakes [2]int
			for _, length := range []int{5, 10, 20, 50, 100, 400} {
				var ofRight, ofWrong [3]int
				var w *Writer
				for i := range *trials {
					if i%20 == 0 {
						w = right.newWriter(nil, random)
					}
					stored := w.Encrypt(nil, passage(random, source, length))
					ofRight[right.Judge(stored)]++
					ofWrong[wrong[i%len(wrong)].Judge(stored)]++
				}
				report += fmt.Sprintf(" %3d:%4.0f%%/%3.0f%%", length, percent(ofRight[FitRight]), percent(ofWrong[FitWrong]))
				mistakes[0] += ofRight[FitWrong]
				mistakes[1] += ofWrong[FitRight]
				if length == 400 && (percent(ofRight[FitRight]) < 95 || percent(ofWrong[FitWrong]) < 95) {
					t.Errorf("undecided at %d characters: right key %v, wrong key %v", length, ofRight, ofWrong)
				}
			}
			t.Logf("%s: right/wrong key named, by length:%s; right called wrong %d, wrong called right %d", c.name, report, mistakes[0], mistakes[1])
			if limit := *trials / 1000; mistakes[0] > limit || mistakes[1] > limit {
				t.Fail()
			}
		})
	}
}

func percent(n int) float64 { return 100 * float64(n) / float64(*trials) }

func TestOddTextIsNotHeldAgainstItsKey(t *testing.T) {
	for _, s := range Schemes() {
		k := testKey(t, english(s), 1)
		for _, plain := range []string{
			"", "a", strings.Repeat("a", 300), strings.Repeat(" ", 300), strings.Repeat("-=", 200), strings.Repeat("😀🎉", 50),
			"asdfjkl;asdfjkl;qweruiopzxcvnm,.sdfkjhsdfkjh", "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞ", "ALL IN CAPITALS, AS ON A FORM: NAME, DATE OF BIRTH",
			"Þetta er íslenskur texti með mörgum sérstöfum í hverju orði.", "a3F9c0De-77b1-4E2a-9fB3-0c1d2E3f4A5b dGhpcyBpcyBub3QgcHJvc2U=",
			text(sample(t, "east-asian.txt")), text(sample(t, "ru.txt")),
		} {
			if k.Judge(testWriter(k, 1).Encrypt(nil, units(plain))) == FitWrong {
				t.Errorf("%s: the key of %.30q is called wrong", s, plain)
			}
		}
	}
}

func TestJudgeSamplesAllOfALongText(t *testing.T) {
	plain := slices.Repeat(sample(t, "technical.txt"), 3)
	clearText := slices.Repeat(units("Written without the extension. "), 3000)
	for _, s := range Schemes() {
		k, other := testKey(t, english(s), 1), testKey(t, english(s), 2)
		stored := testWriter(k, 1).Encrypt(nil, plain)
		pasted := testWriter(other, 1).Encrypt(nil, plain[:1000])
		for name, c := range map[string]struct {
			key    *Key
			stored []uint16
			want   Fit
		}{
			"clear text alone":          {k, clearText, FitUnsure},
			"after clear text":          {k, slices.Concat(clearText, stored[:2000]), FitRight},
			"wrong, after clear text":   {other, slices.Concat(clearText, stored[:2000]), FitWrong},
			"after another key's paste": {k, slices.Concat(pasted, stored), FitRight},
			"wrong key":                 {other, stored, FitWrong},
			"wrong language or scheme":  {testKey(t, Params{Fresh, "fr"}, 1), stored, FitWrong},
		} {
			if got := c.key.Judge(c.stored); got != c.want {
				t.Errorf("%s, %s: %v, want %v", s, name, got, c.want)
			}
		}
	}
}

func TestAKeyThatWrotePartOfATextIsNotWrong(t *testing.T) {
	plain := sample(t, "technical.txt")
	for _, s := range Schemes() {
		k, other := testKey(t, english(s), 1), testKey(t, english(s), 2)
		stored := testWriter(other, 1).Encrypt(testWriter(k, 1).Encrypt(nil, plain[:2000]), plain[2000:])
		if k.Judge(stored) == FitWrong || other.Judge(stored) == FitWrong {
			t.Errorf("%s: the two writers' keys are %v and %v", s, k.Judge(stored), other.Judge(stored))
		}
	}
}
