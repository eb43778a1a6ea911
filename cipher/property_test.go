package cipher

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
)

var mixedUnits = units("The quick brown fox, 0123 *#- é€ Жук 漢字 한글 힣 שלום 😀\n\t\uE000\uFFFD")

func randomText(random *generator, n int) []uint16 {
	plain := make([]uint16, n)
	for i := range plain {
		plain[i] = mixedUnits[random.IntN(len(mixedUnits))]
	}
	return plain
}

// cellOffsets returns where each cell starts, and then the end.
func cellOffsets(stored []uint16) []int {
	offsets := []int{0}
	for at := 0; at < len(stored); {
		at += CellLen(stored[at:])
		offsets = append(offsets, at)
	}
	return offsets
}

func levenshtein(a, b []uint16) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			cost := diagonal
			if a[i] != b[j] {
				cost++
			}
			diagonal, row[j+1] = row[j+1], min(cost, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// The paper's first definition: an edit of the plaintext needs an edit of the
// ciphertext that is at most c times as large. Encryption is random here, so the
// claim is that such a ciphertext exists, and that splicing finds it.
func TestLocallyEncodable(t *testing.T) {
	for _, s := range Schemes() {
		k, random := testKey(t, english(s), 1), testRandom(1)
		w := testWriter(k, 1)
		for range 300 {
			plain := randomText(random, 1+random.IntN(30))
			stored := w.Encrypt(nil, plain)
			from := random.IntN(len(plain))
			to := from + random.IntN(min(4, len(plain)-from+1))
			var inserted []uint16
			if random.IntN(2) == 0 {
				inserted, to = randomText(random, 1+random.IntN(4)), from
			}
			offsets := cellOffsets(stored)
			newPlain := slices.Concat(plain[:from], inserted, plain[to:])
			newStored := slices.Concat(stored[:offsets[from]], w.Encrypt(nil, inserted), stored[offsets[to]:])

			if got, _ := k.Decrypt(nil, newStored); !slices.Equal(got, newPlain) {
				t.Fatalf("%s: the edited ciphertext reads %q, want %q", s, text(got), text(newPlain))
			}
			c := CellUnits
			if len(stored) == len(plain) && len(newStored) == len(newPlain) {
				c = 1
			}
			if got, limit := levenshtein(stored, newStored), c*levenshtein(plain, newPlain); got > limit {
				t.Fatalf("%s: the ciphertext moved by %d, more than %d", s, got, limit)
			}
		}
	}
}

// The paper's second definition: encrypting a text is encrypting its pieces. With
// the same random draws, the two agree unit for unit.
func TestPositionIndependent(t *testing.T) {
	for _, s := range Schemes() {
		k, random := testKey(t, english(s), 1), testRandom(2)
		whole, piecewise := testWriter(k, 1), testWriter(k, 1)
		for range 50 {
			plain := randomText(random, random.IntN(200))
			var pieces []uint16
			for rest := plain; len(rest) > 0; {
				n := min(len(rest), 1+random.IntN(5))
				pieces, rest = piecewise.Encrypt(pieces, rest[:n]), rest[n:]
			}
			if !slices.Equal(pieces, whole.Encrypt(nil, plain)) {
				t.Fatalf("%s: the pieces differ from the whole", s)
			}
			offsets := cellOffsets(pieces)
			var moved, want []uint16
			for _, i := range random.Perm(len(plain)) {
				moved, want = append(moved, pieces[offsets[i]:offsets[i+1]]...), append(want, plain[i])
			}
			if got, _ := k.Decrypt(nil, moved); !slices.Equal(got, want) {
				t.Fatalf("%s: shuffled cells read %q, want %q", s, text(got), text(want))
			}
		}
	}
}

func TestClearTextPassesAndIsCounted(t *testing.T) {
	k := testKey(t, Default, 1)
	stored := k.NewWriter(nil).Encrypt(units("Hi, *#-\uE000\n"), units("a*Ж"))
	got, tally := k.Decrypt(units(">"), stored)
	if text(got) != ">Hi, *#-\uE000\na*Ж" || tally != (Tally{Narrow: 2, Wide: 1, Clear: 4}) {
		t.Errorf("got %q, %+v", text(got), tally)
	}
	if tally.Add(Tally{1, 2, 3, 4}); tally != (Tally{3, 3, 3, 8}) {
		t.Errorf("Add gives %+v", tally)
	}
}

func TestKeyIsSafeToShare(t *testing.T) {
	k, plain := testKey(t, Default, 1), randomText(testRandom(1), 5000)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if got, _ := k.Decrypt(nil, k.NewWriter(nil).Encrypt(nil, plain)); !slices.Equal(got, plain) {
				t.Error("the text changed")
			}
		})
	}
	group.Wait()
}

func TestPrintingAKeyShowsNoSecret(t *testing.T) {
	if got := fmt.Sprintf("%v %+v", testKey(t, Default, 1), testKey(t, Default, 2)); strings.ContainsAny(got, "0123456789") {
		t.Errorf("a key prints as %.80s", got)
	}
}

func FuzzDecrypt(f *testing.F) {
	keys := []*Key{testKey(f, Default, 1).ReservingPrivateUse(), testKey(f, english(Sealed), 1), testKey(f, english(Greedy), 1)}
	for _, k := range keys {
		stored := text(testWriter(k, 1).Encrypt(nil, mixedUnits))
		f.Add(stored)
		f.Add(stored[7:] + "clear" + stored[:40])
	}
	f.Fuzz(func(t *testing.T, s string) {
		stored := units(s)
		offsets := cellOffsets(stored)
		LooksEncrypted(stored)
		for _, k := range keys {
			k.Judge(stored)
			plain, _ := k.Decrypt(nil, stored)
			if len(plain) != len(offsets)-1 {
				t.Fatalf("%d units for %d cells", len(plain), len(offsets)-1)
			}
			for i, u := range plain {
				cell := stored[offsets[i]:offsets[i+1]]
				if alone, _ := k.Decrypt(nil, cell); alone[0] != u {
					t.Fatalf("cell %d depends on its neighbours", i)
				}
				if IsSymbol(cell[0]) && k.passes(u) {
					t.Fatalf("cell %d decodes to structure", i)
				}
			}
			inPlace := slices.Clone(stored)
			if got, _ := k.Decrypt(inPlace[:0], inPlace); !slices.Equal(got, plain) {
				t.Fatal("decrypting in place differs")
			}
		}
	})
}
