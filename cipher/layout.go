package cipher

import (
	"embed"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// The paper's schemes hold printable ASCII.
const (
	asciiFirst = 0x20
	asciiChars = 95
)

// A layout is the public half of a narrow scheme: it gives each character a run
// of consecutive slots. The key then shuffles the slots among the symbols.
type layout struct {
	units []uint16 // the characters, ascending; a char is an index into units
	start []int    // char c has the slots from start[c] up to start[c+1]
	owner []uint16 // the char of each slot; slots past its end are unassigned

	charPlusOne [1 << 16]uint16 // by plaintext unit; 0 if it has no narrow cell
}

func newLayout(sizes map[uint16]int) *layout {
	l := &layout{units: slices.Sorted(maps.Keys(sizes)), start: []int{0}}
	for char, u := range l.units {
		l.charPlusOne[u] = uint16(char + 1)
		for range sizes[u] {
			l.owner = append(l.owner, uint16(char))
		}
		l.start = append(l.start, len(l.owner))
	}
	return l
}

func (l *layout) char(u uint16) (int, bool) {
	char := int(l.charPlusOne[u]) - 1
	return char, char >= 0
}

func (l *layout) size(char int) int { return l.start[char+1] - l.start[char] }

func emptyLayout(string, int) *layout { return newLayout(nil) }

func singleLayout(string, int) *layout { return equalLayout("", asciiChars) }

// equalLayout makes as many blocks of 95 as fit. A character's nth slot is its
// symbol in block n.
func equalLayout(_ string, symbols int) *layout {
	sizes := make(map[uint16]int)
	for u := range uint16(asciiChars) {
		sizes[asciiFirst+u] = symbols / asciiChars
	}
	return newLayout(sizes)
}

// weightedLayout follows the language's frozen table, which fills the narrow
// symbols exactly. Only a [Model] asks for another number.
func weightedLayout(lang string, symbols int) *layout {
	sizes := frozenSizes(lang)
	if symbols != narrowSymbols {
		sizes = apportion(sizes, symbols)
	}
	return newLayout(sizes)
}

// sharedLayouts builds each layout once, for all the keys that use it.
var sharedLayouts sync.Map // Params to *layout

func layoutFor(p Params) *layout {
	l, ok := sharedLayouts.Load(p)
	if !ok {
		l, _ = sharedLayouts.LoadOrStore(p, designs[p.Scheme].layout(p.Lang, narrowSymbols))
	}
	return l.(*layout)
}

// These rewrite the tables and the vectors that pin them, which changes the format.
//go:generate go run ./internal/counttables ../../shared/corpus tables
//go:generate go test -count=1 -run TestVectors . -update

//go:embed tables/*.txt
var tables embed.FS

// frozenSizes reads an embedded table: a line for each unit in hexadecimal, or
// range of units, with its number of slots. A test pins every table, so a
// failure here means a broken build.
func frozenSizes(lang string) map[uint16]int {
	text, err := tables.ReadFile("tables/" + lang + ".txt")
	if err != nil {
		panic(err)
	}
	sizes := make(map[uint16]int)
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		fields := strings.Fields(line)
		from, to, isRange := strings.Cut(fields[0], "-")
		if !isRange {
			to = from
		}
		for u := tableNumber(from, 16); u <= tableNumber(to, 16); u++ {
			sizes[uint16(u)] = tableNumber(fields[1], 10)
		}
	}
	return sizes
}

func tableNumber(s string, base int) int {
	n, err := strconv.ParseUint(s, base, 16)
	if err != nil {
		panic(fmt.Errorf("embedded table: %w", err))
	}
	return int(n)
}

// apportion shares out symbols in proportion to positive weights, with at least
// one for each character. There must be enough for that.
func apportion(weights map[uint16]int, symbols int) map[uint16]int {
	units := slices.Sorted(maps.Keys(weights))
	slices.SortStableFunc(units, func(a, b uint16) int { return weights[a] - weights[b] })
	var rest int64
	for _, w := range weights {
		rest += int64(w)
	}
	// The rarest go first, so the common ones absorb what rounding costs.
	sizes := make(map[uint16]int)
	for i, u := range units {
		w := int64(weights[u])
		share := int((w*int64(symbols) + rest/2) / rest)
		sizes[u] = min(max(share, 1), symbols-(len(units)-1-i))
		symbols -= sizes[u]
		rest -= w
	}
	return sizes
}
