package cipher

import (
	"math"
	"strings"
	"unicode"
)

// A Fit says whether a key is the one that a text was written with.
type Fit int

// The answers of [Key.Judge].
const (
	FitUnsure Fit = iota // too little text to tell
	FitRight
	FitWrong
)

func (f Fit) String() string {
	switch f {
	case FitRight:
		return "right"
	case FitWrong:
		return "wrong"
	default:
		return "unsure"
	}
}

// Evidence is the log2 of a likelihood ratio: the right key against a wrong one.
const (
	// Under a wrong key the ratio averages 1, so it reaches 2^14 for at most
	// one key in 16,384, whatever the text.
	rightEvidence = 14
	// No such bound holds the other way, as people may type anything. This one
	// is set by measurement.
	wrongEvidence = -14
	// A key is not called wrong if any stretch of the sample reads this well. The
	// rest may be someone else's ciphertext, or Chinese written in clear. The
	// extra ten bits pay for a thousand places where a stretch can start.
	stretchEvidence = rightEvidence + 10

	damageRate = 1.0 / 32 // of cells, allowed for under the right key

	sampleWindows = 8
	windowCells   = 128
)

// Judge says whether stored was written with this key. Narrow cells carry no
// check, so there it asks whether the result is more like writing than the
// random characters that a wrong key gives. It decodes a sample of about a
// thousand cells from all over the text.
func (k *Key) Judge(stored []uint16) Fit {
	t := trial{key: k, seen: make(map[uint64]bool), chance: classChances(k.book.layout)}
	at := 0
	for window := range sampleWindows {
		if start := cellStart(stored, window*len(stored)/sampleWindows); start > at {
			at, t.previous = start, classBreak
		}
		for cells := 0; cells < windowCells && at < len(stored); {
			length := CellLen(stored[at:])
			if t.observe(stored[at : at+length]) {
				cells++
			}
			at += length
		}
	}
	switch evidence := t.wide + t.narrowEvidence(); {
	case t.wide >= rightEvidence || evidence >= rightEvidence:
		return FitRight
	case evidence <= wrongEvidence && t.bestStretch < stretchEvidence:
		return FitWrong
	}
	return FitUnsure
}

// cellStart moves i back to the lead of the wide cell that it may be inside.
func cellStart(stored []uint16, i int) int {
	for back := 1; back < CellUnits && back <= i; back++ {
		if CellLen(stored[i-back:]) > back {
			return i - back
		}
	}
	return i
}

// A class is a kind of character. Classes are coarse enough for one model to
// serve every language.
type class int

const (
	classBreak class = iota // a space, or as context the start of a line
	classVowel
	classConsonant
	classCapital
	classDigit
	classStop // punctuation that ends a word
	classSign // other common punctuation
	classRare
	classHigh // the first half of an emoji
	classLow  // the second half
	classUnassigned
	classes
)

func classOf(u uint16) class {
	switch r := rune(u); {
	case r == ' ' || r == 0xA0 || r == 0x202F || IsStructure(u):
		return classBreak
	case 0xD800 <= r && r < 0xDC00:
		return classHigh
	case 0xDC00 <= r && r < 0xE000:
		return classLow
	case strings.ContainsRune("aeiouyàâäéèêîôöùûüаеёиоуыэюя", r):
		return classVowel
	case 'a' <= r && r <= 'z' || 'а' <= r && r <= 'я' || r == 'ß' || r == 'ç':
		return classConsonant
	case unicode.IsUpper(r) && (r < 0x80 || unicode.Is(unicode.Cyrillic, r)):
		return classCapital
	case '0' <= r && r <= '9':
		return classDigit
	case strings.ContainsRune(".,;:!?)”…", r):
		return classStop
	case r < 0x80 || strings.ContainsRune("‘’“„«»–—", r):
		return classSign
	}
	return classRare
}

// prose is a rough guess, in thousandths, at which class follows which in
// writing. A poor guess costs certainty, not correctness.
var prose = [classes][classes]float64{
	//               break vowel cons. cap. digit stop sign rare high low unassigned
	classBreak:      {25, 200, 540, 160, 35, 5, 25, 5, 4, 0.05, 1},
	classVowel:      {170, 140, 640, 2, 2, 33, 10, 2, 0.5, 0.02, 1},
	classConsonant:  {185, 465, 292, 2, 2, 40, 12, 1, 0.5, 0.02, 1},
	classCapital:    {90, 470, 260, 130, 15, 18, 14, 2, 0.5, 0.02, 1},
	classDigit:      {230, 10, 30, 15, 470, 160, 75, 9, 0.5, 0.02, 1},
	classStop:       {780, 10, 25, 10, 45, 55, 70, 3, 1, 0.02, 1},
	classSign:       {210, 130, 290, 170, 70, 30, 95, 3, 1, 0.02, 1},
	classRare:       {330, 110, 220, 50, 70, 50, 20, 120, 29, 0.1, 1},
	classHigh:       {1, 1, 1, 1, 1, 1, 1, 1, 1, 990, 1},
	classLow:        {520, 15, 30, 25, 5, 50, 10, 100, 243, 1, 1},
	classUnassigned: {140, 250, 380, 40, 30, 30, 20, 5, 3, 2, 100},
}

// classChances returns how often a wrong key gives each class: it reads every
// symbol as a slot drawn at random.
func classChances(l *layout) (chance [classes]float64) {
	for char, u := range l.units {
		chance[classOf(u)] += float64(l.size(char)) / narrowSymbols
	}
	chance[classUnassigned] = float64(narrowSymbols-len(l.owner)) / narrowSymbols
	return chance
}

// A trial gathers the evidence about one key.
type trial struct {
	key    *Key
	chance [classes]float64
	// A cell that comes again decodes alike under any key, so it counts once.
	seen map[uint64]bool

	wide float64

	// Narrow cells are scored by two models of what the right key would give:
	// prose, and an open mind that learns the text's own mix of classes. The
	// second keeps code, tables and passwords from counting against a key.
	asProse, asAnything float64
	previous            class
	pairs               [classes][classes]float64
	after, singles      [classes]float64
	scored              float64

	lowest, bestStretch float64 // of the running evidence, and its greatest rise
}

// observe weighs one cell, and reports whether it is ciphertext.
func (t *trial) observe(cell []uint16) bool {
	if !IsSymbol(cell[0]) {
		t.previous = classOf(cell[0])
		return false
	}
	var id uint64
	for _, u := range cell {
		id = id<<16 | uint64(u)
	}
	isNew := !t.seen[id]
	t.seen[id] = true

	var buffer [1]uint16
	plain, tally := t.key.Decrypt(buffer[:0], cell)
	c := classOf(plain[0])
	if tally.Damaged > 0 {
		c = classUnassigned
	}
	switch {
	case !isNew:
	case !IsLead(cell[0]):
		t.scoreNarrow(c)
	case tally.Wide > 0:
		t.wide += checkBits + math.Log2(1-damageRate)
	case len(cell) == CellUnits: // a short cell fails under any key
		t.wide += math.Log2(damageRate)
	}
	t.previous = c
	t.lowest = min(t.lowest, t.wide+t.asProse)
	t.bestStretch = max(t.bestStretch, t.wide+t.asProse-t.lowest)
	return true
}

func (t *trial) scoreNarrow(c class) {
	// The guess at prose is worth this many characters of the text itself.
	const trust = 200
	expected := prose[t.previous][c] / 1000
	t.asProse += math.Log2((t.pairs[t.previous][c] + trust*expected) / (t.after[t.previous] + trust) / t.chance[c])
	t.pairs[t.previous][c]++
	t.after[t.previous]++

	if c == classUnassigned {
		// No writer uses such a symbol, so there is no habit to learn.
		t.asAnything += math.Log2(damageRate / t.chance[c])
		return
	}
	// The Krichevsky-Trofimov estimator.
	t.asAnything += math.Log2((1 - damageRate) * (t.singles[c] + 0.5) / (t.scored + 0.5*float64(classUnassigned)) / t.chance[c])
	t.singles[c]++
	t.scored++
}

// narrowEvidence mixes the two models, taking one text in sixteen not to be prose.
func (t *trial) narrowEvidence() float64 {
	a, b := t.asProse+math.Log2(15.0/16), t.asAnything+math.Log2(1.0/16)
	return max(a, b) + math.Log2(1+math.Exp2(-math.Abs(a-b)))
}
