package lengths

import (
	"slices"
	"testing"
	"unicode/utf8"
)

func TestUnitsAndBytes(t *testing.T) {
	for framing, want := range map[Framing]string{{":", false}: "3:é😀0:", {"\n", true}: "6\né😀0\n"} {
		if got := framing.Join("é😀", ""); got != want {
			t.Errorf("%q, want %q", got, want)
		}
		for _, broken := range []string{"ok", want[:4], "9" + want} {
			if packets, ok := framing.Split(broken); ok {
				t.Errorf("%q was read as %q", broken, packets)
			}
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add("2:403:é😀", false)
	f.Fuzz(func(t *testing.T, body string, inBytes bool) {
		framing := Framing{":", inBytes}
		packets, ok := framing.Split(body)
		if again, _ := framing.Split(framing.Join(packets...)); ok && utf8.ValidString(body) && !slices.Equal(again, packets) {
			t.Fatalf("%q comes back as %q", packets, again)
		}
	})
}
