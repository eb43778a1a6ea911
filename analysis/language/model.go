package language

import (
	"embed"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Order is the length of the runs that a Model counts.
const Order = 4

// discount is taken from every count and given to runs that the books lack.
const discount = 0.8

//go:embed counts/*.txt
var countFiles embed.FS

// A Model gives the probability of each class after any three others.
type Model struct {
	*Alphabet
	// Share is the frequency of each class.
	Share []float64
	// Next holds P(d | a b c) at ((a*Len+b)*Len+c)*Len+d.
	Next []float64
	// Runs[n-1] holds the probability of each run of n classes, indexed likewise.
	Runs [Order][]float64
	// Units is the frequency of each character that the books use.
	Units map[uint16]float64
}

// Load builds the model of a language from its committed counts.
func Load(lang string) (*Model, error) {
	alphabet, err := NewAlphabet(lang)
	if err != nil {
		return nil, err
	}
	data, err := countFiles.ReadFile("counts/" + lang + ".txt")
	if err != nil {
		return nil, err
	}
	m := &Model{Alphabet: alphabet, Units: map[uint16]float64{}}
	k := m.Len()
	runs := make([]float64, k*k*k*k)
	for line := range strings.Lines(string(data)) {
		if err := m.readLine(strings.Fields(line), runs); err != nil {
			return nil, fmt.Errorf("counts of %s: line %q: %w", lang, line, err)
		}
	}
	m.smooth(runs)
	total := 0.0
	for _, n := range m.Units {
		total += n
	}
	for u := range m.Units {
		m.Units[u] /= total
	}
	return m, nil
}

// readLine takes a comment, "U+0041 12" for a character, or "the _90 r31" for
// the classes that follow a run of three.
func (m *Model) readLine(fields []string, runs []float64) error {
	if len(fields) < 2 || fields[0] == "#" {
		return nil
	}
	if hex, ok := strings.CutPrefix(fields[0], "U+"); ok {
		u, err := strconv.ParseUint(hex, 16, 16)
		if err != nil {
			return err
		}
		m.Units[uint16(u)], err = strconv.ParseFloat(fields[1], 64)
		return err
	}
	context := 0
	for _, r := range fields[0] {
		context = context*m.Len() + slices.Index(m.spelling, r)
	}
	for _, field := range fields[1:] {
		runes := []rune(field)
		n, err := strconv.ParseFloat(string(runes[1:]), 64)
		if err != nil {
			return err
		}
		runs[context*m.Len()+slices.Index(m.spelling, runes[0])] = n
	}
	return nil
}

// smooth fills Share, Next and Runs by absolute discounting: each order leans on the
// one below it, so that no run is impossible.
func (m *Model) smooth(runs []float64) {
	k := m.Len()
	counts := [Order][]float64{Order - 1: runs}
	for order := Order - 2; order >= 0; order-- {
		shorter := make([]float64, len(counts[order+1])/k)
		for i, n := range counts[order+1] {
			shorter[i%len(shorter)] += n
		}
		counts[order] = shorter
	}
	below := slices.Repeat([]float64{1 / float64(k)}, k)
	for order, table := range counts {
		for start := 0; start < len(table); start += k {
			discountRow(table[start:start+k], below[start%len(below):])
		}
		below = table
		m.Runs[order] = slices.Clone(table)
		if order > 0 {
			for i := range table {
				m.Runs[order][i] *= m.Runs[order-1][i/k]
			}
		}
	}
	m.Share, m.Next = m.Runs[0], below
}

// discountRow turns the counts that follow one context into probabilities.
func discountRow(row, below []float64) {
	// One extra count for the order below keeps a context seen once or never modest.
	total, freed := 1.0, 1.0
	for _, n := range row {
		total += n
		freed += min(n, discount)
	}
	for i, n := range row {
		row[i] = (max(n-discount, 0) + freed*below[i]) / total
	}
}

// Familiar is the Fit above which a text reads like prose in the model's language.
const Familiar = 0.5

// Fit says how much of the language a text has: how much better than chance the
// model foresees each of the text's letters, in nats. It is above 1 for prose,
// and near or below 0 for a language that merely shares the alphabet.
func (m *Model) Fit(text []uint16) float64 {
	// A letter from another alphabet counts as a bad miss.
	const foreign = -5
	k := m.Len()
	run, total, letters := 0, 0.0, 0
	for _, u := range text {
		class := m.Class(u)
		run = (run*k + int(class)) % len(m.Next)
		if class >= FirstLetter {
			total += max(math.Log(m.Next[run]*float64(k)), foreign)
			letters++
		} else if unicode.IsLetter(rune(u)) {
			total += foreign
			letters++
		}
	}
	return total / float64(max(letters, 1))
}
