package language

import (
	"math"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"inkveil/cipher"
)

func load(t *testing.T, lang string) *Model {
	t.Helper()
	m, err := Load(lang)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryLanguageOfTheCipherHasAModelThatKnowsItsProse(t *testing.T) {
	samples := map[string]string{"en": "technical.txt", "de": "de.txt", "fr": "fr.txt", "ru": "ru.txt"}
	for _, lang := range cipher.Languages() {
		m := load(t, lang)
		for start := 0; start < len(m.Next); start += m.Len() {
			total := 0.0
			for _, p := range m.Next[start : start+m.Len()] {
				if total += p; p <= 0 {
					t.Fatalf("%s: a run is impossible", lang)
				}
			}
			if math.Abs(total-1) > 1e-9 {
				t.Fatalf("%s: the chances after context %d add up to %v", lang, start/m.Len(), total)
			}
		}
		for written, name := range samples {
			sample, err := os.ReadFile("../../cipher/testdata/" + name)
			if err != nil {
				t.Fatal(err)
			}
			fit := m.Fit(utf16.Encode([]rune(string(sample))))
			if (fit > Familiar) != (written == lang) {
				t.Errorf("the %s model fits %s prose by %.2f", lang, written, fit)
			}
		}
	}
}

func TestClasses(t *testing.T) {
	for _, test := range []struct{ lang, text, want string }{
		{"en", "Café 42—“Ok”?\nя", "cafe_00,'ok'._'"},
		{"de", "Größe\u00A0É", "größe_e"},
		{"fr", "Été où", "été_ou"},
		{"ru", "Ёжик й; x", "ежик_й,_'"},
	} {
		a, err := NewAlphabet(test.lang)
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Map(func(r rune) rune { return a.Spell(a.Class(uint16(r))) }, test.text)
		if got != test.want {
			t.Errorf("%s: %q is spelled %q, want %q", test.lang, test.text, got, test.want)
		}
	}
	if _, err := Load("xx"); err == nil {
		t.Error("an unknown language was loaded")
	}
}

func TestUnwrap(t *testing.T) {
	got := Unwrap("One  line\nwrapped.\n\n\nTwo.\n   Indented.\n")
	if want := "One line wrapped.\nTwo.\nIndented."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
