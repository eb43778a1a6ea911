package cipher

import "fmt"

// A WearLevel sums up how far a document's symbols can still be trusted.
type WearLevel string

// The levels of wear.
const (
	WearFresh     WearLevel = "fresh"     // nothing to act on
	WearWearing   WearLevel = "wearing"   // near the safe capacity of [Weighted]
	WearWorn      WearLevel = "worn"      // enough symbols repeat that text may be read
	WearWeak      WearLevel = "weak"      // the scheme has no safe capacity
	WearUnlimited WearLevel = "unlimited" // the scheme does not wear
)

// Wear says how much of a scheme's capacity a document has used.
type Wear struct {
	Written  int `json:"written"`  // narrow cells, deleted ones included
	Repeated int `json:"repeated"` // those whose symbol had been used before
	// Share is 1 or more if the level is worn. Under [Weighted] it is the part of the
	// safe capacity that is used. The other schemes have none, and it is otherwise 0.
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
}

const (
	// safeRepeats is how many repeats a document can bear, however short it is. Text
	// full of figures or capitals gets there early.
	safeRepeats = 600
	// repeatsPerSymbol caps what one symbol adds to that, so that a few rare
	// characters used very often, as in a ruled line, do not wear a document.
	repeatsPerSymbol = 3
	// Under weighted, repeats that are this many, and one in denseEvery cells, crowd
	// together enough to be read before they reach safeRepeats.
	denseRepeats, denseEvery = 150, 12
	// wearingShare leaves time to plan a move.
	wearingShare = 0.75

	// fewSymbols is more than people who type at once repeat in a whole document.
	fewSymbols = 100
	// Under fresh, one repeated symbol in crowdedEvery cells marks a page of capitals.
	crowdedEvery = 20
	// In a spent block, one repeated symbol in spentEvery soon has a third use.
	// Simultaneous picks need three writers for that.
	spentEvery = 20
)

const moveAdvice = " Move the text to a new document with a new key; choose the sealed scheme, which does not wear out."

// A tally sums up counts.
type tally struct {
	written, repeated int
	telling           int // repeats, up to repeatsPerSymbol for each symbol
	twice, thrice     int // symbols used at least that often
}

func tallyOf(c Counts) (t tally) {
	for _, n := range c {
		if n > 0 {
			t.written += int(n)
			t.repeated += int(n - 1)
			t.telling += int(min(n-1, repeatsPerSymbol))
		}
		if n > 1 {
			t.twice++
		}
		if n > 2 {
			t.thrice++
		}
	}
	return t
}

// MeasureWear judges a document from its counts. It needs no key. [Fresh] does not
// wear with length: it is worn only by the repeats that the first release wrote.
func MeasureWear(p Params, c Counts) Wear {
	t, limit := tallyOf(c), wearLimits[p.Scheme]
	w := Wear{Written: t.written, Repeated: t.repeated}
	switch {
	case p.Scheme == Sealed:
		w.Level, w.Verdict = WearUnlimited, "This scheme does not wear out, however much is written."
	case p.Scheme == Fresh:
		if w.Level, w.Verdict = judgeFresh(t); w.Level == WearWorn {
			w.Share = 1
		}
	case limit.safe == 0:
		w.Level, w.Verdict = WearWeak, weakVerdict(w.Written, limit)
	default:
		w.Share = max(float64(w.Written)/float64(limit.safe), min(float64(t.telling)/safeRepeats, 1))
		w.Level, w.Verdict = judgeWear(p.Scheme, w, limit, t.telling)
	}
	return w
}

func judgeFresh(t tally) (WearLevel, string) {
	// A page that is cut and pasted can be read soon after the span ends.
	pastSpan := t.written >= freshSpan(narrowSymbols)
	spentEarly := t.thrice*spentEvery >= t.twice && (t.telling >= safeRepeats || t.twice*crowdedEvery >= t.written)
	switch {
	case t.twice >= fewSymbols && (pastSpan || spentEarly):
		return WearWorn, "Earlier text in this document may be readable without the key: many of its symbols repeat, which older versions of Inkveil allowed. " +
			"New text is safe once everyone has updated. Move the text to a new document with a new key, and delete this one."
	case t.repeated > 0:
		return WearFresh, "This scheme does not wear out. Some symbols were used twice, by people writing at once or by an older Inkveil."
	}
	return WearFresh, "This scheme does not wear out, and no symbol has been seen twice."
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
	}
	return WearFresh, "Within its safe capacity: in our tests a program read no words at this stage. Someone who knows one passage can still pick out scattered letters elsewhere."
}
