package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCommittedTablesComeFromTheCorpus(t *testing.T) {
	const corpus = "../../../../shared/corpus"
	if _, err := os.Stat(corpus); err != nil {
		t.Skip("../shared/corpus is absent")
	}
	for lang := range books {
		counted, err := table(corpus, lang)
		if err != nil {
			t.Fatal(err)
		}
		committed, err := os.ReadFile(filepath.Join("../../tables", lang+".txt"))
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(counted, committed) {
			t.Errorf("the %s table is not what this program counts", lang)
		}
	}
}

func TestBlocksFollowTheBookAndFillTheAlphabet(t *testing.T) {
	sizes := blockSizes(expectedRates("en", asTyped(strings.Repeat("_zzzz_\nqq ", 100))))
	total := 0
	for _, size := range sizes {
		total += size
	}
	if total != symbols {
		t.Errorf("%d symbols in all", total)
	}
	if ratio := float64(sizes['z']) / float64(sizes['q']); ratio < 1.9 || ratio > 2 {
		t.Errorf("z has %d symbols and q %d", sizes['z'], sizes['q'])
	}
	if sizes['7'] < 20 || sizes['_'] > sizes['7'] || sizes['\n'] != 0 {
		t.Errorf("7 has %d symbols, _ %d and a line break %d", sizes['7'], sizes['_'], sizes['\n'])
	}
}
