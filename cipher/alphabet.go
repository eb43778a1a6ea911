package cipher

// The 39,921 symbols of ciphertext are four ranges of assigned letters that
// NFC leaves alone and no editor treats as structure. They are numbered in
// order; the last 4,096 are the leads, and the rest are the narrow symbols.
const (
	rareHanFirst, rareHanLast = 0x3400, 0x4DBF
	hanFirst, hanLast         = 0x4E00, 0x9FFF
	yiFirst, yiLast           = 0xA000, 0xA48C
	hangulFirst, hangulLast   = 0xAC00, 0xD7A3

	leadFirst = hangulLast + 1 - 1<<leadBits

	// The Han and Yi ranges touch, so numbering has only two gaps to cross.
	hanIndex      = rareHanLast - rareHanFirst + 1
	hangulIndex   = hanIndex + yiLast - hanFirst + 1
	narrowSymbols = hangulIndex + leadFirst - hangulFirst
)

// CellUnits is the length of a wide cell. A narrow cell is one unit.
const CellUnits = 4

// replacement is what a damaged cell reads as.
const replacement = 0xFFFD

// IsStructure reports whether u is a control code, which editors use for
// paragraphs and tables. Structure passes through the cipher unchanged.
func IsStructure(u uint16) bool { return u < 0x20 }

// IsSymbol reports whether u is one of the units that ciphertext is made of.
func IsSymbol(u uint16) bool { return IsTrail(u) || IsLead(u) }

// IsLead reports whether u opens a wide cell.
func IsLead(u uint16) bool { return leadFirst <= u && u <= hangulLast }

// IsTrail reports whether u is a symbol other than a lead. Such a symbol
// continues a wide cell that is open, and is otherwise a narrow cell.
func IsTrail(u uint16) bool { return symbolNumbers[u] > 0 }

func isPrivateUse(u uint16) bool { return 0xE000 <= u && u <= 0xF8FF }

// SymbolIndex returns the number of a narrow symbol, which is its place in
// [Counts]. It reports false for a lead and for anything that is no symbol.
func SymbolIndex(u uint16) (int, bool) {
	if n := symbolNumbers[u]; n > 0 {
		return int(n) - 1, true
	}
	return 0, false
}

// symbolNumbers holds one more than each narrow symbol's index. Ciphertext is
// random, so testing it against the ranges would mispredict at every third unit.
var symbolNumbers = func() *[1 << 16]uint16 {
	var numbers [1 << 16]uint16
	for index := range narrowSymbols {
		numbers[symbolUnit(index)] = uint16(index + 1)
	}
	return &numbers
}()

// symbolUnit is the inverse of SymbolIndex. Its argument is random, so it is
// written for conditional moves, not for branches.
func symbolUnit(index int) uint16 {
	offset := rareHanFirst
	if index >= hanIndex {
		offset = hanFirst - hanIndex
	}
	if index >= hangulIndex {
		offset = hangulFirst - hangulIndex
	}
	return uint16(index + offset)
}

// CellLen returns how many units the first cell of stored takes, or 0 if stored
// is empty. It needs no key: a lead takes up to three trails that follow it,
// and anything else stands alone.
func CellLen(stored []uint16) int {
	if len(stored) == 0 {
		return 0
	}
	n := 1
	if IsLead(stored[0]) {
		for n < CellUnits && n < len(stored) && IsTrail(stored[n]) {
			n++
		}
	}
	return n
}
