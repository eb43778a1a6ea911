package attack

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"inkveil/analysis/language"
	"inkveil/cipher"
	"inkveil/internal/effort"
)

// beyondGuessing is a share of English letters that luck does not reach.
const beyondGuessing = 0.16

var english = sync.OnceValue(func() *Attacker {
	m, err := language.Load("en")
	if err != nil {
		panic(err)
	}
	return New(m)
})

func units(text string) []uint16 { return utf16.Encode([]rune(text)) }

func tomSawyer(t *testing.T) []uint16 {
	t.Helper()
	book, err := os.ReadFile("../../../shared/corpus/tom-sawyer.txt")
	if err != nil {
		t.Skip("../shared/corpus is absent")
	}
	return units(language.Unwrap(string(book)))
}

func sample(t *testing.T, name string) []uint16 {
	t.Helper()
	text, err := os.ReadFile("../../cipher/testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return units(string(text))
}

// shuffledWords makes a long text from the words of the technical sample.
func shuffledWords(t *testing.T, length int) []uint16 {
	words := strings.Fields(string(utf16.Decode(sample(t, "technical.txt"))))
	random := rand.New(rand.NewPCG(1, 1))
	var text []uint16
	for len(text) < length {
		text = append(text, units(words[random.IntN(len(words))]+" ")...)
	}
	return text[:length]
}

func studyOf(s cipher.Scheme) cipher.Study {
	study := cipher.Study{Params: cipher.Params{Scheme: s}, Seed: 1}
	if s.NeedsLanguage() {
		study.Params.Lang = "en"
	}
	return study
}

func run(t *testing.T, trial Trial) Result {
	t.Helper()
	r, err := english().Run(t.Context(), trial)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func encrypt(t *testing.T, trial Trial) *Ciphertext {
	t.Helper()
	c, err := trial.Encrypt()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestReadsSubstitutionAt2000(t *testing.T) {
	pages := func(t *testing.T, text []uint16) {
		for page := range 5 {
			r := run(t, Trial{Study: studyOf(cipher.Substitution), Text: text[page*2000:][:2000]})
			if r.Letters < 0.9 {
				t.Errorf("page %d: read %.2f of the letters: %.80s", page, r.Letters, r.Reading)
			}
		}
	}
	t.Run("technical prose", func(t *testing.T) { pages(t, sample(t, "technical.txt")) })
	t.Run("Tom Sawyer", func(t *testing.T) { pages(t, tomSawyer(t)) })
}

func TestReadsHalfAPageOfSubstitution(t *testing.T) {
	if r := run(t, Trial{Study: studyOf(cipher.Substitution), Text: sample(t, "technical.txt")[:1000]}); r.Letters < 0.8 {
		t.Errorf("read %.2f of the letters: %.80s", r.Letters, r.Reading)
	}
}

func TestReadsGreedyAt100000(t *testing.T) {
	effort.Slow(t)
	read := func(t *testing.T, text []uint16) {
		if r := run(t, Trial{Study: studyOf(cipher.Greedy), Text: text[:100_000]}); r.Letters < 0.75 {
			t.Errorf("read %.2f of the letters: %.80s", r.Letters, r.Reading)
		}
	}
	t.Run("technical words", func(t *testing.T) { read(t, shuffledWords(t, 100_000)) })
	t.Run("Tom Sawyer", func(t *testing.T) { read(t, tomSawyer(t)) })
}

func TestReadsSubstitutionInGermanAndFrench(t *testing.T) {
	for _, lang := range []string{"de", "fr"} {
		m, err := language.Load(lang)
		if err != nil {
			t.Fatal(err)
		}
		r, err := New(m).Run(t.Context(), Trial{Study: studyOf(cipher.Substitution), Text: sample(t, lang+".txt")})
		if err != nil || r.Letters < 0.8 {
			t.Errorf("%s: read %.2f of the letters (%v): %.80s", lang, r.Letters, err, r.Reading)
		}
	}
}

func TestAttackSeesOnlyTheCiphertext(t *testing.T) {
	// With no symbol repeated, two texts of one length look the same.
	var readings []string
	for _, text := range []string{"we meet at noon by the old mill", "burn this letter after reading "} {
		readings = append(readings, run(t, Trial{Study: studyOf(cipher.Fresh), Text: units(text)}).Reading)
	}
	if readings[0] != readings[1] {
		t.Errorf("the readings differ: %q", readings)
	}
}

// repasted returns a page that is cut and pasted whole until length characters are written.
func repasted(s cipher.Scheme, page []uint16, length int) Trial {
	trial := Trial{Study: studyOf(s), Text: slices.Repeat(page, length/len(page)+1)[:length], Told: true}
	for to := len(page); to < length; to += len(page) {
		trial.Moves = append(trial.Moves, Move{From: to - len(page), To: to, Length: min(len(page), length-to)})
	}
	return trial
}

func older(trial Trial) Trial {
	trial.Rule = FirstRelease
	return trial
}

func wearOf(t *testing.T, trial Trial) cipher.WearLevel {
	return cipher.MeasureWear(trial.Study.Params, encrypt(t, trial).Model.Counts()).Level
}

func TestGaugeWarnsBeforeTheSolverReads(t *testing.T) {
	effort.Slow(t)
	prose := sample(t, "technical.txt")
	capitals := units(strings.ToUpper(string(utf16.Decode(prose))))
	for name, test := range map[string]struct {
		trial      func(length int) Trial
		safe, read int
	}{
		"the first release, a page pasted again and again": {func(n int) Trial { return older(repasted(cipher.Fresh, prose[:2000], n)) }, 8000, 30_000},
		"weighted, a page pasted again and again":          {func(n int) Trial { return repasted(cipher.Weighted, prose[:2000], n) }, 4000, 16_000},
		"the first release, in capitals": {func(n int) Trial {
			return Trial{Study: studyOf(cipher.Fresh), Text: capitals[:n], Told: true, Rule: FirstRelease}
		}, 1000, 6000},
	} {
		trial := test.trial(test.safe)
		if r, level := run(t, trial), wearOf(t, trial); level == cipher.WearWorn || r.Words > 0.01 {
			t.Errorf("%s, at %d: the gauge says %s, and %.2f of the words were read", name, test.safe, level, r.Words)
		}
		trial = test.trial(test.read)
		if r, level := run(t, trial), wearOf(t, trial); level != cipher.WearWorn || r.Letters < 0.5 {
			t.Errorf("%s, at %d: the gauge says %s, and %.2f of the letters were read", name, test.read, level, r.Letters)
		}
	}
}

func TestTheFirstReleaseHoldsToItsSpan(t *testing.T) {
	effort.Slow(t)
	trial := Trial{Study: studyOf(cipher.Fresh), Text: tomSawyer(t)[:23_800], Told: true, Known: 1000, Rule: FirstRelease}
	if r, level := run(t, trial), wearOf(t, trial); level != cipher.WearFresh || r.Letters > beyondGuessing || r.Words > 0.01 {
		t.Errorf("the gauge says %s; read %.2f of the letters and %.2f of the words", level, r.Letters, r.Words)
	}
}

func TestOneSharedMomentGivesAwayLessThanTheOtherRules(t *testing.T) {
	effort.Slow(t)
	// A tenth of the symbols, and so of the text, shows the same for a tenth of the work.
	// The blocks are within a fifth of what the text needs, as a language's table is.
	trial := Trial{Study: studyOf(cipher.Fresh), Text: sample(t, "technical.txt")[:4200], Told: true}
	trial.Study.Symbols, trial.Study.Weights = 3600, map[uint16]int{}
	for _, u := range trial.Text {
		if !cipher.IsStructure(u) {
			trial.Study.Weights[u] += 80 + int(u)*17%41
		}
	}
	shared := run(t, older(trial)).Letters
	for _, trial.Rule = range []Rule{OneByOne, LeastUsed} {
		if other := run(t, trial).Letters; other < shared+0.05 {
			t.Errorf("rule %d gave away %.2f of the letters, and the first release %.2f", trial.Rule, other, shared)
		}
	}
	trial.Told = false
	if _, err := english().Run(t.Context(), trial); err == nil {
		t.Error("a rule was tried without the attack that suits it")
	}
}

func TestEarlyRepeatsAreLabelled(t *testing.T) {
	// Only the block of 7 is spent, so every symbol that repeats is a 7.
	trial := Trial{Study: studyOf(cipher.Fresh), Text: units(strings.Repeat("gate 7 ", 300)), Told: true, Rule: FirstRelease}
	if r := run(t, trial); r.Digits < 0.9 {
		t.Errorf("read %.2f of the digits", r.Digits)
	}
}

func TestMomentsAreEstimatedFromTheRepeats(t *testing.T) {
	text := slices.Clone(shuffledWords(t, 15_000))
	for i := 0; i < len(text); i += 3 {
		text[i] = ' '
	}
	c := encrypt(t, Trial{Study: studyOf(cipher.Fresh), Text: text, Rule: FirstRelease})
	want, got := float64(roundEnds(c.Model, text)[' '][0]), 0.0
	for _, m := range estimateMoments(c, english().expectedBlocks(c.Model), rand.New(rand.NewPCG(1, 1))) {
		if m.unit == ' ' {
			got += m.weight * m.at
		}
	}
	if math.Abs(got/want-1) > 0.05 {
		t.Errorf("the spaces were spent at %.0f, and estimated at %.0f", want, got)
	}
}

func TestRepeatedRevealedAndWide(t *testing.T) {
	c := encrypt(t, Trial{Study: studyOf(cipher.Substitution), Text: units("abé\nbcéa")})
	got := []float64{c.Repeated(), c.Revealed(3), c.WideShare()}
	if want := []float64{2.0 / 7, 2.0 / 4, 2.0 / 7}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
