package cipher

import (
	"net/mail"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var spellings = []Spelling{AsText, AsURL, AsEmail, AsCompact}

func TestSealRoundTrips(t *testing.T) {
	k, other := testKey(t, Default, 1), testKey(t, Default, 2)
	for _, plain := range []string{"", "a", "https://example.com/?q=1&r=2", "漢字 😀\n\x00", "\xed\xa0\x80 is a lone surrogate", strings.Repeat("long ", 5000)} {
		for _, f := range spellings {
			sealed := k.Seal(plain, f)
			if got, ok := k.Unseal(sealed); !ok || got != plain {
				t.Errorf("%.20q comes back as %.20q, %v", plain, got, ok)
			}
			if _, ok := other.Unseal(sealed); ok {
				t.Error("another key opens it")
			}
			if sealed == k.Seal(plain, f) {
				t.Error("sealing twice gives the same field")
			}
		}
	}
}

func TestSealingInAContext(t *testing.T) {
	k, seen := testKey(t, Default, 1), map[string]bool{}
	for _, c := range [][2]string{{"", "ab"}, {"a", "b"}, {"a", "c"}, {"b", "b"}} {
		for _, f := range []Spelling{AsText, AsCompact} {
			token := k.SealIn(c[0], c[1], f)
			if got, _ := k.Unseal(token); got != c[1] || token != k.SealIn(c[0], c[1], f) {
				t.Errorf("%q is not stable, or opens as %q", c, got)
			}
			// The nonce is at the start of the token.
			if start := token[:20]; seen[start] {
				t.Errorf("%q repeats a nonce", c)
			} else {
				seen[start] = true
			}
		}
	}
}

func TestSpellingsPassValidation(t *testing.T) {
	k := testKey(t, Default, 1)
	if token := k.Seal("x", AsText); !regexp.MustCompile(`^inkveil1[a-z2-7]+0$`).MatchString(token) {
		t.Errorf("token %q", token)
	}
	if u, err := url.Parse(k.Seal("x", AsURL)); err != nil || u.Host != "sealed.invalid" {
		t.Errorf("address %v, %v", u, err)
	}
	if _, err := mail.ParseAddress(k.Seal("x", AsEmail)); err != nil {
		t.Error(err)
	}
}

func TestChangedFieldsDoNotOpen(t *testing.T) {
	k := testKey(t, Default, 1)
	token := k.Seal("secret", AsText)
	bad := []string{"", token + " ", " " + token, token + token, urlStart + token + emailEnd}
	for i := range len(token) {
		bad = append(bad, token[:i], token[:i]+token[i+1:])
		for _, digit := range tokenDigits {
			bad = append(bad, token[:i]+string(digit)+token[i+1:], token[:i]+string(digit)+token[i:])
		}
	}
	for _, s := range bad {
		if got, ok := k.Unseal(s); s != token && (ok || got != "") {
			t.Errorf("%q opens as %q", s, got)
		}
	}
}

func TestUnsealAll(t *testing.T) {
	k := testKey(t, Default, 1)
	foreign, inner := testKey(t, Default, 2).Seal("theirs", AsURL), k.Seal("inner", AsText)
	s := "[link](" + k.Seal("https://example.com/", AsURL) + ") inkveil1" + k.Seal("a", AsText) + k.Seal("b", AsText) + "0z " +
		foreign + " mailto:" + k.Seal("me@example.com", AsEmail) + " " + k.Seal(inner, AsText) + " inkveil1abc0"
	want := "[link](https://example.com/) inkveil1ab0z " + foreign + " mailto:me@example.com " + inner + " inkveil1abc0"
	if got, n := k.UnsealAll(s); got != want || n != 5 {
		t.Errorf("opened %d:\n got %s\nwant %s", n, got, want)
	}
	tokens := k.findFields(s)
	i := slices.IndexFunc(tokens, func(f field) bool { return !f.opened })
	if len(tokens) != 6 || i != 3 || s[tokens[i].start:tokens[i].end] != foreign {
		t.Errorf("tokens: %+v", tokens)
	}
}

func FuzzUnsealAll(f *testing.F) {
	k := testKey(f, Default, 1)
	for _, spelling := range spellings {
		f.Add("see inkveil1" + k.Seal("text", spelling) + emailEnd)
	}
	f.Fuzz(func(t *testing.T, s string) {
		end := 0
		for _, token := range k.findFields(s) {
			if token.start < end || token.end <= token.start {
				t.Fatalf("%+v is out of order", token)
			}
			if got, ok := k.Unseal(s[token.start:token.end]); ok != token.opened || got != token.text {
				t.Fatalf("%+v opens differently on its own", token)
			}
			end = token.end
		}
		before, n := k.UnsealAll(s)
		if got, m := k.UnsealAll(s + " " + k.Seal(s, AsURL)); got != before+" "+s || m != n+1 {
			t.Fatalf("a field after %q opens as %q", s, got)
		}
	})
}
