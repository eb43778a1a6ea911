package strength

import (
	"slices"
	"strings"

	"github.com/trustelem/zxcvbn/adjacency"
	"github.com/trustelem/zxcvbn/match"
)

// findKeyboardWalks finds three or more keys that each lie beside the last.
func (p *phrase) findKeyboardWalks() {
	for _, keyboard := range adjacency.Graphs {
		for start := 0; start < len(p.text); {
			length, walk := walkFrom(p.text[start:], keyboard)
			if length >= 3 {
				p.add(start, start+length, walk)
			}
			start += length
		}
	}
}

func walkFrom(text string, keyboard *adjacency.Graph) (length int, walk match.Match) {
	walk = match.Match{Pattern: "spatial", Graph: keyboard.Name}
	heading := -1
	for length = 1; length < len(text); length++ {
		// Each neighbour is a key's character, followed by its shifted one.
		neighbours := keyboard.Graph[text[length-1:length]]
		direction := slices.IndexFunc(neighbours, func(key string) bool { return strings.IndexByte(key, text[length]) >= 0 })
		if direction < 0 {
			break
		}
		if direction != heading {
			heading = direction
			walk.Turns++
		}
		if neighbours[direction][0] != text[length] {
			walk.ShiftedCount++
		}
		if length == 1 && isShifted(text[0], keyboard.Graph[text[1:2]]) {
			walk.ShiftedCount++
		}
	}
	return length, walk
}

func isShifted(c byte, keys []string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return len(key) == 2 && key[1] == c })
}

// findSteps finds runs such as abcd and 9753.
func (p *phrase) findSteps() {
	const longestStep = 5
	for start := 0; start+1 < len(p.runes); {
		step, end := p.runes[start+1]-p.runes[start], start+2
		for end < len(p.runes) && p.runes[end]-p.runes[end-1] == step {
			end++
		}
		if size := max(step, -step); size == 1 || size > 1 && size <= longestStep && end-start > 2 {
			p.add(start, end, match.Match{Pattern: "sequence", Ascending: step > 0})
		}
		start = end - 1
	}
}

// findRepeats finds parts that are written several times over, and judges one copy of each.
func (p *phrase) findRepeats() {
	for start := 0; start < len(p.text); {
		size, copies := longestRepeat(p.text[start:])
		if copies > 1 {
			once := newPhrase(p.runes[start:start+size], p.obvious).guesses()
			p.add(start, start+size*copies, match.Match{Pattern: "repeat", BaseGuesses: once, RepeatCount: copies})
		}
		start += size * copies
	}
}

// longestRepeat returns the shortest part whose copies cover the most of the start of text.
func longestRepeat(text string) (size, copies int) {
	size, copies = 1, 1
	for tried := 1; 2*tried <= len(text); tried++ {
		count := 1
		for strings.HasPrefix(text[count*tried:], text[:tried]) {
			count++
		}
		if count > 1 && count*tried > size*copies {
			size, copies = tried, count
		}
	}
	return size, copies
}
