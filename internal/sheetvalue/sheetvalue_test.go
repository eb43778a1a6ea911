package sheetvalue

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

func testKey(t testing.TB, seed byte) *cipher.Key {
	t.Helper()
	key, err := cipher.New([32]byte{seed}, cipher.Default)
	if err != nil {
		t.Fatal(err)
	}
	return key
}

func text(s string) Value { return Value{Kind: Text, Text: s} }

func TestShortValuesComeBackAndLookAlike(t *testing.T) {
	key, other := testKey(t, 1), testKey(t, 2)
	for _, v := range []Value{
		text(""), text("7"), text("=A1*2"), text("fourteen units"), text("漢字😀\n\x01\x00"), text("\xed\xa0\x80 alone"),
		{Kind: Text, Text: "007", Quoted: true}, {Kind: Boolean}, {Kind: Boolean, Bool: true},
		{Kind: Number}, {Kind: Number, Number: math.Copysign(0, -1)}, {Kind: Number, Number: 0.1}, {Kind: Number, Number: -math.MaxFloat64},
		{Kind: Number, Number: math.SmallestNonzeroFloat64}, {Kind: Date, Number: 46377}, {Kind: Time, Number: 0.5}, {Kind: DateTime, Number: 46377.25},
	} {
		token, err := Seal(key, "context", v)
		if got, ok := Open(key, token); err != nil || !ok || got != v || math.Signbit(got.Number) != math.Signbit(v.Number) {
			t.Errorf("%+v comes back as %+v, %v, %v", v, got, ok, err)
		}
		if n := rawjson.CountUnits(token); n != 34 {
			t.Errorf("%+v has a token of %d units", v, n)
		}
		if _, ok := Open(other, token); ok {
			t.Errorf("another key opens %+v", v)
		}
	}
}

func TestATokenOutgrowsItsTextAndFitsACell(t *testing.T) {
	key := testKey(t, 1)
	for _, n := range []int{15, 34, 1000, MaxText} {
		for _, letter := range []string{"a", "漢"} {
			v := text(strings.Repeat(letter, n))
			token, _ := Seal(key, "", v)
			if got, _ := Open(key, token); got != v {
				t.Errorf("%d of %s do not come back", n, letter)
			}
			if units := rawjson.CountUnits(token); units <= n || units > CellUnits {
				t.Errorf("%d of %s give %d units", n, letter, units)
			}
		}
	}
	if _, err := Seal(key, "", text(strings.Repeat("a", MaxText+1))); !errors.Is(err, ErrTooLong) {
		t.Errorf("one more gives %v", err)
	}
}

func TestWhatIsNoValue(t *testing.T) {
	key := testKey(t, 1)
	for _, v := range []Value{{}, {Kind: Number, Number: math.NaN()}, {Kind: Date, Number: math.Inf(1)}} {
		if _, err := Seal(key, "", v); err == nil {
			t.Errorf("%+v is sealed", v)
		}
	}
	token, _ := Seal(key, "", text("a"))
	for _, s := range []string{"", "7", token + " ", key.Seal("ÿs\x00a\x01", cipher.AsCompact), key.Seal("n12345678\x01", cipher.AsText)} {
		if v, ok := Open(key, s); ok {
			t.Errorf("%q opens as %+v", s, v)
		}
	}
}

// The vectors are under the default scheme, a master key of 0x01 and 31 zeros, and the context "vector".
func TestVectors(t *testing.T) {
	var vectors []struct {
		Kind, Text, Token string
		Number            float64
		Bool              bool
	}
	file, err := os.ReadFile("testdata/vectors.json")
	if err := errors.Join(err, json.Unmarshal(file, &vectors)); err != nil || len(vectors) == 0 {
		t.Fatal(err)
	}
	key := testKey(t, 1)
	for _, v := range vectors {
		want := Value{Kind: Kind(v.Kind[0]), Text: v.Text, Number: v.Number, Bool: v.Bool}
		if got, _ := Open(key, v.Token); got != want {
			t.Errorf("%+v opens as %+v", want, got)
		}
		if token, _ := Seal(key, "vector", want); token != v.Token {
			t.Errorf("%+v is sealed as %s", want, token)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"\xffs\x00a\x01\x00", "\xffb\x01\x01", "\xffn\x7f\xf8\x00\x00\x00\x00\x00\x00\x01", "\xff\x01"} {
		f.Add(seed)
	}
	key := testKey(f, 1)
	f.Fuzz(func(t *testing.T, inner string) {
		v, ok := Parse(inner)
		if !ok || len(inner) > MaxText {
			return
		}
		token, err := Seal(key, "", v)
		if got, _ := Open(key, token); err != nil || got != v {
			t.Errorf("%+v comes back as %+v, %v", v, got, err)
		}
	})
}
