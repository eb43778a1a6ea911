package keystore

import (
	"strings"
	"testing"
)

func TestNormalise(t *testing.T) {
	for typed, want := range map[string]string{
		"Capitals Stay":                  "Capitals Stay",
		"cafe\u0301":                     "café",
		"cafe\u200b\u0301":               "café",
		"ｆｕｌｌ　ｗｉｄｔｈ｀１":                   "full width'1",
		"\ufeff two\u00a0\t spaces \r\n": "two spaces",
		"it’s it´s it`s ‚it‘":            "it's it's it's 'it'",
		"“a” „b“ «c» 5″":                 `"a" "b" "c" 5"`,
		"a–b — c--d −1 e\u2011f":         "a-b - c-d -1 e-f",
		"wait… ﬁne":                      "wait... fine",
		"❤\ufe0f soft\u00adly":           "❤ softly",
	} {
		if got, err := normalise(typed); got != want {
			t.Errorf("%q became %q, %v; want %q", typed, got, err, want)
		}
	}
	for _, typed := range []string{"", " \u200b\n", "caf\xe9", strings.Repeat("x", MaxPassphrase+1)} {
		if got, err := normalise(typed); err == nil {
			t.Errorf("%q became %q", typed, got)
		}
	}
}

func TestReadPassphrase(t *testing.T) {
	for _, file := range []string{"a é", "a é\r\n", "\n \na é\na é\n", "\ufeffa é\n", "\xff\xfea\x00 \x00\xe9\x00\r\x00\n\x00"} {
		if got, err := ReadPassphrase(strings.NewReader(file)); got != "a é" || err != nil {
			t.Errorf("%q gave %q, %v", file, got, err)
		}
	}
	for _, file := range []string{"", "\n\n", "a \xe9\n", "a\x00 \x00b\x00", strings.Repeat("x", 1<<20)} {
		if got, err := ReadPassphrase(strings.NewReader(file)); err == nil {
			t.Errorf("%.20q gave %q", file, got)
		}
	}
}

func TestWeakPassphrase(t *testing.T) {
	for passphrase, want := range map[string]bool{
		"":            true,
		"password123": true,
		"ｐａｓｓｗｏｒｄ１２３４５６": true,
		"Inkveil2026!":            true,
		"qwertyuiopasdfgh":        true,
		"blue house":              true,
		strings.Repeat("ab", 500): true,
		strongPassphrase:          false,
		"щавель фонарь орбита мозаика игла": false,
	} {
		if warning, weak := WeakPassphrase(passphrase); weak != want || weak != (warning != "") {
			t.Errorf("%.30q: weak is %v, with %q", passphrase, weak, warning)
		}
	}
}

// The normal form, which is what the age tool needs, must work in Inkveil too.
func FuzzNormaliseTwice(f *testing.F) {
	f.Add("“cafe\u200b\u0301” —- ｀ ¨")
	f.Fuzz(func(t *testing.T, typed string) {
		once, err := normalise(typed)
		if err != nil || len(once) > MaxPassphrase {
			return
		}
		if twice, err := normalise(once); twice != once {
			t.Errorf("%+q became %+q and then %+q, %v", typed, once, twice, err)
		}
	})
}
