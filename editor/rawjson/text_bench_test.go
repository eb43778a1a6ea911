package rawjson

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestTheWordAtATimeScanAgreesWithTheTable(t *testing.T) {
	for _, filler := range []string{" ", "!", "#", "[", "]", "\x7f", "\x80", "\xa2", "\xdc", "\xff"} {
		for c := range 256 {
			for at := range 19 {
				s, want := []byte(strings.Repeat(filler, 19)), 19
				if s[at] = byte(c); needsEscape[c] {
					want = at
				}
				if got := unescapedLen(string(s)); got != want {
					t.Fatalf("%q: %d, want %d", s, got, want)
				}
			}
		}
	}
}

func TestUnitsAgreeWithText(t *testing.T) {
	pieces := []string{"a", "é", "字", "😀", `\n`, `\\`, `\"`, `\ud83d`, `\ude00`, `\u00e9`, "\xed\xa0\xbd", "\xe5\xad", "\x97", "\xe0\x80\x80"}
	random := rand.New(rand.NewPCG(2, 2))
	for range 5000 {
		literal := `"`
		for range random.IntN(8) {
			literal += pieces[random.IntN(len(pieces))]
		}
		v, err := Parse(literal + `"`)
		if err != nil || !slices.Equal(v.Units(), ToUnits(v.Text())) || !slices.Equal(NewText(v.Text()).Units(), v.Units()) {
			t.Fatalf("%q: %x, %v", literal, v.Units(), err)
		}
	}
}

func BenchmarkText(b *testing.B) {
	for name, line := range map[string]string{"plain": "an ordinary line. ", "ciphertext": "㐀字ꀀ가䷿鿿"} {
		text := strings.Repeat(strings.Repeat(line, 30)+"\n", 500)
		value, units := NewText(text), ToUnits(text)
		for step, work := range map[string]func(){
			"Parse":    func() { _, _ = Parse(value.raw) },
			"Units":    func() { value.Units() },
			"NewText":  func() { NewText(text) },
			"NewUnits": func() { NewUnits(units) },
		} {
			b.Run(step+"/"+name, func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					work()
				}
			})
		}
	}
}
