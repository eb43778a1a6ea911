package main

import "unicode/utf16"

// Old novels have few digits, capitals and signs, and no emoji. The figures in
// this file make up for that. They are estimates, not counts.

// capitalShare is the least share of a letter's uses to expect as a capital.
const capitalShare = 0.045

// An allowance is the least rate to expect for each of some characters, in a
// thousand characters of text.
type allowance struct {
	chars string
	rate  float64
}

var everyLanguage = []allowance{
	{" ", 150},
	// Figures have no context to guess them from, but spent blocks give them away.
	{"01", 13}, {"2", 11}, {"3456789", 9},
	{".", 12}, {",", 11}, {"-", 4}, {":", 2.2}, {"()", 1.8}, {"/", 1.4},
	// Editors curl quotation marks as they are typed, and pasted text has either.
	{`'"’`, 3}, {"“”", 2.2},
	{"?!;%", 0.9}, {"_=*—", 0.6}, {"$&+#@[]–•", 0.35}, {"<>{}|`‘…€\u00A0", 0.2}, {`\^~£°`, 0.1},
	{"etaoinsr", 4}, {"cdhlmpu", 2}, {"bfgkvwy", 1}, {"jqxz", 0.4},
	{"ACEIPST", 1}, {"BDFGHLMNORUW", 0.6}, {"JKQVXYZ", 0.3},
}

var byLanguage = map[string][]allowance{
	"en": {
		// Technical words favour letters that stories do not.
		{"t", 73}, {"s", 55}, {"r", 51}, {"i", 57}, {"l", 34}, {"c", 28}, {"p", 18}, {"k", 7}, {"x", 2.2}, {"jqz", 1.1},
		{"ST", 3.5}, {"AC", 3}, {"DEMPR", 2}, {"BFLNO", 1.4}, {"GU", 1}, {"é", 0.2},
	},
	"de": {
		{"äü", 4.5}, {"ö", 2.3}, {"ß", 1.5}, {"ÄÖÜ", 0.3}, {"„", 2}, {"‚«»§", 0.3},
		{"p", 7}, {"k", 11}, {"v", 6}, {"y", 1}, {"ABDEKMPS", 3}, {"FILRTVW", 2},
	},
	"fr": {
		{"é", 18}, {"àè", 3}, {"ê", 1.5}, {"çâîôùû", 0.5}, {"ëïœ", 0.2}, {"ÉÀ", 0.3}, {"ÇÈÊÂÎÔŒ", 0.1},
		{"'’", 9}, {"«»\u00A0", 1.6}, {"\u202F", 0.6},
	},
	"ru": {
		{"абвгдежзийклмнопрстуфхцчшщыьэюя", 2.5}, {"и", 58}, {"ц", 4}, {"ё", 1.5}, {"ъ", 0.4},
		{"АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЭЮЯ", 0.4}, {"ЁЙЩЪЫЬ", 0.1}, {"ВПС", 2}, {"«»", 1.6}, {"—", 2}, {"№₽„", 0.2},
	},
}

func allowances(lang string) map[rune]float64 {
	rates := make(map[rune]float64)
	for _, list := range [][]allowance{everyLanguage, byLanguage[lang]} {
		for _, a := range list {
			for _, r := range a.chars {
				rates[r] = max(rates[r], a.rate)
			}
		}
	}
	return rates
}

// reserves returns small blocks for characters that most documents never use,
// so that one of them does not bring in wide cells. Every symbol here is taken
// from the letters, which is why the blocks are so soon spent.
func reserves() map[rune]int {
	sizes := make(map[rune]int)
	reserve := func(size int, units ...rune) {
		for _, u := range units {
			sizes[u] = max(sizes[u], size)
		}
	}
	for u := rune(0xA0); u <= 0xFF; u++ {
		reserve(2, u)
	}
	reserve(5, []rune("àáâäçèéêíñóôöúüß©®±×·§µ²«»")...)
	reserve(3, []rune("ŒœŸẞ‐‑‒―‚„†‡‰′″‹›₽№™←↑→↓↔⇒−≈≠≤≥■□▪○●◦★☐☑✓✗\u2009\u200B\u202F\uFEFF")...)

	// An emoji is one of three first halves and any second half.
	reserve(48, 0xD83D)
	reserve(20, 0xD83C, 0xD83E, 0xFE0F)
	reserve(10, 0x200D)
	for u := rune(0xDC00); u <= 0xDFFF; u++ {
		reserve(1, u)
	}
	for _, r := range "😀😁😂😃😄😅😉😊😍😎😢😭🙂🙏👍👎👏👋👉👀💪💡🔥🎉🚀🤔🤣📌📝🔴🟢🏻🏼🏽🏾🏿" {
		_, second := utf16.EncodeRune(r)
		reserve(4, second)
	}
	reserve(8, []rune("✅❌❤⚠")...)
	reserve(2, []rune("☀☕☹☺♀♂♥⚡✈✉✋✌✍✔✖✨❓❗➡⭐⏰⏳\u20E3")...)
	return sizes
}
