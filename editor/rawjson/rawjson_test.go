package rawjson

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestRewriteKeepsTheRest(t *testing.T) {
	const source = `{"z":12345678901234567890123,"lone":"\ud83d x \uDE00","a":[1.0,-0,1E+2,null,true],"s":"old"}`
	v, err := Parse(source)
	if err != nil {
		t.Fatal(err)
	}
	v.Set("s", NewUnits([]uint16{'"', 0xD83D, '\n', 0xD83D, 0xDE00, 0x1C}))
	want := strings.Replace(source, `"old"`, `"\"\ud83d\n😀\u001c"`, 1)
	if got := v.String(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got, want := v.Get("lone").Units(), []uint16{0xD83D, ' ', 'x', ' ', 0xDE00}; !slices.Equal(got, want) {
		t.Errorf("lone surrogates read as %x", got)
	}
}

func TestAnyUnitsSurvive(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	ranges := [][2]int{{0, 0x80}, {0x80, 0x900}, {0xD7F0, 0xE010}, {0xFFF0, 0x10000}}
	for range 5000 {
		units := make([]uint16, random.IntN(8))
		for i := range units {
			r := ranges[random.IntN(len(ranges))]
			units[i] = uint16(r[0] + random.IntN(r[1]-r[0]))
		}
		literal := NewUnits(units).String()
		parsed, err := Parse(literal)
		if err != nil || !utf8.ValidString(literal) || !slices.Equal(parsed.Units(), units) {
			t.Fatalf("%x became %s: %v", units, literal, err)
		}
		if text := FromUnits(units); NewText(text).String() != literal || CountUnits(text) != len(units) {
			t.Fatalf("%x differs by way of WTF-8", units)
		}
	}
}

func TestCutUnits(t *testing.T) {
	for n, want := range []string{"", "a", "aé", "", "aé😀", "aé😀字", ""} {
		head, _, ok := CutUnits("aé😀字", n)
		if wantOK := n != 3 && n != 6; ok != wantOK || ok && head != want {
			t.Errorf("after %d units: %q, %v", n, head, ok)
		}
	}
}

func TestLimits(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	if _, err := Parse(nested(MaxDepth)); err != nil {
		t.Error(err)
	}
	if _, err := Parse(nested(1 << 20)); !errors.Is(err, ErrLimit) {
		t.Errorf("deep nesting: %v", err)
	}
	p := parser{source: "[0,0,0]", count: MaxValues - 3}
	if _, err := p.value(0); !errors.Is(err, ErrLimit) {
		t.Errorf("many values: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{`{"a":[1,2.5e3,"\u00e9\ud83d"],"a":null}`, ` [ true , false ] `, `[1,]`, `{"a":1,}`, `01`, `"\u+123"`, `"a`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		v, err := Parse(source)
		if errors.Is(err, ErrLimit) {
			return
		}
		if valid := json.Valid([]byte(source)); valid != (err == nil) {
			t.Fatalf("encoding/json says valid=%v, Parse says %v", valid, err)
		}
		var before, after any
		if err != nil || !utf8.ValidString(source) || json.Unmarshal([]byte(source), &before) != nil {
			return
		}
		if err := json.Unmarshal(v.Append(nil), &after); err != nil || !reflect.DeepEqual(before, after) {
			t.Fatalf("became %s: %v", v, err)
		}
	})
}
