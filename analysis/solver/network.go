package solver

import (
	"context"
	"math"
	"slices"
)

const (
	// stretch is how many characters cross the automaton before it starts afresh.
	stretch = 128
	// slip is the chance allowed for a place to be something the model cannot foresee.
	slip = 0.01
	// damping is how far a report moves towards its new value in one round.
	damping = 0.7
	// The evidence on a common symbol counts as that of trustedUses places, so that
	// an early guess about it can still be overturned.
	trustedUses float32 = 10
	// stiffness is how hard a class's tilt answers a shortfall.
	stiffness = 10

	// The network stops when confidence passes solved, or has moved by less than
	// still for patience rounds, or after maxRounds.
	solved, still       = 0.85, 0.002
	patience, maxRounds = 3, 50
)

// A network runs belief propagation. Each place in the text hears what the other
// places of its symbol believe, passes that along the text through the language
// model, and reports back what its neighbours make of it. A place never hears
// its own report, which is what keeps rare symbols from confirming themselves.
type network struct {
	*automaton
	text     []int32
	classes  int
	perShare []float32 // by class: one over its frequency in the language

	uses     []float32   // by symbol
	logPrior [][]float32 // by symbol
	reports  [][]float32 // by place: the log likelihood of each class
	evidence [][]float32 // by symbol: the sum of its places' reports
	belief   [][]float32 // by symbol

	// confidence is the share of the text that the network expects to have right.
	confidence float64

	// Left alone, the whole text drifts towards a few classes. A tilt on each
	// class holds its total near what the priors expect.
	expected, tilt []float32

	// Room for one pass over a stretch in each lane.
	heard      [stretch][maxClasses]vector
	scale      [stretch]vector
	predicted  []vector
	this, rest []vector
}

func newNetwork(s *Solver, p Puzzle) *network {
	k, symbols, states := s.model.Len(), len(p.Prior), len(s.automaton.class)
	n := &network{
		automaton: s.automaton, text: p.Text, classes: k,
		uses: make([]float32, symbols), logPrior: newTable(symbols, k),
		reports: newTable(len(p.Text), k), evidence: newTable(symbols, k), belief: newTable(symbols, k),
		expected: make([]float32, k), tilt: make([]float32, k),
		predicted: make([]vector, stretch*states), this: make([]vector, states), rest: make([]vector, states),
	}
	for _, share := range s.model.Share {
		n.perShare = append(n.perShare, float32(1/share))
	}
	for _, symbol := range p.Text {
		n.uses[symbol]++
	}
	for symbol, prior := range p.Prior {
		for class, chance := range prior {
			n.logPrior[symbol][class] = roughLog(chance + 1e-20)
			n.expected[class] += chance * n.uses[symbol]
		}
	}
	return n
}

// settle passes reports around until the beliefs stop changing.
func (n *network) settle(ctx context.Context) error {
	level, since := 0.0, 0
	for round := range maxRounds {
		for start := 0; start < len(n.text); start += lanes * stretch {
			if err := ctx.Err(); err != nil {
				return err
			}
			n.listen(start)
			n.passForward()
			n.passBackward(start)
		}
		n.collect()
		n.balance()
		before := n.confidence
		n.believe()
		// The tilts can swing back and forth for ever, so two rounds are taken together.
		if mean := (before + n.confidence) / 2; math.Abs(mean-level) > still {
			level, since = mean, round
		}
		if round-since >= patience || n.confidence > solved && round > 0 {
			break
		}
	}
	return nil
}

// weigh sets w to the belief in each class for a symbol, leaving out one report.
func (n *network) weigh(w []float32, symbol int32, without []float32) {
	uses, prior, evidence := n.uses[symbol], n.logPrior[symbol][:len(w)], n.evidence[symbol][:len(w)]
	trust := min(1, trustedUses/uses)
	tilt, without := n.tilt[:len(w)], without[:len(w)]
	for class := range w {
		w[class] = prior[class] + trust*(evidence[class]-without[class]+uses*tilt[class])
	}
	softmax(w)
}

// listen fills heard for the stretches that begin at start.
func (n *network) listen(start int) {
	w := make([]float32, n.classes)
	for lane := range lanes {
		for i := range stretch {
			place, heard := start+lane*stretch+i, &n.heard[i]
			if place >= len(n.text) {
				for class := range w {
					heard[class][lane] = 1
				}
				continue
			}
			n.weigh(w, n.text[place], n.reports[place])
			for class, p := range w {
				heard[class][lane] = (1-slip)*p*n.perShare[class] + slip
			}
		}
	}
}

// passForward fills predicted with the chance of each state, given the places
// before it, and scales heard so that the chances stay in range.
func (n *network) passForward() {
	states := len(n.class)
	clear(n.this)
	for class, per := range n.perShare {
		n.this[class] = vector{1 / per, 1 / per, 1 / per, 1 / per}
	}
	for i := range stretch {
		predicted, heard := n.predicted[i*states:][:states], &n.heard[i]
		n.forward(predicted, n.this)
		var total vector
		for state, class := range n.class {
			total.addProduct(&predicted[state], &heard[class])
		}
		n.scale[i] = vector{1 / total[0], 1 / total[1], 1 / total[2], 1 / total[3]}
		for class := range n.classes {
			heard[class].setProduct(&heard[class], &n.scale[i])
		}
		for state, class := range n.class {
			n.this[state].setProduct(&predicted[state], &heard[class])
		}
	}
}

// passBackward brings in the places after each one, and updates its report.
func (n *network) passBackward(start int) {
	states := len(n.class)
	for state := range n.rest {
		n.rest[state] = vector{1, 1, 1, 1}
	}
	for i := stretch - 1; i >= 0; i-- {
		predicted := n.predicted[i*states:][:states]
		var fits [maxClasses]vector
		for state, class := range n.class {
			fits[class].addProduct(&predicted[state], &n.rest[state])
			n.this[state].setProduct(&n.rest[state], &n.heard[i][class])
		}
		n.backward(n.rest, n.this)
		for lane := range lanes {
			place := start + lane*stretch + i
			if place >= len(n.text) {
				break
			}
			report, scale := n.reports[place], (1-slip)*n.scale[i][lane]
			for class, per := range n.perShare {
				report[class] += damping * (roughLog(fits[class][lane]*scale*per+slip) - report[class])
			}
		}
	}
}

// collect adds up the reports on each symbol.
func (n *network) collect() {
	for _, row := range n.evidence {
		clear(row)
	}
	for place, symbol := range n.text {
		row := n.evidence[symbol]
		for class, x := range n.reports[place] {
			row[class] += x
		}
	}
}

// balance moves each tilt, by Newton's method, to where it is in proportion to
// the logarithm of its class's shortfall.
func (n *network) balance() {
	const steps = 4
	w, none := make([]float32, n.classes), make([]float32, n.classes)
	for range steps {
		var total, slope [maxClasses]float32
		for symbol, uses := range n.uses {
			n.weigh(w, int32(symbol), none)
			response := uses * min(uses, trustedUses)
			for class, p := range w {
				total[class] += p * uses
				slope[class] += p * (1 - p) * response
			}
		}
		for class, expected := range n.expected {
			excess := n.tilt[class] + stiffness*roughLog((total[class]+1)/(expected+1))
			move := 0.7 * excess / (1 + stiffness*slope[class]/(total[class]+1))
			n.tilt[class] -= max(-1/trustedUses, min(move, 1/trustedUses))
		}
	}
}

// believe updates belief and confidence.
func (n *network) believe() {
	none := make([]float32, n.classes)
	var right float64
	for symbol, belief := range n.belief {
		n.weigh(belief, int32(symbol), none)
		right += float64(slices.Max(belief) * n.uses[symbol])
	}
	n.confidence = right / float64(len(n.text))
}
