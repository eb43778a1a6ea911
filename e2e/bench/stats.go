package main

import (
	"math"
	"slices"
)

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// percentile99 goes by nearest rank, so of fewer than 100 values it is the largest.
func percentile99(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[int(math.Ceil(0.99*float64(len(values))))-1]
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// fitLine fits y = a + bx by least squares of the relative error. The sizes span
// five powers of ten, and a plain fit would leave a to the noise of the largest.
func fitLine(xs, ys []float64) (a, b float64) {
	var total, sumX, sumY, sumXX, sumXY float64
	for i, x := range xs {
		y := ys[i]
		weight := 1 / math.Pow(max(y, clockTick), 2)
		total, sumX, sumY = total+weight, sumX+weight*x, sumY+weight*y
		sumXX, sumXY = sumXX+weight*x*x, sumXY+weight*x*y
	}
	b = (total*sumXY - sumX*sumY) / (total*sumXX - sumX*sumX)
	return (sumY - b*sumX) / total, b
}

// clockTick is the resolution of an isolated page's clock, in milliseconds.
const clockTick = 0.005
