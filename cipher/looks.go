package cipher

import (
	"math/bits"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Ciphertext is spread evenly over its symbols, while Chinese, Japanese and
// Korean keep to a few thousand of them. These scores are rough log2 odds.
const (
	everydayScore  = -1 // a symbol in everyday use
	uncommonScore  = 3  // other Han, which names and dialects draw on
	unheardOfScore = 6  // rare Han, and syllables that Korean does not use
	mixedScore     = 5  // more, if either of those or Yi touches another script

	// A run of symbols must reach this, plus a bit for each doubling of the
	// symbols before it, since a long text has more chances of a fluke.
	encryptedScore = 14
)

// LooksEncrypted reports whether stored holds ciphertext under some key, even
// among clear text. It needs no key. About ten symbols in a row are enough, and
// real Chinese, Japanese and Korean do not set it off.
func LooksEncrypted(stored []uint16) bool {
	var score, symbols int
	var previous, beforePrevious uint16
	for _, u := range stored {
		if !IsSymbol(u) {
			// Ciphertext has no spaces or punctuation: only what editors add.
			if !IsStructure(u) && !isPrivateUse(u) {
				score = 0
			}
			previous, beforePrevious = 0, 0
			continue
		}
		symbols++
		// Laughter and drawn-out sounds repeat one or two odd syllables.
		if u != previous && u != beforePrevious {
			score = max(0, score+symbolScore(previous, u))
		}
		if score >= encryptedScore+bits.Len(uint(symbols)) {
			return true
		}
		previous, beforePrevious = u, previous
	}
	return false
}

// symbolScore weighs u, which follows the symbol previous, or 0 if there is none.
func symbolScore(previous, u uint16) int {
	everyday := everydaySymbols()
	score := unheardOfScore
	switch {
	case everyday[u]:
		score = everydayScore
	case script(u) == yiFirst:
		score = everydayScore // every Yi syllable is everyday in Yi
	case hanFirst <= u && u <= hanLast:
		score = uncommonScore
	}
	// Korean does mix Han with Hangul, but only everyday ones.
	if previous != 0 && script(previous) != script(u) && (!everyday[previous] || !everyday[u]) {
		score += mixedScore
	}
	return score
}

// script names a symbol's script by the first unit of its main range.
func script(u uint16) uint16 {
	switch {
	case u >= hangulFirst:
		return hangulFirst
	case u >= yiFirst:
		return yiFirst
	}
	return hanFirst
}

// everydaySymbols marks what the national character sets chose for common use.
var everydaySymbols = sync.OnceValue(func() *[1 << 16]bool {
	everyday := new([1 << 16]bool)
	for _, set := range []struct {
		encoding.Encoding
		firstRow, lastRow, firstColumn int
	}{
		{simplifiedchinese.GBK, 0xB0, 0xF7, 0xA1},   // GB 2312
		{traditionalchinese.Big5, 0xA4, 0xC5, 0x40}, // its frequent characters
		{japanese.EUCJP, 0xB0, 0xF4, 0xA1},          // JIS X 0208
		{korean.EUCKR, 0xB0, 0xFD, 0xA1},            // KS X 1001
	} {
		var codes []byte
		for row := set.firstRow; row <= set.lastRow; row++ {
			for column := set.firstColumn; column < 0xFF; column++ {
				// The space keeps a gap in the set from shifting what follows.
				codes = append(codes, byte(row), byte(column), ' ')
			}
		}
		text, _ := set.NewDecoder().Bytes(codes) // gaps become U+FFFD, not errors
		for _, r := range string(text) {
			if r <= hangulLast {
				everyday[r] = true
			}
		}
	}
	return everyday
})
