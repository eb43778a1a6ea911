package solver

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"inkveil/analysis/language"
)

func newSolver(t testing.TB, lang string) *Solver {
	t.Helper()
	m, err := language.Load(lang)
	if err != nil {
		t.Fatal(err)
	}
	return New(m)
}

// homophonic draws a text from the model, and spreads each class over its share
// of the symbols. It returns the puzzle, with priors that give nothing away, and the key.
func homophonic(m *language.Model, length, symbols int, random *rand.Rand) (p Puzzle, key []int) {
	var prior []float32
	for _, share := range m.Share {
		prior = append(prior, float32(share))
	}
	numbers, context := map[[2]int]int32{}, 0
	for range length {
		class, x := 0, random.Float64()
		for ; x > m.Next[context+class]; class++ {
			x -= m.Next[context+class]
		}
		context = (context + class) * m.Len() % len(m.Next)
		symbol := [2]int{class, random.IntN(int(m.Share[class]*float64(symbols)) + 1)}
		if _, ok := numbers[symbol]; !ok {
			numbers[symbol] = int32(len(key))
			key, p.Prior = append(key, class), append(p.Prior, prior)
		}
		p.Text = append(p.Text, numbers[symbol])
	}
	return p, key
}

func TestSolvesAFlatHomophonicCipherFromAFewKnownSymbols(t *testing.T) {
	s, random := newSolver(t, "en"), rand.New(rand.NewPCG(1, 1))
	p, key := homophonic(s.model, 10_000, 2500, random)
	// With nothing known the start can be so slow that the solver gives up. In a
	// document the line breaks serve; here one symbol in fifty does.
	for symbol := 0; symbol < len(key); symbol += 50 {
		p.Prior[symbol] = make([]float32, s.model.Len())
		p.Prior[symbol][key[symbol]] = 1
	}
	beliefs, err := s.Solve(t.Context(), p, random)
	if err != nil {
		t.Fatal(err)
	}
	right := 0
	for _, symbol := range p.Text {
		if beliefs[symbol][key[symbol]] > 0.5 {
			right++
		}
	}
	if right < 9000 {
		t.Errorf("read %d of 10,000 at four characters a symbol", right)
	}
}

func TestBeliefsAreProbabilitiesAtEveryLength(t *testing.T) {
	s, random := newSolver(t, "ru"), rand.New(rand.NewPCG(2, 2))
	for _, length := range []int{0, 1, 2, 5, stretch, lanes*stretch + 1} {
		p, _ := homophonic(s.model, length, 50, random)
		beliefs, err := s.Solve(t.Context(), p, random)
		if err != nil || len(beliefs) != len(p.Prior) {
			t.Fatalf("length %d: %d beliefs for %d symbols, %v", length, len(beliefs), len(p.Prior), err)
		}
		for _, belief := range beliefs {
			var total float32
			for _, chance := range belief {
				total += chance
			}
			if !(total > 0.999 && total < 1.001) {
				t.Fatalf("length %d: a belief adds up to %v", length, total)
			}
		}
	}
}

func TestPackedCostsMatchReadingEveryRun(t *testing.T) {
	s, random := newSolver(t, "de"), rand.New(rand.NewPCG(3, 3))
	// So few symbols have both crowded places and more than one batch of the others.
	p, _ := homophonic(s.model, 3000, 1, random)
	net := newNetwork(s, p)
	net.believe()
	sampler := newSampler(s.costs, p, net, random)
	for symbol := range p.Prior {
		var fast [maxClasses]int32
		sampler.addPlaces(&fast, sampler.reading, sampler.apart[symbol])
		sampler.addCrowded(&fast, symbol)
		var offsets []int
		for class := range s.model.Len() {
			sampler.assign(symbol, uint8(class))
			whole := 0
			for start := range len(sampler.reading) - margin {
				whole += sampler.of([order]uint8(sampler.reading[start:]))
			}
			offsets = append(offsets, whole-int(fast[class]))
		}
		if len(slices.Compact(offsets)) != 1 {
			t.Fatalf("symbol %d: the runs without it cost %v, by class", symbol, offsets)
		}
	}
}

func TestAutomatonLosesNoProbability(t *testing.T) {
	a := newSolver(t, "fr").automaton
	for state, edges := range a.outgoing {
		total := a.escape[state]
		for _, e := range edges {
			total += e.weight
		}
		if !(total > 0.999 && total < 1.001) {
			t.Fatalf("the ways out of state %d add up to %v", state, total)
		}
	}
}

func TestRoughLog(t *testing.T) {
	for x := 1e-20; x < 1e20; x *= 1.07 {
		if got := float64(roughLog(float32(x))); math.Abs(got-math.Log(x)) > 0.006 {
			t.Fatalf("roughLog(%v) = %v, want %v", x, got, math.Log(x))
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	s, random := newSolver(t, "en"), rand.New(rand.NewPCG(4, 4))
	p, _ := homophonic(s.model, 100, 50, random)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Solve(ctx, p, random); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSolve(b *testing.B) {
	s, random := newSolver(b, "en"), rand.New(rand.NewPCG(1, 1))
	p, _ := homophonic(s.model, 10_000, 2500, random)
	for b.Loop() {
		if _, err := s.Solve(b.Context(), p, random); err != nil {
			b.Fatal(err)
		}
	}
}
