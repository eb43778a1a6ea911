package analysis

import (
	"cmp"
	"math"
	"slices"

	"inkveil/analysis/attack"
	"inkveil/cipher"
)

// PaperSymbols is the size of the paper's ciphertext alphabet, U+0020 to U+D7FF.
const PaperSymbols = 0xD7FF - 0x20 + 1

// Entropy returns the entropy of a histogram, in bits.
func Entropy[Count int | uint32](counts []Count) float64 {
	total := 0.0
	for _, n := range counts {
		total += float64(n)
	}
	bits := 0.0
	for _, n := range counts {
		if n > 0 {
			bits += float64(n) / total * math.Log2(total/float64(n))
		}
	}
	return bits
}

// A CharCount is one bar of a histogram of characters.
type CharCount struct {
	Char  string `json:"char"`
	Count int    `json:"count"`
}

// Histogram counts the characters of a text, the commonest first.
func Histogram(text []rune) []CharCount {
	counts := map[rune]int{}
	for _, r := range text {
		counts[r]++
	}
	var bars []CharCount
	for r, n := range counts {
		bars = append(bars, CharCount{string(r), n})
	}
	slices.SortFunc(bars, func(a, b CharCount) int {
		return cmp.Or(b.Count-a.Count, cmp.Compare(a.Char, b.Char))
	})
	return bars
}

// HistogramEntropy returns the entropy of a text, in bits a character.
func HistogramEntropy(bars []CharCount) float64 {
	var counts []int
	for _, bar := range bars {
		counts = append(counts, bar.Count)
	}
	return Entropy(counts)
}

// CellEntropy returns the entropy of a ciphertext, in bits a cell. Structure is left out.
func CellEntropy(c *attack.Ciphertext) float64 {
	var counts []int
	for _, uses := range c.Uses {
		counts = append(counts, len(uses))
	}
	return Entropy(counts)
}

// A Block is one of the equal blocks of the blocks or the greedy scheme.
type Block struct {
	Entropy float64 `json:"entropy"` // bits
	Cells   int     `json:"cells"`
	// Counts says how often each printable ASCII character went to the block, from the space on.
	Counts []int `json:"counts"`
}

// EqualBlocks returns the blocks of a model of blocks or greedy, by rising entropy.
func EqualBlocks(m *cipher.Model) []Block {
	chars := m.Chars()
	blocks := make([]Block, m.Blocks())
	for i := range blocks {
		blocks[i].Counts = make([]int, len(chars))
	}
	for symbol, n := range m.Counts() {
		if i, ok := m.BlockOf(symbol); ok {
			u, _ := m.CharOf(symbol)
			blocks[i].Counts[u-chars[0]] += int(n)
			blocks[i].Cells += int(n)
		}
	}
	for i := range blocks {
		blocks[i].Entropy = Entropy(blocks[i].Counts)
	}
	slices.SortStableFunc(blocks, func(a, b Block) int { return cmp.Compare(a.Entropy, b.Entropy) })
	return blocks
}
