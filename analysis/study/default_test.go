package main

import (
	"os"
	"testing"

	"inkveil/analysis/attack"
	"inkveil/analysis/language"
	"inkveil/cipher"
	"inkveil/internal/effort"
)

// luck is how far two runs that both learn nothing may differ.
const luck = 0.03

func attacker(t *testing.T, lang string) *attack.Attacker {
	t.Helper()
	m, err := language.Load(lang)
	if err != nil {
		t.Fatal(err)
	}
	return attack.New(m)
}

func toldOf(lang string, text []uint16) attack.Trial {
	return (&study{books: map[string][]uint16{lang: text}}).told(lang, knownPassage)
}

func sample(t *testing.T, name string) []uint16 {
	t.Helper()
	data, err := os.ReadFile("../../cipher/testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return units(string(data))
}

func book(t *testing.T, lang string) []uint16 {
	t.Helper()
	data, err := os.ReadFile("../../../shared/corpus/" + bookNames[lang])
	if err != nil {
		t.Skip("../shared/corpus is absent")
	}
	return units(language.Unwrap(string(data)))
}

func attackOn(t *testing.T, a *attack.Attacker, trial attack.Trial) attack.Result {
	t.Helper()
	r, err := a.Run(t.Context(), trial)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func today(t *testing.T, h history) attack.Trial {
	t.Helper()
	trial, err := h.today()
	if err != nil {
		t.Fatal(err)
	}
	return trial
}

func countsDigits(h history) bool { return h.share(attack.Result{Digits: 1}) == 1 }

// blindGuess is the best score of naming one class for every letter, or one digit for every digit.
func blindGuess(h history) float64 {
	digits := countsDigits(h)
	counts, total, most := map[uint16]int{}, 0, 0
	for _, u := range inCapitals(h.trial.Text[knownPassage:]) {
		if digits && '0' <= u && u <= '9' || !digits && 'A' <= u && u <= 'Z' {
			counts[u]++
			total, most = total+1, max(most, counts[u])
		}
	}
	return float64(most) / float64(total)
}

func staysAtGuessing(t *testing.T, a *attack.Attacker, h history) {
	t.Helper()
	trial := today(t, h)
	if c, err := trial.Encrypt(); err != nil || c.Repeated() > 0 {
		t.Fatalf("%s: symbols repeat, or %v", h.label, err)
	}
	if r := attackOn(t, a, trial); h.share(r) > blindGuess(h)+luck || r.Words > 0.01 {
		t.Errorf("%s: read %.2f, and %.2f of the words; guessing gets %.2f", h.label, h.share(r), r.Words, blindGuess(h))
	}
}

// wasRead shows that a trial can fail.
func wasRead(t *testing.T, a *attack.Attacker, h history) {
	t.Helper()
	want := 0.6
	if countsDigits(h) {
		want = blindGuess(h) + luck // random digits have no context to go by
	}
	if r := attackOn(t, a, older(h.trial)); h.share(r) < want {
		t.Errorf("%s: read %.2f under the first release's rule, want %.2f", h.label, h.share(r), want)
	}
}

func TestTheDefaultHoldsFor100000Characters(t *testing.T) {
	effort.Slow(t)
	a := attacker(t, "en")
	for _, h := range histories(toldOf("en", book(t, "en")), 100_000) {
		t.Run(h.label, func(t *testing.T) {
			t.Parallel()
			staysAtGuessing(t, a, h)
			if h.inCopies {
				wasRead(t, a, h)
			}
		})
	}
}

func TestTheDefaultHoldsWhereTheFirstReleaseWasRead(t *testing.T) {
	effort.Slow(t)
	// Fewer symbols and a shorter text show the same for far less work.
	const length, symbols = 8000, 2400
	prose := toldOf("en", sample(t, "technical.txt"))
	shipped, err := cipher.NewModel(prose.Study)
	if err != nil {
		t.Fatal(err)
	}
	prose.Study.Symbols, prose.Study.Weights = symbols, map[uint16]int{}
	for u := uint16(' '); u <= '~'; u++ {
		prose.Study.Weights[u] = shipped.Homophones(u)
	}
	a := attacker(t, "en")
	for _, h := range histories(prose, length) {
		t.Run(h.label, func(t *testing.T) {
			t.Parallel()
			staysAtGuessing(t, a, h)
			wasRead(t, a, h)
		})
	}
}

func TestRussianUnderTheEnglishTableShowsNoWords(t *testing.T) {
	a := attacker(t, "ru")
	outlined := func(t *testing.T, text []uint16) {
		h := foreign(toldOf("ru", text))
		h.trial.Known = 0
		if r := attackOn(t, a, today(t, h)); r.Outlines > 0.01 {
			t.Errorf("%.2f of the words were outlined", r.Outlines)
		}
		if r := attackOn(t, a, older(h.trial)); r.Outlines < 0.9 {
			t.Errorf("under the first release only %.2f of the words were outlined", r.Outlines)
		}
	}
	t.Run("sample", func(t *testing.T) { outlined(t, sample(t, "ru.txt")) })
	t.Run("book", func(t *testing.T) { outlined(t, book(t, "ru")[:4000]) })
}

func TestTwoPastesAtOnceRepeatSymbolsButAreNotRead(t *testing.T) {
	trial := toldOf("en", sample(t, "technical.txt")[:4000])
	trial.Known, trial.Sharing = 0, attack.Sharing{Writers: 2, Burst: 2000}
	wear, err := wearOf(trial)
	if err != nil || wear.Repeated < 20 || wear.Level != cipher.WearFresh {
		t.Errorf("got %+v, %v", wear, err)
	}
	if r := attackOn(t, attacker(t, "en"), trial); r.Letters > 0.16 || r.Words > 0.01 {
		t.Errorf("read %.2f of the letters and %.2f of the words", r.Letters, r.Words)
	}
}
