package editor

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf16"

	"inkveil/cipher"
	"inkveil/internal/effort"
)

func testKey(t testing.TB, params cipher.Params) (*cipher.Key, func(string) []uint16) {
	key, err := cipher.New([32]byte{1}, params)
	if err != nil {
		t.Fatal(err)
	}
	writer := key.NewWriter(cipher.NewCounts())
	return key, func(text string) []uint16 { return writer.Encrypt(nil, utf16.Encode([]rune(text))) }
}

// Edits fall anywhere, as those of someone without the key do.
func TestLayoutAgreesWithDecryptingItAll(t *testing.T) {
	for _, params := range []cipher.Params{cipher.Default, {Scheme: cipher.Sealed}} {
		key, encrypt := testKey(t, params)
		random := rand.New(rand.NewPCG(2, 2))
		var layout Layout
		var stored, shown []uint16
		torn := 0
		edits := max(800, effort.Rounds(3000))
		for range edits {
			e := Edit{At: random.IntN(len(stored) + 1)}
			e.Remove = min(random.IntN([]int{1, 6, 6, 6, 300}[random.IntN(5)]), len(stored)-e.At)
			for range random.IntN([]int{2, 3, 3, 3, 60}[random.IntN(5)]) {
				e.Insert = append(e.Insert, encrypt([]string{"ab", "字", "\n", "שלום"}[random.IntN(4)])...)
			}
			before, earlier := layout, stored

			var change Change
			layout, change = layout.Decode(key, e)
			stored = slices.Concat(stored[:e.At], e.Insert, stored[e.At+e.Remove:])
			shown = slices.Replace(shown, change.At, change.At+change.Remove, change.Insert...)
			if change.Torn {
				torn++
			}

			if want, _ := key.Decrypt(nil, stored); !slices.Equal(shown, want) || layout.Cells() != len(want) {
				t.Fatalf("%s: the editor's text differs from a reload after %+v", params.Scheme, e)
			}
			if !slices.Equal(layout.Units(0, layout.Len()), stored) || !slices.Equal(before.Units(0, before.Len()), earlier) {
				t.Fatal("a layout does not hold its text")
			}
			checkMaps(t, layout, stored, random.IntN(len(shown)+1))
		}
		if torn < edits/10 || len(stored) < 4*leafUnits {
			t.Errorf("only %d torn edits on %d units", torn, len(stored))
		}
	}
}

func checkMaps(t *testing.T, layout Layout, stored []uint16, cell int) {
	t.Helper()
	offset := 0
	for range cell {
		offset += cipher.CellLen(stored[offset:])
	}
	last := offset
	if offset < len(stored) {
		last += cipher.CellLen(stored[offset:]) - 1
	}
	if layout.ToStored(cell) != offset || layout.ToShown(offset) != cell || layout.ToShown(last) != cell {
		t.Fatalf("cell %d is not mapped to units %d to %d", cell, offset, last)
	}
}

func TestLayoutStaysBalanced(t *testing.T) {
	_, encrypt := testKey(t, cipher.Params{Scheme: cipher.Sealed})
	word := encrypt("a word of some length ")
	var layout Layout
	for i := range 6000 {
		layout = layout.Apply(Edit{At: []int{0, layout.Len()}[i/3000], Insert: word})
	}
	if limit := 2 * bits.Len(uint(layout.Len()/leafUnits)); int(layout.root.height) > limit {
		t.Errorf("height %d, want at most %d", layout.root.height, limit)
	}
}

func TestPaddingKeepsAShortCellFromSwallowingText(t *testing.T) {
	key, encrypt := testKey(t, cipher.Default)
	for kept := 1; kept < cipher.CellUnits; kept++ {
		layout := Layout{}.Apply(Edit{Insert: encrypt("字")[:kept]})
		layout = layout.Apply(Edit{At: kept, Insert: slices.Concat(layout.Padding(key, kept), encrypt("abc"))})
		if got, _ := key.Decrypt(nil, layout.Units(0, layout.Len())); string(utf16.Decode(got)) != "\uFFFDabc" {
			t.Errorf("with %d units kept: %q", kept, string(utf16.Decode(got)))
		}
	}
	if padding := (Layout{}).Apply(Edit{Insert: encrypt("字")}).Padding(key, cipher.CellUnits); padding != nil {
		t.Error("a whole cell was padded")
	}
}

func TestTimelineForgetsAllButItsHead(t *testing.T) {
	timeline := NewTimeline(10, "ten")
	timeline.Append("eleven")
	timeline.Append("twelve")
	timeline.Forget(11)
	if _, held := timeline.At(10); held {
		t.Error("revision 10 is still held")
	}
	if state, _ := timeline.At(11); state != "eleven" {
		t.Errorf("revision 11 is %q", state)
	}
	timeline.Forget(99)
	if timeline.First() != 12 || timeline.Latest() != "twelve" {
		t.Errorf("left with %d: %q", timeline.First(), timeline.Latest())
	}
}

func BenchmarkLayoutEdit(b *testing.B) {
	key, encrypt := testKey(b, cipher.Params{Scheme: cipher.Sealed})
	cell := encrypt("x")
	for _, characters := range []int{1_000, 10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(characters), func(b *testing.B) {
			layout := Layout{}.Apply(Edit{Insert: slices.Repeat(cell, characters)})
			random := rand.New(rand.NewPCG(3, 3))
			for b.Loop() {
				layout.Decode(key, Edit{At: layout.ToStored(random.IntN(characters)), Insert: cell})
			}
		})
	}
}
