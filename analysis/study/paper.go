package main

import (
	"fmt"
	"math"

	"inkveil/analysis"
)

func (s *study) paper() error {
	f, err := analysis.ReproducePaper(s.original)
	if err != nil {
		return err
	}
	b, err := analysis.SampleBound(0.1, 512, 0.99)
	if err != nil {
		return err
	}
	printTitles("Measure", "Here")
	row := func(label, format string, args ...any) { printRow(label, fmt.Sprintf(format, args...)) }
	row("Entropy of the book", "%.2f bits; %.2f without line ends", f.Entropy, f.Printable)
	row("Added by blocks", "%.2f bits, to %.2f; log2(%d) is %.2f",
		f.Blocks-f.Printable, f.Blocks, len(f.Random), math.Log2(float64(len(f.Random))))
	row("Median block after 200,000 characters", "%.2f bits under blocks, %.2f under greedy",
		f.Random[len(f.Random)/2].Entropy, f.Greedy[len(f.Greedy)/2].Entropy)
	count, share := analysis.Surplus(f.Greedy)
	row("Surplus blocks under greedy", "%d, with %s of the text; the lowest has %.2f bits", count, whole(share), f.Greedy[0].Entropy)
	row("Blocks sized by frequency", "%.4f bits of a possible %.4f; one ciphertext shows %.2f",
		f.Uniform, math.Log2(analysis.PaperSymbols), f.Sampled)
	row("Bound: blocks, and r", "%d and %d; %.4e", b.Blocks[0], b.Blocks[1], b.Threshold)
	row("Bound: divergence, and ratio", "%.4e; %.4e", b.Divergence, b.Ratio)
	row("Bound: characters at 99%", "%.0f against %.1f million", b.Plain, b.Expanded/1e6)
	return nil
}
