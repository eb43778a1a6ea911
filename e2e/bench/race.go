package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A heat is one piece of work, as measured for each contender, by name.
type heat struct {
	title      string
	characters int
	samples    map[string][]sample
}

// race takes one sample from each contender in turn, in a new order each round, so
// that whatever else the machine does falls on all alike. A tenth more rounds go first, and are dropped.
func race(title string, characters, rounds int, contenders []*contender, measure func(*contender) (sample, error)) (heat, error) {
	h := heat{title, characters, map[string][]sample{}}
	random := rand.New(rand.NewPCG(2, 2))
	for round := -(rounds + 5) / 10; round < rounds; round++ {
		for _, i := range random.Perm(len(contenders)) {
			c := contenders[i]
			s, err := measure(c)
			if err != nil {
				return h, fmt.Errorf("%s, %s: %w", c.name, title, err)
			}
			if round >= 0 {
				h.samples[c.name] = append(h.samples[c.name], s)
			}
		}
	}
	return h, nil
}

// A reading picks one figure out of a sample.
type reading func(sample) float64

func held(s sample) float64  { return s.Held }
func whole(s sample) float64 { return s.Whole }
func peak(s sample) float64  { return s.peak }

func (h heat) values(name string, read reading) (values []float64) {
	for _, s := range h.samples[name] {
		values = append(values, read(s))
	}
	return values
}

func (h heat) median(name string) float64 { return median(h.values(name, held)) }

func (h heat) ratio(name, against string) float64 { return h.median(name) / h.median(against) }

// worstRatio returns the highest ratio of any of the contenders in any heat.
func worstRatio(heats []heat, against string, names ...string) (worst float64) {
	for _, h := range heats {
		for _, name := range names {
			worst = max(worst, h.ratio(name, against))
		}
	}
	return worst
}

// tabulate makes a row for each contender that ran, and a column for each heat.
func tabulate(heats []heat, cell func(heat, entry) string) table {
	t := table{{""}}
	for _, h := range heats {
		t[0] = append(t[0], h.title)
	}
	for _, e := range entries {
		cells := []string{e.name}
		for _, h := range heats {
			if h.samples[e.name] == nil {
				cells = append(cells, "")
			} else {
				cells = append(cells, cell(h, e))
			}
		}
		if slices.Max(cells[1:]) != "" {
			t.add(cells...)
		}
	}
	return t
}

func medianCell(read reading) func(heat, entry) string {
	return func(h heat, e entry) string { return figure(median(h.values(e.name, read))) }
}

const heldLegend = "Milliseconds held: median / 99th percentile (times the floor"

func heldCell(h heat, e entry) string {
	values := h.values(e.name, held)
	cell := figure(median(values)) + " / " + figure(percentile99(values))
	if e.floor == "" {
		return cell
	}
	cell += fmt.Sprintf(" (**%.2f**", h.ratio(e.name, floor))
	if e.floor != floor && h.samples[e.floor] != nil {
		cell += fmt.Sprintf(", %.2f", h.ratio(e.name, e.floor))
	}
	return cell + ")"
}
