package cipher

import (
	"math"
	"slices"
	"testing"
)

func benchText(b *testing.B) []uint16 { return slices.Repeat(sample(b, "technical.txt")[:10_000], 10) }

func reportRate(b *testing.B, chars int) {
	b.ReportMetric(float64(b.N)*float64(chars)/b.Elapsed().Seconds()/1e6, "Mchars/s")
}

func forEachScheme(b *testing.B, run func(*testing.B, *Key)) {
	for _, s := range Schemes() {
		b.Run(string(s), func(b *testing.B) { run(b, testKey(b, english(s), 1)) })
	}
}

// Each round is a new document of 100,000 characters.
func BenchmarkEncrypt(b *testing.B) {
	plain := benchText(b)
	var stored []uint16
	forEachScheme(b, func(b *testing.B, k *Key) {
		for b.Loop() {
			stored = k.NewWriter(nil).Encrypt(stored[:0], plain)
		}
		reportRate(b, len(plain))
	})
}

// A cachedScan looks at every block too, but takes no logarithm while it does.
type cachedScan struct{ *greedyPicker }

func (p cachedScan) pick(char int) int {
	best, block, ties := math.Inf(-1), 0, 0
	for i, step := range p.step[p.start[char]:p.start[char+1]] {
		if gain := p.blocks[i].gain(step); gain > best {
			best, block, ties = gain, i, 1
		} else if gain == best {
			if ties++; p.random.IntN(ties) == 0 {
				block = i
			}
		}
	}
	return p.start[char] + block
}

// These are the baselines for BenchmarkEncrypt/greedy.
func BenchmarkGreedyByScanning(b *testing.B) {
	k, plain := testKey(b, english(Greedy), 1), benchText(b)
	for name, replace := range map[string]func(picker) picker{
		"plain":  func(picker) picker { return newScanPicker(k.book, newGenerator()) },
		"cached": func(p picker) picker { return cachedScan{p.(*greedyPicker)} },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				w := k.NewWriter(nil)
				w.narrow.picker = replace(w.narrow.picker)
				w.Encrypt(nil, plain)
			}
			reportRate(b, len(plain))
		})
	}
}

func BenchmarkDecrypt(b *testing.B) {
	forEachScheme(b, func(b *testing.B, k *Key) {
		stored := k.NewWriter(nil).Encrypt(nil, benchText(b))
		var plain []uint16
		for b.Loop() {
			plain, _ = k.Decrypt(plain[:0], stored)
		}
		reportRate(b, len(plain))
	})
}

func BenchmarkKeystroke(b *testing.B) {
	plain := benchText(b)
	forEachScheme(b, func(b *testing.B, k *Key) {
		w, i := k.NewWriter(nil), 0
		var stored, echo []uint16
		for b.Loop() {
			stored = w.Encrypt(stored[:0], plain[i:i+1])
			echo, _ = k.Decrypt(echo[:0], stored)
			i = (i + 1) % len(plain)
		}
	})
}

func BenchmarkNew(b *testing.B) {
	forEachScheme(b, func(b *testing.B, k *Key) {
		b.ReportAllocs()
		for b.Loop() {
			testKey(b, k.params, 1)
		}
	})
}

func BenchmarkNewWriter(b *testing.B) {
	forEachScheme(b, func(b *testing.B, k *Key) {
		b.ReportAllocs()
		for b.Loop() {
			k.NewWriter(nil)
		}
	})
}

func BenchmarkJudge(b *testing.B) {
	forEachScheme(b, func(b *testing.B, k *Key) {
		stored := k.NewWriter(nil).Encrypt(nil, benchText(b))
		for b.Loop() {
			k.Judge(stored)
		}
	})
}
