package solver

import "inkveil/analysis/language"

// lanes is how many stretches of text cross the automaton side by side. They
// share the cost of fetching each edge.
const lanes = 4

type vector [lanes]float32

type edge struct {
	state  uint32
	weight float32
}

// An automaton is a language model cut down to its commonest runs, so that every
// path through a text can be summed cheaply. A state is the last one to three
// classes read; the first states are the single classes.
type automaton struct {
	class    []uint8 // the last class of each state
	incoming [][]edge
	outgoing [][]edge
	// escape is the chance of leaving a state by a run that was cut. The next
	// class is then drawn from landing.
	escape  []float32
	landing []float32
}

// A run is some classes in a row, as the digits of a number in base k.
type run struct{ length, digits int }

// A stateSet numbers the runs that are states. Each one's prefix is a state too.
type stateSet struct {
	k      int
	runs   []run
	number map[run]int
}

func commonRuns(m *language.Model) *stateSet {
	s := &stateSet{k: m.Len(), number: map[run]int{}}
	for length := 1; length < order; length++ {
		for digits, p := range m.Runs[length-1] {
			_, hasPrefix := s.number[run{length - 1, digits / s.k}]
			if length == 1 || hasPrefix && p >= minState {
				s.number[run{length, digits}] = len(s.runs)
				s.runs = append(s.runs, run{length, digits})
			}
		}
	}
	return s
}

// after returns the state for the longest end of r that has one.
func (s *stateSet) after(r run) int {
	state := 0
	for length, span := 1, s.k; length <= r.length; length, span = length+1, span*s.k {
		if longer, ok := s.number[run{length, r.digits % span}]; ok {
			state = longer
		}
	}
	return state
}

func newAutomaton(m *language.Model) *automaton {
	k, states := m.Len(), commonRuns(m)
	n := len(states.runs)
	// flow says how often text is in each state and reads each class.
	flow, visits := newTable(n, k), make([]float32, n)
	for context := range k * k * k {
		from := states.after(run{order - 1, context})
		for class, p := range m.Runs[order-1][context*k:][:k] {
			flow[from][class] += float32(p)
			visits[from] += float32(p)
		}
	}
	a := &automaton{
		class: make([]uint8, n), incoming: make([][]edge, n), outgoing: make([][]edge, n),
		escape: make([]float32, n), landing: make([]float32, k),
	}
	var escaped float32
	for from, r := range states.runs {
		a.class[from] = uint8(r.digits % k)
		for class, p := range flow[from] {
			chance := p / visits[from]
			if p < minEdge {
				a.escape[from] += chance
				a.landing[class] += p
				escaped += p
				continue
			}
			to := states.after(run{r.length + 1, r.digits*k + class})
			a.outgoing[from] = append(a.outgoing[from], edge{uint32(to), chance})
			a.incoming[to] = append(a.incoming[to], edge{uint32(from), chance})
		}
	}
	for class := range a.landing {
		a.landing[class] /= escaped
	}
	return a
}

// forward sets next to the chance of each state one character after prev.
func (a *automaton) forward(next, prev []vector) {
	escaped := dot(a.escape, prev)
	gather(next, a.incoming, prev)
	for class, p := range a.landing {
		next[class].addScaled(&escaped, p)
	}
}

// backward sets prev to how well each state leads to next.
func (a *automaton) backward(prev, next []vector) {
	landed := dot(a.landing, next)
	gather(prev, a.outgoing, next)
	for state, p := range a.escape {
		prev[state].addScaled(&landed, p)
	}
}

// gather is where the solver spends most of its time.
func gather(dst []vector, edges [][]edge, src []vector) {
	for state, list := range edges {
		var a, b, c, d float32
		for _, e := range list {
			v := &src[e.state]
			a += e.weight * v[0]
			b += e.weight * v[1]
			c += e.weight * v[2]
			d += e.weight * v[3]
		}
		sum := &dst[state]
		sum[0], sum[1], sum[2], sum[3] = a, b, c, d
	}
}

func dot(weights []float32, vs []vector) vector {
	var a, b, c, d float32
	for i, w := range weights {
		v := &vs[i]
		a += w * v[0]
		b += w * v[1]
		c += w * v[2]
		d += w * v[3]
	}
	return vector{a, b, c, d}
}

func (v *vector) addScaled(w *vector, s float32) {
	v[0] += s * w[0]
	v[1] += s * w[1]
	v[2] += s * w[2]
	v[3] += s * w[3]
}

func (v *vector) addProduct(x, y *vector) {
	v[0] += x[0] * y[0]
	v[1] += x[1] * y[1]
	v[2] += x[2] * y[2]
	v[3] += x[3] * y[3]
}

func (v *vector) setProduct(x, y *vector) {
	v[0], v[1], v[2], v[3] = x[0]*y[0], x[1]*y[1], x[2]*y[2], x[3]*y[3]
}
