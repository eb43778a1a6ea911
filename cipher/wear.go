package cipher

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
	Written  int       `json:"written"`  // narrow cells, deleted ones included
	Repeated int       `json:"repeated"` // those whose symbol had been used before
	Share    float64   `json:"share"`    // of the safe capacity; above 1 when past it
	Level    WearLevel `json:"level"`
	Verdict  string    `json:"verdict"`
}

// safeCapacity is one use of each symbol, beyond which repeats are certain.
const safeCapacity = narrowSymbols

// MeasureWear judges a document from its counts. It needs no key.
func MeasureWear(p Params, c Counts) Wear {
	var w Wear
	for _, n := range c {
		if n > 0 {
			w.Written += int(n)
			w.Repeated += int(n) - 1
		}
	}
	if p.Scheme == Sealed {
		w.Level, w.Verdict = WearUnlimited, "This scheme does not wear out."
		return w
	}
	w.Share = float64(w.Written) / safeCapacity
	switch {
	case !p.Scheme.NeedsLanguage():
		w.Level, w.Verdict = WearWeak, p.Scheme.Weakness()
	case w.Share > 1:
		w.Level, w.Verdict = WearWorn, "Symbols now repeat often. Move the text to a new document with a new key."
	case w.Share > 0.7:
		w.Level, w.Verdict = WearWearing, "Symbols are starting to repeat. Plan a move to a new document with a new key."
	default:
		w.Level, w.Verdict = WearFresh, "The document is well within its capacity."
	}
	return w
}
