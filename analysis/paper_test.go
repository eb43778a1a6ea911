package analysis

import (
	"math"
	"os"
	"strings"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil && strings.Contains(path, "shared") {
		t.Skip("../shared/corpus is absent")
	}
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestPaperOnTomSawyer(t *testing.T) {
	f := reproduce(t, readFile(t, "../../shared/corpus/tom-sawyer.txt"))
	near(t, "the book's entropy", f.Entropy, 4.6, 0.05)
}

func TestPaperOnTechnicalProse(t *testing.T) {
	reproduce(t, strings.Repeat(readFile(t, "../cipher/testdata/technical.txt"), 38))
}

// reproduce checks what the paper claims of any text as long as a book.
func reproduce(t *testing.T, book string) *PaperFigures {
	f, err := ReproducePaper(book)
	if err != nil {
		t.Fatal(err)
	}
	if len(f.Random) != 581 {
		t.Errorf("the paper's range holds %d blocks, want 581", len(f.Random))
	}
	// A finite sample always shows a little less than its source has.
	near(t, "the entropy that blocks adds", f.Blocks-f.Printable, math.Log2(581)-0.05, 0.05)

	random, greedy := f.Random[len(f.Random)/2], f.Greedy[len(f.Greedy)/2]
	near(t, "a typical block's entropy under blocks", random.Entropy, f.Printable, 0.2)
	if greedy.Entropy < random.Entropy+0.7 {
		t.Errorf("a typical block has %.2f bits under greedy and %.2f under blocks", greedy.Entropy, random.Entropy)
	}
	if count, _ := Surplus(f.Random); count != 0 {
		t.Errorf("%d blocks take a surplus under blocks", count)
	}
	if count, share := Surplus(f.Greedy); count > 30 || share < 0.5 {
		t.Errorf("under greedy, %d blocks take %.2f of the text; want a few to take most", count, share)
	}

	near(t, "the entropy with blocks sized by frequency", f.Uniform, math.Log2(PaperSymbols), 0.001)
	// This is how far a sample of n from a uniform source falls short, by Miller and Madow.
	shortfall := PaperSymbols / (2 * float64(len(book)) * math.Ln2)
	near(t, "the entropy of one such ciphertext", f.Sampled, math.Log2(PaperSymbols)-shortfall, 0.02)
	return f
}

func TestSampleBoundMatchesThePaper(t *testing.T) {
	b, err := SampleBound(0.1, 512, 0.99)
	if err != nil {
		t.Fatal(err)
	}
	if b.Blocks != [2]int{52, 460} {
		t.Errorf("the blocks are %v", b.Blocks)
	}
	near(t, "r", b.Threshold, 1.9398e-3, 0.00005e-3)
	near(t, "the divergence", b.Divergence, 7.2221e-8, 0.00005e-8) // the paper prints e-10
	near(t, "the ratio", b.Ratio, 7.0731e6, 0.00005e6)
	near(t, "the length without blocks", b.Plain, 9, 0.05)
	near(t, "the length with blocks", b.Expanded, 63.8e6, 0.05e6)
}

func TestSampleBoundAtItsEdges(t *testing.T) {
	if b, _ := SampleBound(0.07, 100, 0.99); b.Blocks[0] != 7 || !math.IsInf(b.Expanded, 1) || !math.IsInf(b.Ratio, 1) {
		t.Errorf("blocks in exact proportion give %+v, want no finite length", b)
	}
	for _, p := range []float64{0.001, 0.5, 0.9} {
		if b, _ := SampleBound(p, 2, 0.99); b.Ratio != 1 {
			t.Errorf("two symbols give %+v, want plain substitution", b)
		}
	}
	for _, bad := range [][3]float64{{0, 512, 0.99}, {1, 512, 0.99}, {math.NaN(), 512, 0.99}, {0.1, 1, 0.99}, {0.1, 512, 1}} {
		if _, err := SampleBound(bad[0], int(bad[1]), bad[2]); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func TestEntropy(t *testing.T) {
	near(t, "the entropy of nothing", Entropy([]int{0, 0}), 0, 0)
	near(t, "the entropy of a half and two quarters", Entropy([]int{2, 0, 1, 1}), 1.5, 1e-12)
}
