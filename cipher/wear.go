package cipher

import "fmt"

// A WearLevel sums up how far a document's symbols can still be trusted.
type WearLevel string

// The levels of wear.
const (
	WearFresh     WearLevel = "fresh"     // well within the safe capacity
	WearWearing   WearLevel = "wearing"   // near it
	WearWorn      WearLevel = "worn"      // past it
	WearWeak      WearLevel = "weak"      // the scheme has no safe capacity
	WearUnlimited WearLevel = "unlimited" // the scheme does not wear
)

// Wear says how much of a scheme's capacity a document has used.
type Wear struct {
	Written  int `json:"written"`  // narrow cells, deleted ones included
	Repeated int `json:"repeated"` // those whose symbol had been used before
	// Share is the part of the safe capacity that is used: 1 or more when it all
	// is. It is 0 for a scheme that is weak or unlimited.
	Share   float64   `json:"share"`
	Level   WearLevel `json:"level"`
	Verdict string    `json:"verdict"` // in words for someone who knows no cryptography
}

// Every limit below is set from the solver's results in docs/ciphers.md, and
// tests in analysis/ hold the two together.

// freshSpan is how many symbols the first release wrote before it let any of them repeat.
func freshSpan(symbols int) int { return symbols * 2 / 3 }

// A wearLimit holds two lengths of a scheme's history, in narrow cells.
type wearLimit struct {
	// safe is as far as the solver stayed near guessing, whatever it was told and however
	// the text was edited. It is 0 if the solver reads even short texts.
	safe int
	// readable is where it read a good part of ordinary prose.
	readable int
}

var wearLimits = map[Scheme]wearLimit{
	Substitution: {readable: 1000},
	Blocks:       {readable: 10_000},
	Greedy:       {readable: 10_000},
	Weighted:     {safe: 5000, readable: 60_000},
	// A page that is cut and pasted can be read soon after fresh stops avoiding repeats.
	Fresh: {safe: freshSpan(narrowSymbols), readable: 50_000},
}

const (
	// safeRepeats is how many repeats a document can bear before its length alone
	// would wear it. Text full of figures or capitals spends their blocks early.
	// Ordinary prose stays under this until fresh stops avoiding repeats.
	safeRepeats = 600
	// repeatsPerSymbol caps what one symbol adds to that, so that a few rare
	// characters used very often, as in a ruled line, do not wear a document.
	repeatsPerSymbol = 3
	// someRepeats is where the solver begins to guess digits better than chance.
	someRepeats = 50
	// Repeats that are this many, and one in denseEvery cells, crowd together enough to
	// be read before they reach safeRepeats, as in a page of capitals.
	denseRepeats, denseEvery = 150, 12
	// wearingShare leaves time to plan a move.
	wearingShare = 0.75
)

const moveAdvice = " Move the text to a new document with a new key; choose the sealed scheme, which does not wear out."

// MeasureWear judges a document from its counts. It needs no key. As the counts
// grow, Share never falls, so a worn document stays worn.
func MeasureWear(p Params, c Counts) Wear {
	var w Wear
	telling := 0
	for _, n := range c {
		if n > 0 {
			w.Written += int(n)
			w.Repeated += int(n - 1)
			telling += int(min(n-1, repeatsPerSymbol))
		}
	}
	limit := wearLimits[p.Scheme]
	switch {
	case p.Scheme == Sealed:
		w.Level, w.Verdict = WearUnlimited, "This scheme does not wear out, however much is written."
	case limit.safe == 0:
		w.Level, w.Verdict = WearWeak, weakVerdict(w.Written, limit)
	default:
		w.Share = max(float64(w.Written)/float64(limit.safe), min(float64(telling)/safeRepeats, 1))
		w.Level, w.Verdict = judgeWear(p.Scheme, w, limit, telling)
	}
	return w
}

func weakVerdict(written int, limit wearLimit) string {
	if written >= limit.readable {
		return "This scheme is weak: in our tests a program read much of a text this long without the key." + moveAdvice
	}
	return fmt.Sprintf("This scheme is weak: in our tests a program read much of a text without the key by %d characters. Do not trust it with secrets.", limit.readable)
}

func judgeWear(s Scheme, w Wear, limit wearLimit, telling int) (WearLevel, string) {
	homophonic := "only a homophonic cipher, a kind that can be broken without the key."
	switch {
	case w.Written >= limit.readable:
		return WearWorn, fmt.Sprintf("Far past its safe capacity: %s is now %s In our tests a program read much of a text this long.%s", s, homophonic, moveAdvice)
	case w.Written >= limit.safe:
		return WearWorn, fmt.Sprintf("Past its safe capacity: symbols repeat, so %s is now %s The more is written or pasted, the easier that gets, for the earlier text too.%s", s, homophonic, moveAdvice)
	case w.Share >= 1:
		return WearWorn, fmt.Sprintf("Past its safe capacity early: the text has so many digits, capitals or other uncommon characters that their symbols repeat. For those, %s is now %s%s", s, homophonic, moveAdvice)
	case telling >= max(denseRepeats, w.Written/denseEvery):
		return WearWearing, "Wearing fast: the text has so many digits, capitals or other uncommon characters that their symbols already repeat, and a program could guess some of them. The sealed scheme suits such text."
	case w.Share >= wearingShare:
		return WearWearing, "Near its safe capacity. Deleted and pasted text counts too. If much more will be written, plan a move to a new document with a new key."
	case s == Weighted:
		return WearFresh, "Within its safe capacity: in our tests a program read no words at this stage. Someone who knows one passage can still pick out scattered letters elsewhere."
	case w.Repeated >= someRepeats:
		return WearFresh, "Well within its safe capacity: in our tests a program read no words at this stage. Some digits or rare characters have run out of unused symbols, and a few of them could be guessed."
	}
	return WearFresh, "Well within its safe capacity: few symbols, if any, have been used twice, and in our tests a program read no words at this stage."
}
