package strength

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trustelem/zxcvbn"
	"github.com/trustelem/zxcvbn/frequency"
)

func TestEachPatternScoresAsInTheLibrary(t *testing.T) {
	for _, passphrase := range []string{
		"", "x", "correct horse battery staple", "Inkveil", "DRAGONmonkey", "drowssap", "p@ssw0rd", "1nkve1l", "Tr0ub4dor&3",
		"zxcvfdsa", "ZxcVfr$3", "aoeuidhtn", "78963214", "hijklmnop", "97531", "ZYXWVU",
		"kq7kq7kq7kq7", "aabaabaabaab", "housex1987", "13.11.1974", "1974-11-13", "131174", "4/7/76", "rWibMFACxAUGZmxhVncy",
	} {
		if got, want := Guesses(passphrase, "inkveil"), zxcvbn.PasswordStrength(passphrase, []string{"inkveil"}).Guesses; got != want {
			t.Errorf("%q takes %g guesses, and %g in the library", passphrase, got, want)
		}
	}
}

// A lower estimate than the library's only warns sooner; a higher one would keep a warning back.
func TestMadeUpPassphrasesScoreCloseToTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	word := func() string {
		return pick(frequency.FrequencyLists[pick("passwords", "english_wikipedia", "surnames")][:3000]...)
	}
	parts := []func() string{
		word, word,
		func() string { return strings.ToUpper(word()) },
		func() string { return strings.NewReplacer("a", "@", "o", "0", "e", "3", "i", "1").Replace(word()) },
		func() string { letters := []byte(word()); slices.Reverse(letters); return string(letters) },
		func() string { return strings.Repeat(word(), 2) },
		func() string { return pick("qwerfdsa", "1qazxsw2", "!QAZ", "74123", "mnopq", "8642") },
		func() string { return fmt.Sprint(random.IntN(10000)) },
		func() string {
			return fmt.Sprintf("%d%s%d%[2]s%[4]d", 1+random.IntN(28), pick("", "/", "."), 1+random.IntN(12), 1950+random.IntN(70))
		},
	}
	const tries = 150
	equal := 0
	for range tries {
		passphrase, joint := "", pick("", "", " ", "-")
		for range 1 + random.IntN(3) {
			passphrase += parts[random.IntN(len(parts))]() + joint
		}
		passphrase = passphrase[:min(len(passphrase), judgedRunes)]
		got, want := Guesses(passphrase), zxcvbn.PasswordStrength(passphrase, nil).Guesses
		if got == want {
			equal++
		} else if got > 2*want {
			t.Errorf("%q takes %g guesses, and %g in the library", passphrase, got, want)
		}
	}
	if t.Logf("%d of %d are equal", equal, tries); equal < tries*9/10 {
		t.Fail()
	}
}

func TestOtherScriptsCountByCharacter(t *testing.T) {
	for passphrase, most := range map[string]float64{"абвгдежзийклмноп": 1e3, strings.Repeat("密码", 30): 1e4, "é" + strings.Repeat("🔑", 99): 1e5} {
		if got := Guesses(passphrase); got > most {
			t.Errorf("%q takes %g guesses, want at most %g", passphrase, got, most)
		}
	}
	if got := Guesses("щавель фонарь орбита"); got < 1e15 {
		t.Errorf("three Russian words take %g guesses", got)
	}
}

func FuzzGuesses(f *testing.F) {
	f.Add("p@ss 1.2.1999 qwerty ééé\xff")
	f.Fuzz(func(t *testing.T, passphrase string) {
		if got := Guesses(passphrase); !(got >= 1 && got <= 2*math.Pow(10, judgedRunes)) {
			t.Errorf("%q takes %g guesses", passphrase, got)
		}
	})
}
