package cipher

import (
	"crypto/cipher"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

var update = flag.Bool("update", false, "rewrite the test vectors, which changes the stored format")

// A vector is one file of testdata/vectors. testdata/README.md explains the fields.
type vector struct {
	Scheme     Scheme            `json:"scheme"`
	Lang       string            `json:"lang"`
	Master     string            `json:"master"`
	Subkeys    map[string]string `json:"subkeys"`
	FirstSlots string            `json:"first_slots"`
	Codebook   string            `json:"codebook_sha256"`
	Cell       cellVector        `json:"cell"`
	Texts      []textVector      `json:"texts"`
	Fields     []fieldVector     `json:"fields"`
	Instants   []instantVector   `json:"instants"`
	Days       []fieldVector     `json:"days"`
}

// An instantVector holds seconds and nanoseconds.
type instantVector struct {
	Stored [2]int64 `json:"stored"`
	Plain  [2]int64 `json:"plain"`
}

type cellVector struct {
	Unit   string `json:"unit"`
	Nonce  uint64 `json:"nonce"`
	Stored string `json:"stored"`
}

type textVector struct {
	Name    string `json:"name"`
	Stored  string `json:"stored"`
	Plain   string `json:"plain"`
	Damaged int    `json:"damaged"`
}

type fieldVector struct {
	Stored string `json:"stored"`
	Plain  string `json:"plain"`
}

func hexUnits(u []uint16) string { return strings.Trim(fmt.Sprintf("%04X", u), "[]") }

func parseUnits(t *testing.T, s string) (u []uint16) {
	t.Helper()
	for field := range strings.FieldsSeq(s) {
		u = append(u, binary.BigEndian.Uint16(unhex(t, field)))
	}
	return u
}

// codebookDigest pins the permutation and the whole of the frozen table at once.
func codebookDigest(k *Key) string {
	var b []byte
	for symbol := range narrowSymbols {
		plain, _ := k.Decrypt(nil, []uint16{symbolUnit(symbol)})
		b = binary.BigEndian.AppendUint16(b, plain[0])
	}
	return fmt.Sprintf("%x", sha256.Sum256(b))
}

func firstSlots(k *Key) string {
	var first []uint16
	for _, symbol := range k.book.symbolAt[:8] {
		first = append(first, symbolUnit(int(symbol)))
	}
	return hexUnits(first)
}

func TestVectors(t *testing.T) {
	for _, p := range allParams() {
		t.Run(paramsName(p), func(t *testing.T) {
			path := filepath.Join("testdata", "vectors", paramsName(p)+".json")
			if *update {
				writeVector(t, path, p)
			}
			b, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			var v vector
			if err := json.Unmarshal(b, &v); err != nil {
				t.Fatal(err)
			}
			checkVector(t, v)
		})
	}
}

func checkVector(t *testing.T, v vector) {
	master, p := [32]byte(unhex(t, v.Master)), Params{v.Scheme, v.Lang}
	k, err := New(master, p)
	if err != nil {
		t.Fatal(err)
	}
	for purpose, want := range v.Subkeys {
		if got := hex.EncodeToString(subkey(master, purpose, p)); got != want {
			t.Errorf("the %s subkey is %s", purpose, got)
		}
	}
	if firstSlots(k) != v.FirstSlots || codebookDigest(k) != v.Codebook {
		t.Error("the permutation or the table has changed, so existing documents will not open")
	}
	if got := hexUnits(forgeCell(k, packCell(parseUnits(t, v.Cell.Unit)[0], v.Cell.Nonce))); got != v.Cell.Stored {
		t.Errorf("the wide cell is %s", got)
	}
	for _, c := range v.Texts {
		if got, tally := k.Decrypt(nil, parseUnits(t, c.Stored)); hexUnits(got) != c.Plain || tally.Damaged != c.Damaged {
			t.Errorf("%s: got %s, %+v", c.Name, hexUnits(got), tally)
		}
	}
	for _, c := range v.Fields {
		if got, ok := k.Unseal(c.Stored); !ok || got != c.Plain {
			t.Errorf("%s opens as %q, %v", c.Stored, got, ok)
		}
	}
	for _, c := range v.Instants {
		if got, _ := k.ShowInstant(Instant{c.Stored[0], c.Stored[1]}); got != (Instant{c.Plain[0], c.Plain[1]}) {
			t.Errorf("%v shows as %v", c.Stored, got)
		}
	}
	for _, c := range v.Days {
		stored, _ := time.Parse(time.DateOnly, c.Stored)
		if got, _ := k.ShowDay(stored); got.Format(time.DateOnly) != c.Plain {
			t.Errorf("%s shows as %v", c.Stored, got)
		}
	}
}

func writeVector(t *testing.T, path string, p Params) {
	var master [32]byte
	for i := range master {
		master[i] = byte(i)
	}
	k, err := New(master, p)
	if err != nil {
		t.Fatal(err)
	}
	const nonce = 0x123456789
	cell := forgeCell(k, packCell('漢', nonce))
	v := vector{
		Scheme: p.Scheme, Lang: p.Lang, Master: hex.EncodeToString(master[:]), Subkeys: map[string]string{},
		FirstSlots: firstSlots(k), Codebook: codebookDigest(k), Cell: cellVector{"6F22", nonce, hexUnits(cell)},
	}
	for _, purpose := range []string{"narrow", "wide", "seal", "date"} {
		v.Subkeys[purpose] = hex.EncodeToString(subkey(master, purpose, p))
	}

	w := testWriter(k, 1)
	addText := func(name string, stored []uint16, plain string) {
		v.Texts = append(v.Texts, textVector{name, hexUnits(stored), hexUnits(units(plain)), strings.Count(plain, "\uFFFD")})
	}
	addText("ascii", w.Encrypt(nil, units("Meet at 9.\n")), "Meet at 9.\n")
	addText("other scripts", w.Encrypt(nil, units("é ß я 漢😀")), "é ß я 漢😀")
	addText("clear text", w.Encrypt(units("Hi\t"), units("Hi")), "Hi\tHi")
	addText("short cells", slices.Concat(cell[:2], cell, cell[:3], units("\n"), cell[:1]), "\uFFFD漢\uFFFD\n\uFFFD")
	addText("failed check", forgeCell(k, packCell('a', nonce)|1), "\uFFFD")
	addText("cell of structure", forgeCell(k, packCell('\n', nonce)), "\uFFFD")
	addText("trail out of range", append(cell[:3:3], symbolUnit(1<<trailBits)), "\uFFFD")
	if len(k.book.owner) < narrowSymbols {
		addText("unassigned symbol", []uint16{symbolUnit(int(k.book.symbolAt[narrowSymbols-1]))}, "\uFFFD")
	}

	// Fixed nonces keep the files the same from one run to the next.
	gcm, err := cipher.NewGCM(newAES(subkey(master, "seal", p)))
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range []struct{ before, plain, after string }{
		{"", "", ""}, {"", "Café 😀", ""}, {urlStart, "https://example.com/", ""}, {"", "editor@example.com", emailEnd},
	} {
		iv := slices.Repeat([]byte{byte(i)}, gcm.NonceSize())
		token := tokenStart + tokenEncoding.EncodeToString(gcm.Seal(iv, iv, []byte(c.plain), nil)) + tokenEnd
		v.Fields = append(v.Fields, fieldVector{c.before + token + c.after, c.plain})
	}
	for _, plain := range []string{"no", "Café 😀, and a second group", "漢字"} {
		v.Fields = append(v.Fields, fieldVector{k.SealIn("", plain, AsCompact), plain})
	}
	for _, plain := range []Instant{{1772582400, 0}, {1772582400, 123456789}} {
		stored, _ := k.HideInstant("", plain)
		v.Instants = append(v.Instants, instantVector{[2]int64{stored.Seconds, stored.Nanos}, [2]int64{plain.Seconds, plain.Nanos}})
	}
	day, _ := k.HideDay("", time.Date(2026, 3, 4, 0, 0, 0, 0, time.UTC))
	v.Days = []fieldVector{{day.Format(time.DateOnly), "2026-03-04"}}

	b, err := json.MarshalIndent(v, "", "  ")
	if err == nil {
		err = os.WriteFile(path, append(b, '\n'), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTablesFillTheAlphabet(t *testing.T) {
	for _, lang := range Languages() {
		l := layoutFor(Params{Fresh, lang})
		if len(l.owner) != narrowSymbols {
			t.Errorf("%s has %d slots", lang, len(l.owner))
		}
		for _, u := range l.units {
			if IsStructure(u) || isPrivateUse(u) || u == replacement {
				t.Errorf("%s has a block for U+%04X", lang, u)
			}
		}
		for u := range uint16(0x100) {
			if _, ok := l.char(u); !ok && (0x20 <= u && u < 0x7F || u >= 0xA0) {
				t.Errorf("%s lacks U+%04X", lang, u)
			}
		}
	}
}
