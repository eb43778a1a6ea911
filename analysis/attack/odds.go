package attack

import (
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"unicode"

	"inkveil/analysis/language"
	"inkveil/cipher"
)

// A symbol's odds say what it may stand for, before its neighbours are looked
// at. They hold a weight for each class of the language, and then one for each
// of the ten digits, which no language model can tell apart.
func (a *Attacker) newOdds() []float64 { return make([]float64, a.language.Len()+10) }

func (a *Attacker) add(odds []float64, u uint16, weight float64) {
	class := a.language.Class(u)
	odds[class] += weight
	if class == language.Digit {
		odds[a.language.Len()+int(u-'0')] += weight
	}
}

// A block is what the provider expects of one character's symbols.
type block struct {
	unit   uint16
	size   float64
	share  float64 // of a typical text
	spread float64 // of the logarithm of that share, from one text to another
}

func (a *Attacker) expectedBlocks(m *cipher.Model) []block {
	// Characters that the books lack share this much of the text.
	const unforeseen = 0.02
	var blocks []block
	symbols := 0.0
	for _, u := range m.Chars() {
		blocks = append(blocks, block{unit: u, size: float64(m.Homophones(u))})
		symbols += float64(m.Homophones(u))
	}
	for i := range blocks {
		b := &blocks[i]
		b.share = (1-unforeseen)*a.language.Units[b.unit] + unforeseen*b.size/symbols
		// Common letters are steady; punctuation, capitals and digits follow the subject.
		b.spread = min(0.04+0.012/math.Sqrt(b.share), 1.2)
		if b.unit != ' ' && !unicode.IsLower(rune(b.unit)) {
			b.spread = max(b.spread, 0.7)
		}
	}
	return blocks
}

// weighSymbols returns the odds of every symbol, from the best evidence that the
// scheme leaves. They look at the text itself only where the trial grants it.
func (a *Attacker) weighSymbols(c *Ciphertext, t Trial, random *rand.Rand) (odds [][]float64, err error) {
	blocks := a.expectedBlocks(c.Model)
	scheme := t.Study.Params.Scheme
	// Only there may a wide cell hold a character of the alphabet.
	switches := scheme == cipher.Fresh && t.Rule == Shipped
	switch {
	case switches:
		odds = a.weighUnrepeated(c, t, blocks)
	case scheme == cipher.Greedy:
		odds, err = a.weighByRehearsal(c, t.Study, blocks, random)
	case scheme != cipher.Fresh || t.Sharing.isSet():
		odds = a.weighByCount(c, blocks)
	case t.Rule == LeastUsed:
		odds = a.weighRounds(c, t.Text, blocks)
	case t.Told:
		odds = a.weighByTiming(c, toldMoments(c, t, blocks))
	default:
		odds = a.weighByTiming(c, estimateMoments(c, blocks, random))
	}
	if err != nil {
		return nil, err
	}
	wide := a.wideOdds(c.Model)
	for symbol, uses := range c.Uses {
		switch first := int(uses[0]); {
		case first < t.Known:
			odds[symbol] = a.certainOdds(t.Text[first])
		case c.Wide[symbol] && !switches:
			odds[symbol] = wide
		}
	}
	return odds, nil
}

func (a *Attacker) certainOdds(u uint16) []float64 {
	odds := a.newOdds()
	a.add(odds, u, 1)
	return odds
}

// wideOdds are those of a wide cell that holds a character with no narrow one.
func (a *Attacker) wideOdds(m *cipher.Model) []float64 {
	odds := a.newOdds()
	odds[language.Mark] = 1e-4
	for _, u := range slices.Sorted(maps.Keys(a.language.Units)) {
		if !cipher.IsStructure(u) && m.Homophones(u) == 0 {
			a.add(odds, u, a.language.Units[u])
		}
	}
	return odds
}

// weighByCount is frequency analysis, for schemes that pick symbols evenly.
func (a *Attacker) weighByCount(c *Ciphertext, blocks []block) [][]float64 {
	byCount := map[int][]float64{}
	all := make([][]float64, len(c.Uses))
	for symbol, uses := range c.Uses {
		n := len(uses)
		if byCount[n] == nil && !c.Wide[symbol] {
			logs := make([]float64, len(blocks))
			for i, b := range blocks {
				logs[i] = math.Log(b.size) + logUses(n, b.share/b.size, float64(len(c.Cells)), b.spread)
			}
			byCount[n] = a.newOdds()
			for i, weight := range exponentiate(logs) {
				a.add(byCount[n], blocks[i].unit, weight)
			}
		}
		all[symbol] = byCount[n]
	}
	return all
}

// logUses is the log likelihood that a symbol is used at n given places in a
// span of text. It is Poisson's, with a rate known only to within spread.
func logUses(n int, rate, span, spread float64) float64 {
	shape, uses := 1/(spread*spread), float64(n)
	after, _ := math.Lgamma(shape + uses)
	before, _ := math.Lgamma(shape)
	return after - before + uses*math.Log(rate/shape) - (shape+uses)*math.Log1p(rate*span/shape)
}

// exponentiate turns logarithms into weights in place, scaled so that the largest is 1.
func exponentiate(logs []float64) []float64 {
	top := max(slices.Max(logs), -math.MaxFloat64) // so that all may be minus infinity
	for i, x := range logs {
		logs[i] = math.Exp(x - top)
	}
	return logs
}

// weighByRehearsal serves for greedy, whose counts follow no simple law. The
// provider encrypts random letters under a key of its own, and sees which
// characters end up on rare symbols and which on common ones.
func (a *Attacker) weighByRehearsal(c *Ciphertext, study cipher.Study, blocks []block, random *rand.Rand) ([][]float64, error) {
	study.Seed = random.Uint64()
	upTo := make([]float64, len(blocks))
	total := 0.0
	for i, b := range blocks {
		total += b.share
		upTo[i] = total
	}
	var text []uint16
	for _, symbol := range c.Cells {
		if symbol != Structure && !c.Wide[symbol] {
			i, _ := slices.BinarySearch(upTo, random.Float64()*total)
			text = append(text, blocks[i].unit)
		}
	}
	rehearsal, err := Encrypt(study, Shipped, text)
	if err != nil {
		return nil, err
	}
	// Counts up to 8 stand alone, and larger ones are grouped by powers of two.
	band := func(uses []int32) int { return min(len(uses), 4+bits.Len(uint(len(uses)))) }
	byBand := make([][]float64, 6+bits.UintSize)
	for i := range byBand {
		byBand[i] = a.newOdds()
		for _, b := range blocks {
			a.add(byBand[i], b.unit, b.share/2) // so that a thin band rules nothing out
		}
	}
	for _, uses := range rehearsal.Uses {
		a.add(byBand[band(uses)], text[uses[0]], 1)
		if len(uses) > 8 { // these are few, and land a band higher or lower by chance
			a.add(byBand[band(uses)-1], text[uses[0]], 0.3)
			a.add(byBand[band(uses)+1], text[uses[0]], 0.3)
		}
	}
	all := make([][]float64, len(c.Uses))
	for symbol, uses := range c.Uses {
		all[symbol] = byBand[band(uses)]
	}
	return all, nil
}
