package strength

import (
	"strings"

	"github.com/trustelem/zxcvbn/frequency"
	"github.com/trustelem/zxcvbn/match"
)

// lookalikes returns the letters that a sign may stand for.
func lookalikes(sign byte) string {
	var found []byte
	for pair := range strings.FieldsSeq("4a @a 8b (c {c [c <c 3e 6g 9g 1i 1l !i |i |l 7l 7t 0o $s 5s +t %x 2z") {
		if pair[0] == sign {
			found = append(found, pair[1])
		}
	}
	return string(found)
}

// findWords reads through the lists once, so that no index has to be built or kept.
func (p *phrase) findWords() {
	lower := []byte(p.text)
	// readings holds what each character may be in a word: itself, and then its lookalikes.
	readings := make([]string, len(lower))
	var places [256][]int
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] += 'a' - 'A'
		}
		readings[i] = string(lower[i:i+1]) + lookalikes(c)
		for _, reading := range []byte(readings[i]) {
			places[reading] = append(places[reading], i)
		}
	}
	search := func(list []string) {
		for i, word := range list {
			for _, at := range places[word[0]] {
				if spells(readings[at:], word) {
					p.addWord(at, lower[at:], word, i+1)
				}
				if spellsBackwards(lower[:at+1], word) {
					p.add(at+1-len(word), at+1, match.Match{Pattern: "dictionary", Rank: i + 1, Reversed: true})
				}
			}
		}
	}
	search(p.obvious)
	for _, list := range frequency.FrequencyLists {
		search(list)
	}
}

func spells(readings []string, word string) bool {
	for i := range len(word) {
		if i == len(readings) || strings.IndexByte(readings[i], word[i]) < 0 {
			return false
		}
	}
	return true
}

func spellsBackwards(text []byte, word string) bool {
	for i := range len(word) {
		if i == len(text) || text[len(text)-1-i] != word[i] {
			return false
		}
	}
	return true
}

func (p *phrase) addWord(at int, written []byte, word string, rank int) {
	swaps := map[string]string{}
	for i := range len(word) {
		if written[i] != word[i] {
			swaps[string(written[i])] = word[i : i+1]
		}
	}
	// A lone 1 or 4 is a digit, and not the word "i" or "a".
	if len(swaps) == 0 || len(word) > 1 {
		p.add(at, at+len(word), match.Match{Pattern: "dictionary", Rank: rank, L33t: len(swaps) > 0, Sub: swaps})
	}
}
