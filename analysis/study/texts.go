package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf16"

	"inkveil/analysis/attack"
	"inkveil/analysis/language"
)

// Only the English book is one that the solver and the block sizes have not seen.
var bookNames = map[string]string{
	"en": "tom-sawyer.txt",
	"de": "de-die-verwandlung.txt",
	"fr": "fr-tour-du-monde.txt",
	"ru": "ru-gogol-nos.txt",
}

// frenchContents is the length of a table of contents, all in capitals, that opens the French book.
const frenchContents = 3300

func load(corpus string) (*study, error) {
	s := &study{books: map[string][]uint16{}, models: map[string]*language.Model{}, attackers: map[string]*attack.Attacker{}}
	for lang, name := range bookNames {
		book, err := os.ReadFile(filepath.Join(corpus, name))
		if err != nil {
			return nil, err
		}
		if lang == "en" {
			s.original = string(book)
		}
		if s.models[lang], err = language.Load(lang); err != nil {
			return nil, err
		}
		s.books[lang], s.attackers[lang] = units(language.Unwrap(string(book))), attack.New(s.models[lang])
	}
	s.books["fr"] = s.books["fr"][min(frenchContents, len(s.books["fr"])):]
	return s, nil
}

func units(text string) []uint16 { return utf16.Encode([]rune(text)) }

// withNumbers puts figures between the words of a text until they are the given
// share of it. Their digits are uniform, so that guessing gets one in ten.
func withNumbers(text []uint16, share float64) []uint16 {
	random := rand.New(rand.NewPCG(1, 1))
	var out []uint16
	digits := 0
	for _, u := range text {
		out = append(out, u)
		for u == ' ' && float64(digits) < share*float64(len(out)) {
			figure := strconv.Itoa(1e6 + random.IntN(1e6))[1 : 3+random.IntN(5)]
			digits += len(figure)
			out = append(out, units(figure+" ")...)
		}
	}
	return out
}

func inCapitals(text []uint16) []uint16 { return units(strings.ToUpper(string(utf16.Decode(text)))) }

// revised writes a text as an editor might: one sentence in four, once typed, is
// cut and pasted elsewhere. The known passage is left alone.
func revised(t attack.Trial) attack.Trial {
	text := t.Text
	t.Text = nil
	start, sentences := 0, 0
	for i, u := range text {
		if u != '.' {
			continue
		}
		sentence := text[start : i+1]
		from := len(t.Text)
		t.Text = append(t.Text, sentence...)
		if sentences++; sentences%4 == 0 && from > t.Known {
			t.Moves = append(t.Moves, attack.Move{From: from, To: len(t.Text), Length: len(sentence)})
			t.Text = append(t.Text, sentence...)
		}
		start = i + 1
	}
	return t
}

// repasted is the worst history: an opening of the text is cut and pasted whole,
// again and again, so that every repeat says more about the same few pages.
func repasted(t attack.Trial, length int) attack.Trial {
	page, total := t.Text[:length], len(t.Text)
	t.Text = append([]uint16(nil), page...)
	for len(t.Text) < total {
		t.Moves = append(t.Moves, attack.Move{From: len(t.Text) - length, To: len(t.Text), Length: length})
		t.Text = append(t.Text, page...)
	}
	return t
}
