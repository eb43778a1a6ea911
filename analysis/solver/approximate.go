package solver

import "math"

// The solver takes tens of logarithms for each character in each round, and
// needs only two digits of them.

// roughLog returns the natural logarithm of a positive x, to within 0.006.
func roughLog(x float32) float32 {
	bits := math.Float32bits(x)
	exponent := float32(int32(bits>>23) - 127)
	m := math.Float32frombits(bits&(1<<23-1) | 127<<23)
	// A parabola follows log2 from 1 to 2, and meets it at both ends.
	return (exponent + (m-1)*(1+0.346*(2-m))) * math.Ln2
}

const expSteps = 32 // to a nat

var expTable = func() (table [24 * expSteps]float32) {
	for i := range table {
		table[i] = float32(math.Exp(-float64(i) / expSteps))
	}
	return table
}()

// softmax turns logarithms into probabilities, in place. None becomes zero.
func softmax(w []float32) {
	top := w[0]
	for _, x := range w {
		if x > top {
			top = x
		}
	}
	var total float32
	for i, x := range w {
		w[i] = expTable[min(int((top-x)*expSteps+0.5), len(expTable)-1)]
		total += w[i]
	}
	scale := 1 / total
	for i := range w {
		w[i] *= scale
	}
}
