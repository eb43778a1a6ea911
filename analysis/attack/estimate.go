package attack

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// estimateMoments works the moments out from the ciphertext alone. Each spent
// block raises the rate of repeats by its character's share of the text, so that
// rate climbs in steps whose heights and places say whose they are. It samples
// sets of moments that fit the steps, by the Metropolis rule.
func estimateMoments(c *Ciphertext, blocks []block, random *rand.Rand) []moment {
	const rounds, settle, keepEvery = 240, 80, 10
	shared := sharedMoment(c, FirstRelease)
	fit := newStepFit(c, int(min(shared+1, float64(len(c.Cells)))))
	blocks = slices.Clone(blocks)
	slices.SortStableFunc(blocks, func(a, b block) int { return cmp.Compare(b.size, a.size) })
	at := make([]float64, len(blocks))
	for i, b := range blocks {
		at[i] = b.size / b.share
		fit.shift(b, at[i], 1)
	}
	// try moves a block's moment, unless that fits worse by more than slack.
	try := func(i int, next, slack float64) {
		b := blocks[i]
		if next >= b.size && logPrior(b, next)-logPrior(b, at[i])+fit.gain(b, at[i], next) > -slack {
			fit.shift(b, at[i], -1)
			fit.shift(b, next, 1)
			at[i] = next
		}
	}
	// The largest blocks choose first, or many small ones would share out their steps.
	for i, b := range blocks {
		for next := b.size; next < fit.length() && b.size >= smallBlock; next *= 1.03 {
			try(i, next, 0)
		}
	}
	var moments []moment
	for round := range rounds {
		for i, b := range blocks {
			stride := b.spread * []float64{0.1, 1, 3}[round%3]
			try(i, at[i]*math.Exp(random.NormFloat64()*stride), random.ExpFloat64())
			if round >= settle && round%keepEvery == 0 {
				moments = append(moments, lasting(b, at[i], shared, 1.0*keepEvery/(rounds-settle)))
			}
		}
	}
	return moments
}

// smallBlock is the size below which a block's step is lost among the others.
const smallBlock = 20

// logPrior says how likely a block is to last until a place. Its tails are heavy:
// a text about numbers spends the digits a hundred times sooner than a novel.
func logPrior(b block, at float64) float64 {
	z := math.Log(at*b.share/b.size) / b.spread
	return -2.5 * math.Log1p(z*z/4)
}

// A stepFit compares the repeats in each stretch of a text with those that a set
// of moments predicts.
type stepFit struct {
	starts          []float64 // of the stretches, and then the end of the text
	repeats, firsts []float64
	// spent and unspent are the predicted shares of characters of either kind.
	spent, unspent []float64
}

func newStepFit(c *Ciphertext, length int) *stepFit {
	f := &stepFit{}
	// Stretches grow with the text, since an early moment is known more closely.
	for start := 0; start < length; {
		end := min(start+max(start/100, 100), length)
		var repeats, firsts float64
		for i := start; i < end; i++ {
			switch symbol := c.Cells[i]; {
			case symbol == Structure || c.Wide[symbol]:
			case int(c.Uses[symbol][0]) < i:
				repeats++
			default:
				firsts++
			}
		}
		f.starts, f.repeats, f.firsts = append(f.starts, float64(start)), append(f.repeats, repeats), append(f.firsts, firsts)
		start = end
	}
	f.starts = append(f.starts, float64(length))
	f.spent, f.unspent = make([]float64, len(f.repeats)), make([]float64, len(f.repeats))
	return f
}

func (f *stepFit) length() float64 { return f.starts[len(f.starts)-1] }

// shares returns what a block spent at the given place adds to a stretch.
func (f *stepFit) shares(b block, at float64, stretch int) (spent, unspent float64) {
	start, end := f.starts[stretch], f.starts[stretch+1]
	share, after := b.size/at, min(max((end-at)/(end-start), 0), 1)
	return share * after, share * (1 - after)
}

// shift adds a block's moment to the prediction, or with sign -1 takes it out.
func (f *stepFit) shift(b block, at, sign float64) {
	for i := range f.spent {
		spent, unspent := f.shares(b, at, i)
		f.spent[i] += sign * spent
		f.unspent[i] += sign * unspent
	}
}

// gain returns how much better the repeats fit, in nats, if a moment is moved.
func (f *stepFit) gain(b block, from, to float64) float64 {
	const noise = 1e-4 // keeps one stray repeat from ruling a fit out
	// A small block that outlasts the text either way changes too little to be worth the sum.
	if min(from, to) > f.length() && b.size < smallBlock {
		return 0
	}
	gain := 0.0
	for i := range f.spent {
		oldSpent, oldUnspent := f.shares(b, from, i)
		spent, unspent := f.shares(b, to, i)
		spent, unspent = spent-oldSpent, unspent-oldUnspent
		gain -= (f.repeats[i] + f.firsts[i]) * (spent + unspent)
		if f.repeats[i] > 0 && spent != 0 {
			gain += f.repeats[i] * math.Log(1+spent/(f.spent[i]+noise))
		}
		if f.firsts[i] > 0 && unspent != 0 {
			gain += f.firsts[i] * math.Log(1+unspent/(f.unspent[i]+noise))
		}
	}
	return gain
}
