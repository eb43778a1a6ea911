// Counttables sizes the blocks of the weighted and fresh schemes from the books
// of a corpus, and writes one table for each language.
//
//	go run ./cipher/internal/counttables ../shared/corpus cipher/tables
//
// The tables are part of the stored format: text written with one cannot be read
// with another. This program records how they came about.
//
// It raises digits, capitals and punctuation to estimated rates for today's documents.
// Each block gets room for its expected uses plus one standard deviation, at the longest
// text for which all fit. The rest of Latin-1, typographic signs and emoji get small
// blocks, which keep wide cells out of short documents.
package main

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// symbols is the number of narrow symbols, which every table fills.
const symbols = 35825

// books leaves out tom-sawyer.txt, on which the tables are tested.
var books = map[string][]string{
	"en": {"great-expectations.txt", "pride-and-prejudice.txt"},
	"de": {"de-die-verwandlung.txt"},
	"fr": {"fr-tour-du-monde.txt"},
	"ru": {"ru-gogol-nos.txt"},
}

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: counttables CORPUS_FOLDER TABLE_FOLDER")
		os.Exit(2)
	}
	for lang := range books {
		text, err := table(os.Args[1], lang)
		if err == nil {
			err = os.WriteFile(filepath.Join(os.Args[2], lang+".txt"), text, 0o644)
		}
		if err != nil {
			fmt.Fprintln(os.Stderr, "counttables:", err)
			os.Exit(1)
		}
	}
}

func table(corpus, lang string) ([]byte, error) {
	var prose strings.Builder
	for _, book := range books[lang] {
		text, err := os.ReadFile(filepath.Join(corpus, book))
		if err != nil {
			return nil, err
		}
		prose.WriteString(asTyped(string(text)))
	}
	return format(lang, blockSizes(expectedRates(lang, prose.String()))), nil
}

// asTyped undoes a plain-text edition's wrapped lines, italics and dashes.
func asTyped(book string) string {
	return strings.NewReplacer("_", "", "--", "—").Replace(strings.Join(strings.Fields(book), " "))
}

// expectedRates returns how often to expect each character, in a thousand: as
// often as in the books, or as the allowance for today's documents if that is more.
func expectedRates(lang, prose string) map[rune]float64 {
	counts, total := make(map[rune]int), 0
	for _, r := range prose {
		counts[r]++
		total++
	}
	rates := allowances(lang)
	for r := range rates {
		rate := 1000 * float64(counts[r]) / float64(total)
		rates[r] = max(rates[r], rate)
		if upper := unicode.ToUpper(r); upper != r && rates[upper] > 0 {
			rates[upper] = max(rates[upper], rate*capitalShare)
		}
	}
	return rates
}

// blockSizes finds the longest text for which all the blocks fit. Each block has
// room for its expected uses and one standard deviation, which matters most to
// the small ones, and at least the reserve for that character.
func blockSizes(rates map[rune]float64) map[rune]int {
	reserve := reserves()
	sizesFor := func(length int) (sizes map[rune]int, total int) {
		sizes = maps.Clone(reserve)
		for r, rate := range rates {
			uses := float64(length) * rate / 1000
			sizes[r] = max(sizes[r], int(math.Ceil(uses+math.Sqrt(uses))))
		}
		for _, size := range sizes {
			total += size
		}
		return sizes, total
	}
	fits, tooLong := 0, symbols
	for tooLong-fits > 1 {
		length := (fits + tooLong) / 2
		if _, total := sizesFor(length); total <= symbols {
			fits = length
		} else {
			tooLong = length
		}
	}
	sizes, total := sizesFor(fits)
	sizes[' '] += symbols - total
	return sizes
}

// format writes a line for each run of units whose blocks are the same size.
func format(lang string, sizes map[rune]int) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "# Inkveil format 1, language %s: UTF-16 units, and the number of symbols for each.\n", lang)
	fmt.Fprintln(&out, "# Frozen. Written by cipher/internal/counttables; see docs/format.md.")
	for units := slices.Sorted(maps.Keys(sizes)); len(units) > 0; {
		first, n := units[0], 1
		for n < len(units) && units[n] == first+rune(n) && sizes[units[n]] == sizes[first] {
			n++
		}
		fmt.Fprintf(&out, "%04X", first)
		if n > 1 {
			fmt.Fprintf(&out, "-%04X", units[n-1])
		}
		fmt.Fprintf(&out, " %d\n", sizes[first])
		units = units[n:]
	}
	return out.Bytes()
}
