package export

import (
	"slices"
	"strings"
	"unicode"
)

// Google gives a whole run another font if its own lacks one of the characters,
// and keeps no record of the first. Ciphertext is East Asian, so no run escapes.
var fallbackFonts = []string{"Arial Unicode MS", "Gungsuh"}

// Fonts that may be a fallback, but that people also choose.
var eastAsianFonts = []string{
	"SimSun", "NSimSun", "SimHei", "Microsoft YaHei", "MingLiU", "PMingLiU", "Microsoft JhengHei",
	"MS Gothic", "MS PGothic", "MS Mincho", "MS PMincho", "Meiryo", "Batang", "Dotum", "Gulim", "GungsuhChe", "Malgun Gothic",
}

func isFallback(font string) bool { return slices.Contains(fallbackFonts, font) }

// A fontUse records what became of the text in one font.
type fontUse struct{ decrypted, eastAsian bool }

// watch returns spell, made to record what it is given. u may be nil.
func (u *fontUse) watch(spell func([]span) string) func([]span) string {
	if u == nil {
		return spell
	}
	return func(spans []span) string {
		u.saw(joinSpans(spans))
		return spell(spans)
	}
}

func (u *fontUse) saw(plain string) {
	u.decrypted, u.eastAsian = true, u.eastAsian || strings.ContainsFunc(plain, isEastAsian)
}

func isEastAsian(r rune) bool {
	const punctuation, punctuationEnd, fullWidth, fullWidthEnd = 0x3000, 0x33FF, 0xFF00, 0xFFEF
	return punctuation <= r && r <= punctuationEnd || fullWidth <= r && r <= fullWidthEnd ||
		unicode.In(r, unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana, unicode.Bopomofo, unicode.Yi)
}
