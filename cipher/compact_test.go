package cipher

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

func TestShortTextsLookAlike(t *testing.T) {
	k := testKey(t, Default, 1)
	for _, text := range []string{"", "no", "yes", "sixteen letters.", "八個漢字八個漢字"} {
		if n := len(units(k.Seal(text, AsCompact))); n != 26 {
			t.Errorf("%q takes %d units", text, n)
		}
	}
}

func TestCompactTokensFitTheirCaps(t *testing.T) {
	k, random := testKey(t, Default, 1), rand.New(rand.NewPCG(3, 4))
	alphabets := [][]rune{[]rune("ab \x00\x01\x02"), []rune("яé"), []rune("漢卐"), []rune("aя漢😀")}
	for i := range 3000 {
		alphabet, runes := alphabets[i%len(alphabets)], make([]rune, random.IntN(300))
		for at := range runes {
			runes[at] = alphabet[random.IntN(len(alphabet))]
		}
		text, limit := string(runes), 26+random.IntN(250)
		kept := CompactPrefix(text, limit)
		token := k.Seal(kept, AsCompact)
		if got, ok := k.Unseal(token); !ok || got != kept || !strings.HasPrefix(text, kept) || !utf8.ValidString(kept) {
			t.Fatalf("%q comes back as %q", kept, got)
		}
		if len(units(token)) > limit || strings.ContainsRune(token, barredSymbol) || !norm.NFKC.IsNormalString(token) {
			t.Fatalf("%q is no token for a cap of %d", token, limit)
		}
		if _, next := utf8.DecodeRuneInString(text[len(kept):]); next > 0 && len(units(k.Seal(text[:len(kept)+next], AsCompact))) <= limit {
			t.Fatalf("more than %q fits %d units", kept, limit)
		}
	}
}

func TestATabTitleAndAnyEmojiFit(t *testing.T) {
	if title := strings.Repeat("x", 50); CompactPrefix(title, 50) != title {
		t.Error("50 letters do not fit 50 units")
	}
	const longest = "👩🏽‍❤️‍💋‍👨🏿"
	if n := len(testKey(t, Default, 1).Seal(longest, AsCompact)); n > 100 {
		t.Errorf("an emoji takes %d bytes", n)
	}
}

func TestChangedCompactTokensDoNotOpen(t *testing.T) {
	k := testKey(t, Default, 1)
	token := []rune(k.Seal("secret", AsCompact))
	for i := range token {
		head, tail := string(token[:i]), string(token[i+1:])
		for _, s := range []string{head, head + tail, head + string(token[i]+1) + tail, head + "卐" + tail, head + "一" + string(token[i:])} {
			if got, ok := k.Unseal(s); ok {
				t.Errorf("%q opens as %q", s, got)
			}
		}
	}
}
