package main

import "math/rand/v2"

// A trial takes one sample.
type trial func() (float64, error)

// race takes one sample from each trial in turn, in a new order each round, so that
// whatever else the machine does falls on all alike. A tenth more rounds go first, and are dropped.
func race(rounds int, trials ...trial) ([][]float64, error) {
	samples := make([][]float64, len(trials))
	random := rand.New(rand.NewPCG(2, 2))
	for round := -warmUp(rounds); round < rounds; round++ {
		for _, i := range random.Perm(len(trials)) {
			sample, err := trials[i]()
			if err != nil {
				return nil, err
			}
			if round >= 0 {
				samples[i] = append(samples[i], sample)
			}
		}
	}
	return samples, nil
}

func warmUp(rounds int) int { return (rounds + 9) / 10 }

// each makes a trial for each contender.
func each(contenders []*contender, measure func(*contender) (float64, error)) (trials []trial) {
	for _, c := range contenders {
		c.meter.reset()
		trials = append(trials, func() (float64, error) { return measure(c) })
	}
	return trials
}
