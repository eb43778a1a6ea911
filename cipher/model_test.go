package cipher

import (
	"slices"
	"testing"
)

const paperSymbols = 0xD800 - 0x20

func newTestModel(t *testing.T, s Study) *Model {
	t.Helper()
	m, err := NewModel(s)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestModelIsRepeatableAndDecodes(t *testing.T) {
	for _, s := range Schemes()[:5] {
		run := func(seed uint64) (symbols []int) {
			m := newTestModel(t, Study{Params: english(s), Symbols: paperSymbols, Seed: seed})
			for _, u := range units("It was the best of tests.") {
				symbol, picked := m.Pick(u)
				if got, ok := m.CharOf(symbol); !picked || !ok || got != u || m.Counts()[symbol] == 0 {
					t.Fatalf("%s: %c reads as %c", s, u, got)
				}
				symbols = append(symbols, symbol)
			}
			if _, ok := m.Pick('漢'); ok || m.Homophones('漢') != 0 {
				t.Errorf("%s has a narrow cell for Han", s)
			}
			return symbols
		}
		if first := run(1); !slices.Equal(first, run(1)) || slices.Equal(first, run(2)) {
			t.Errorf("%s: the seed does not decide the run", s)
		}
	}
}

func TestThePapersRangeHas581FullBlocks(t *testing.T) {
	m := newTestModel(t, Study{Params: english(Blocks), Symbols: paperSymbols})
	blocks := make([][]uint16, m.Blocks())
	for symbol := range paperSymbols {
		if block, ok := m.BlockOf(symbol); ok {
			u, _ := m.CharOf(symbol)
			blocks[block] = append(blocks[block], u)
		}
	}
	if len(blocks) != 581 || len(m.Chars()) != 95 {
		t.Fatalf("%d blocks of %d", len(blocks), len(m.Chars()))
	}
	for i, block := range blocks {
		if slices.Sort(block); !slices.Equal(block, m.Chars()) {
			t.Fatalf("block %d holds %q", i, text(block))
		}
	}
}

func TestWeightsSetBlockSizes(t *testing.T) {
	for _, c := range []struct {
		weights       map[uint16]int
		symbols, a, b int
	}{
		{map[uint16]int{'a': 1, 'b': 3}, 512, 128, 384},
		{map[uint16]int{'a': 1, 'b': 1_000_000}, 10, 1, 9},
	} {
		m := newTestModel(t, Study{Params: english(Weighted), Symbols: c.symbols, Weights: c.weights})
		symbol, _ := m.Pick('b')
		if block, _ := m.BlockOf(symbol); m.Homophones('a') != c.a || m.Homophones('b') != c.b || block != 1 || m.Blocks() != 2 {
			t.Errorf("%v: blocks of %d and %d", c.weights, m.Homophones('a'), m.Homophones('b'))
		}
	}
}

func TestImpossibleStudiesAreRefused(t *testing.T) {
	for _, s := range []Study{
		{},
		{Params: english(Greedy), Symbols: 94},
		{Params: Default, Symbols: 500},
		{Params: Default, Symbols: 1<<16 + 1},
		{Params: Default, Weights: map[uint16]int{'a': 0}},
		{Params: english(Blocks), Weights: map[uint16]int{'a': 1}},
	} {
		if _, err := NewModel(s); err == nil {
			t.Errorf("%+v is accepted", s)
		}
	}
}
