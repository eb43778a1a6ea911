package analysis

import (
	"math"
	"slices"
	"strings"
	"unicode/utf16"

	"inkveil/analysis/attack"
	"inkveil/cipher"
)

// greedyLength is how much of its book the paper gives to greedy.
const greedyLength = 200_000

// PaperFigures are the paper's measurements, repeated with the real schemes on
// the paper's range of symbols. Entropies are in bits.
type PaperFigures struct {
	// Entropy is that of the text with CR LF line ends and straight quotes.
	Entropy float64
	// Printable is the entropy of its printable ASCII alone, which is what the
	// schemes encrypt, and Blocks is that of its ciphertext under blocks.
	Printable, Blocks float64
	// Random and Greedy are the blocks of each scheme, by rising entropy, after
	// the first 200,000 characters.
	Random, Greedy []Block
	// Uniform is the entropy of the symbols' probabilities when blocks are sized
	// by the text's own frequencies, and Sampled is that of one such ciphertext.
	Uniform, Sampled float64
}

// ReproducePaper makes the paper's measurements on a book with LF line ends.
func ReproducePaper(book string) (*PaperFigures, error) {
	edition := []rune(strings.NewReplacer("\n", "\r\n", "“", `"`, "”", `"`, "‘", "'", "’", "'").Replace(book))
	f := &PaperFigures{Entropy: HistogramEntropy(Histogram(edition))}
	printable := slices.DeleteFunc(edition, func(r rune) bool { return r < ' ' || r > '~' })
	if len(printable) == 0 {
		return nil, ErrEmpty
	}
	f.Printable = HistogramEntropy(Histogram(printable))

	text := utf16.Encode(printable)
	opening := text[:min(len(text), greedyLength)]
	weights := map[uint16]int{}
	for _, u := range text {
		weights[u]++
	}
	var models []*cipher.Model
	for _, run := range []struct {
		study cipher.Study
		text  []uint16
	}{
		{cipher.Study{Params: cipher.Params{Scheme: cipher.Blocks}}, text},
		{cipher.Study{Params: cipher.Params{Scheme: cipher.Blocks}}, opening},
		{cipher.Study{Params: cipher.Params{Scheme: cipher.Greedy}}, opening},
		{cipher.Study{Params: cipher.Params{Scheme: cipher.Weighted, Lang: "en"}, Weights: weights}, text},
	} {
		run.study.Symbols, run.study.Seed = PaperSymbols, 1
		c, err := attack.Encrypt(run.study, attack.Shipped, run.text)
		if err != nil {
			return nil, err
		}
		models = append(models, c.Model)
	}
	f.Blocks, f.Random, f.Greedy = Entropy(models[0].Counts()), EqualBlocks(models[1]), EqualBlocks(models[2])
	sized := models[3]
	f.Sampled = Entropy(sized.Counts())
	for _, u := range sized.Chars() {
		share := float64(weights[u]) / float64(len(text))
		f.Uniform += share * math.Log2(float64(sized.Homophones(u))/share)
	}
	return f, nil
}

// Surplus returns how many blocks hold over ten times the median block's cells,
// and the share of all cells that is in them.
func Surplus(blocks []Block) (count int, share float64) {
	var sizes []int
	total := 0
	for _, b := range blocks {
		sizes, total = append(sizes, b.Cells), total+b.Cells
	}
	slices.Sort(sizes)
	for _, n := range sizes {
		if n > 10*max(sizes[len(sizes)/2], 1) {
			count, share = count+1, share+float64(n)/float64(total)
		}
	}
	return count, share
}
