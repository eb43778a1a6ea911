package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"inkveil/editor/rawjson"
)

// randomDelta makes a few edits to a text of that length.
func randomDelta(random *rand.Rand, length int, late byte) Delta {
	d, out := Delta{OldLen: length}, Assembler{Late: late}
	for range 1 + random.IntN(4) {
		o := Op{Kind: []byte{Keep, Keep, Remove, Insert}[random.IntN(4)], Units: random.IntN(length + 1)}
		if o.Kind == Insert {
			text := rawjson.ToUnits([]string{"a", "word ", "\n", "😀"}[random.IntN(4)])
			d.Bank, o.Units = append(d.Bank, text...), len(text)
		} else {
			length -= o.Units
		}
		out.Add(o)
	}
	d.Ops = out.Finish()
	return d
}

func randomChange(random *rand.Rand, length int, late byte) (c Change) {
	for range 1 + random.IntN(3) {
		c = append(c, randomDelta(random, length, late))
		length = c[len(c)-1].NewLen()
	}
	return c
}

func TestBothOrdersOfTwoChangesMeet(t *testing.T) {
	random, text := rand.New(rand.NewPCG(1, 1)), rawjson.ToUnits("some text")
	for _, dialect := range []Dialect{{Precedes: EarlierFirst}, {Late: Remove, Precedes: LaterFirst}, {Late: Insert}} {
		for range 2000 {
			earlier, later := randomChange(random, len(text), dialect.Late), randomChange(random, len(text), dialect.Late)
			earlierAfter, laterAfter := dialect.Transform(earlier, later)
			if one, other := laterAfter.ApplyTo(earlier.ApplyTo(text)), earlierAfter.ApplyTo(later.ApplyTo(text)); !slices.Equal(one, other) {
				t.Fatalf("%v and %v give %q and %q", earlier, later, rawjson.FromUnits(one), rawjson.FromUnits(other))
			}
			if again := ReadChange(later.Spell()); !again.equals(later) {
				t.Fatalf("%v comes back from a memo as %v", later, again)
			}
		}
	}
}

func TestAlignUsesEachUnitOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 500 {
		old := rawjson.ToUnits("the same words, the same words, and others\n")
		plain := randomChange(random, len(old), 0).ApplyTo(old)
		var from, to []int
		align(old, plain, func(i, j int) {
			if old[i] != plain[j] || slices.Contains(from, i) || slices.Contains(to, j) {
				t.Fatalf("%d and %d were paired for %q", i, j, rawjson.FromUnits(plain))
			}
			from, to = append(from, i), append(to, j)
		})
	}
}

func FuzzReadChange(f *testing.F) {
	f.Add(`[[3,[[61,1,0,"",0,0],[43,1,0,"",0,0]],"x",null]]`)
	f.Fuzz(func(t *testing.T, source string) {
		spelt, _ := rawjson.Parse(source)
		for _, d := range ReadChange(spelt) {
			if d.OldLen < 1000 && len(d.ApplyTo(make([]uint16, d.OldLen))) != d.NewLen() {
				t.Fatalf("%v makes a text of another length", d)
			}
		}
	})
}
