package cipher

import (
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
