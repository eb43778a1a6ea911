package main

import (
	"math/rand/v2"
	"slices"
)

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// An estimate is a figure with its 95% interval.
type estimate struct{ value, low, high float64 }

// compare combines the medians of two series that were taken in the same rounds.
// The interval is a percentile bootstrap over those rounds.
func compare(ours, theirs []float64, combine func(ours, theirs float64) float64) estimate {
	const draws = 2000
	random := rand.New(rand.NewPCG(4, 4))
	results, a, b := make([]float64, draws), slices.Clone(ours), slices.Clone(theirs)
	for draw := range results {
		for i := range a {
			round := random.IntN(len(a))
			a[i], b[i] = ours[round], theirs[round]
		}
		results[draw] = combine(median(a), median(b))
	}
	slices.Sort(results)
	return estimate{combine(median(ours), median(theirs)), results[draws/40], results[draws-1-draws/40]}
}
