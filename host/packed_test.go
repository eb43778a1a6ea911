package host

import (
	"strings"
	"testing"
	"unicode/utf8"

	"inkveil/editor/rawjson"
)

var longRun = strings.Repeat("机密", minPackedBytes)

func TestPackingHasItsStatedFormat(t *testing.T) {
	packed, ok := pack("a~é😀\"" + longRun)
	if want := `a~fgDpAA~😀"~OmfGWzpnxls6`; !ok || !strings.HasPrefix(packed, want) || !strings.HasSuffix(packed, "~") {
		t.Errorf("packed as %.40q, not %q", packed, want)
	}
	for _, body := range []string{"", "机密文件", strings.Repeat("plain ", minPackedBytes), strings.Repeat("тайна ", minPackedBytes)} {
		if got, ok := pack(body); ok || got != body {
			t.Errorf("packed %.20q, which gains nothing", body)
		}
	}
	for _, damaged := range []string{"~", "a~Omc", "~O~", "~Omc*~", "~OmfG~", "~Pdg~"} {
		if _, err := unpack(damaged); err == nil {
			t.Errorf("unpacked %q", damaged)
		}
	}
}

func FuzzPacking(f *testing.F) {
	for _, seed := range []string{"", "~", "~~a~", "~Omc~", "\ufeff\ufffd\uffff\ue000é", "😀\x00\n", rawjson.FromUnits([]uint16{0xD83D, '机', 0xDE00}), "\xff\xe6\x9c"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if body, err := unpack(text); err == nil && utf8.ValidString(text) && !utf8.ValidString(body) {
			t.Errorf("%q unpacks to what is not text", text)
		}
		for _, body := range []string{text + longRun, longRun + text} {
			if packed, ok := pack(body); ok {
				if got, err := unpack(packed); err != nil || got != body || len(packed) >= len(body) {
					t.Errorf("%q does not come back: %v", text, err)
				}
			}
		}
	})
}

func TestBodiesArePackedOnlyForAPageThatAsks(t *testing.T) {
	m := newMachine(t)
	m.run("", "key", "new", firstDoc)
	host := m.startHost()
	if opened := host.call("open", members{"address": firstDoc}); opened.Get("unpacks").String() != "true" {
		t.Fatalf("the host does not offer it: %s", opened)
	}
	load := loadOf(firstDoc, m.run(longRun, "encrypt", firstDoc))
	plain := host.call("traffic", load)
	if plain.Get("packed") != nil || !strings.Contains(plain.Get("body").Text(), longRun) {
		t.Fatalf("an older page got %.200s", plain)
	}

	host.call("open", members{"address": firstDoc})
	load["body"], load["packed"] = pack(load["body"].(string))
	load["abilities"] = []string{"packed"}
	packed := host.call("traffic", load)
	if body, err := unpack(packed.Get("body").Text()); err != nil || packed.Get("packed") == nil || body != plain.Get("body").Text() {
		t.Errorf("a page that packs got %.200s: %v", packed, err)
	}
	load["body"] = "~"
	if answer := host.call("traffic", load); errorCode(answer) != codeBadRequest {
		t.Errorf("a damaged body got %.200s", answer)
	}
}
