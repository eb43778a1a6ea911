package cipher

import (
	"encoding/hex"
	"strconv"
	"testing"
)

func unhex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// The nine FF1 samples that NIST publishes for SP 800-38G.
func TestFF1MatchesNISTSamples(t *testing.T) {
	key := unhex(t, "2B7E151628AED2A6ABF7158809CF4F3CEF4359D8D580AA4F7F036D6F04FC6A94")
	inputs := []struct {
		radix        int
		tweak, plain string
	}{
		{10, "", "0123456789"},
		{10, "39383736353433323130", "0123456789"},
		{36, "3737373770717273373737", "0123456789abcdefghi"},
	}
	for i, want := range []string{
		"2433477484", "6124200773", "a9tv40mll9kdu509eum", // AES-128
		"2830668132", "2496655549", "xbj3kv35jrawxv32ysr", // AES-192
		"6657667009", "1001623463", "xs8a0azh2avyalyzuwd", // AES-256
	} {
		in := inputs[i%3]
		parse := func(s string) halves {
			a, errA := strconv.ParseUint(s[:len(s)/2], in.radix, 64)
			b, errB := strconv.ParseUint(s[len(s)/2:], in.radix, 64)
			if errA != nil || errB != nil {
				t.Fatal(errA, errB)
			}
			return halves{a, b}
		}
		f := newFF1(key[:16+i/3*8], unhex(t, in.tweak), uint64(in.radix), len(in.plain))
		batch := ff1Batch{n: 1}
		batch.messages[0] = parse(in.plain)
		if f.encrypt(&batch); batch.messages[0] != parse(want) {
			t.Errorf("sample %d encrypts to %v, want %v", i+1, batch.messages[0], parse(want))
		}
		if f.decrypt(&batch); batch.messages[0] != parse(in.plain) {
			t.Errorf("sample %d does not decrypt", i+1)
		}
	}
}

// NIST has no sample in radix 2, where reduce masks in place of dividing.
func TestFF1MaskEqualsRemainder(t *testing.T) {
	f := newCellCipher(make([]byte, 32))
	mac := [16]byte(unhex(t, "f1e2d3c4b5a69788ffffffffffffffff"))
	for _, modulus := range f.modulus {
		if got, want := f.reduce(&mac, modulus), 0xf1e2d3c4b5a69788%modulus; got != want {
			t.Errorf("mod %d: got %d, want %d", modulus, got, want)
		}
	}
}
