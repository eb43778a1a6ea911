// Count makes the solver's language counts from a folder of books:
//
//	go run ./analysis/language/count ../shared/corpus analysis/language/counts
package main

import (
	"bytes"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"inkveil/analysis/language"
)

// books leaves out tom-sawyer.txt, which the solver is measured on.
var books = map[string][]string{
	"en": {"great-expectations.txt", "pride-and-prejudice.txt"},
	"de": {"de-die-verwandlung.txt"},
	"fr": {"fr-tour-du-monde.txt"},
	"ru": {"ru-gogol-nos.txt"},
}

// numberEvery is how many words there are to each number put into the books.
// Novels have almost none, and a model that rules digits out cannot read a report.
const numberEvery = 100

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: count CORPUS-FOLDER OUTPUT-FOLDER")
	}
	for lang := range books {
		counts, err := count(os.Args[1], lang)
		if err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(os.Args[2], lang+".txt"), counts, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// count returns the counts file of one language.
func count(corpus, lang string) ([]byte, error) {
	alphabet, err := language.NewAlphabet(lang)
	if err != nil {
		return nil, err
	}
	var text []uint16
	for _, name := range books[lang] {
		book, err := os.ReadFile(filepath.Join(corpus, name))
		if err != nil {
			return nil, err
		}
		text = append(text, utf16.Encode([]rune(addNumbers(language.Unwrap(string(book)))))...)
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "# Counted from %s by analysis/language/count. Do not edit.\n", strings.Join(books[lang], " and "))
	writeUnits(&out, text)
	writeRuns(&out, text, alphabet)
	return out.Bytes(), nil
}

func addNumbers(text string) string {
	random := rand.New(rand.NewPCG(1, 1))
	words := strings.Split(text, " ")
	for i := numberEvery; i < len(words); i += numberEvery {
		number := strconv.Itoa(random.IntN([]int{10, 100, 1000, 10000}[random.IntN(4)]))
		if random.IntN(4) == 0 {
			number += []string{".", ",", ":", "-", "/"}[random.IntN(5)] + strconv.Itoa(random.IntN(1000))
		}
		words[i] = number + []string{"", "", "", ",", "."}[random.IntN(5)] + " " + words[i]
	}
	return strings.Join(words, " ")
}

func writeUnits(out *bytes.Buffer, text []uint16) {
	units := map[uint16]int{}
	for _, u := range text {
		units[u]++
	}
	for _, u := range slices.Sorted(maps.Keys(units)) {
		fmt.Fprintf(out, "U+%04X %d\n", u, units[u])
	}
}

// writeRuns writes a line for each run of three classes, with what follows it.
func writeRuns(out *bytes.Buffer, text []uint16, alphabet *language.Alphabet) {
	spelled := make([]rune, len(text))
	for i, u := range text {
		spelled[i] = alphabet.Spell(alphabet.Class(u))
	}
	followers := map[string]map[rune]int{}
	for end := language.Order - 1; end < len(spelled); end++ {
		context := string(spelled[end-language.Order+1 : end])
		if followers[context] == nil {
			followers[context] = map[rune]int{}
		}
		followers[context][spelled[end]]++
	}
	for _, context := range slices.Sorted(maps.Keys(followers)) {
		out.WriteString(context)
		for _, r := range slices.Sorted(maps.Keys(followers[context])) {
			fmt.Fprintf(out, " %c%d", r, followers[context][r])
		}
		out.WriteByte('\n')
	}
}
