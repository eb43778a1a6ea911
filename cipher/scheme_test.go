package cipher

import (
	"strings"
	"testing"
)

func TestSchemesAreDescribed(t *testing.T) {
	if len(Schemes()) != len(designs) {
		t.Fatal("Schemes and designs disagree")
	}
	for _, s := range Schemes() {
		if got, err := ParseScheme(" " + strings.ToUpper(string(s))); got != s || err != nil {
			t.Errorf("ParseScheme(%s) = %q, %v", s, got, err)
		}
		if (s.Weakness() == "") != (s == Sealed) {
			t.Errorf("%s has the weakness %q", s, s.Weakness())
		}
	}
	if _, err := ParseScheme("rot13"); err == nil || !strings.Contains(err.Error(), "fresh, sealed") {
		t.Errorf("an unknown scheme gives %v", err)
	}
}

func TestBadParamsGetANextStep(t *testing.T) {
	for p, hint := range map[Params]string{
		{}:             "choose one of",
		{Fresh, ""}:    "en, de, fr, ru",
		{Fresh, "zh"}:  "sealed",
		{Fresh, "../"}: "no table",
		{Sealed, "en"}: "leave it out",
	} {
		if _, err := New([32]byte{}, p); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("New(%v) gives %v, want a mention of %q", p, err, hint)
		}
	}
}

// Under blocks and greedy the layouts are the same, and so they are under
// weighted and fresh. The keys must differ all the same.
func TestOneSecretMakesUnrelatedKeysUnderEachScheme(t *testing.T) {
	seen := make(map[[8]uint16]Params)
	for _, p := range allParams() {
		k := testKey(t, p, 1)
		if other, ok := seen[[8]uint16(k.book.symbolAt)]; ok {
			t.Errorf("%v and %v share a permutation", p, other)
		}
		seen[[8]uint16(k.book.symbolAt)] = p
	}
}

// Fresh has the same alphabets.
func TestOrdinaryTextIsWithinTheAlphabet(t *testing.T) {
	const common = "Ça coûte 5 € — “naïve” ‘quotes’… • ½ © ™ → ✅ ❤️ 👍🏽 👩‍💻 🇫🇷 🥳\u00A0"
	for lang, name := range map[string]string{"en": "technical.txt", "de": "de.txt", "fr": "fr.txt", "ru": "ru.txt"} {
		plain := append(sample(t, name), units(common)...)
		if stored := testKey(t, Params{Weighted, lang}, 1).NewWriter(nil).Encrypt(nil, plain); len(stored) != len(plain) {
			t.Errorf("%s: %d wide cells", lang, (len(stored)-len(plain))/3)
		}
	}
}
