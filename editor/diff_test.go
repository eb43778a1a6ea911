package editor_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"inkveil/editor"
)

func TestDiffIsTheLeastSingleEdit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var before editor.Layout
	for range 2000 {
		edit := editor.Edit{At: random.IntN(before.Len() + 1), Insert: make([]uint16, random.IntN(1<<random.IntN(11)))}
		edit.Remove = random.IntN(min(before.Len()-edit.At, 1<<random.IntN(11)) + 1)
		for i := range edit.Insert {
			edit.Insert[i] = 'a' + uint16(random.IntN(2))
		}
		after := before.Apply(edit)
		diff := before.Diff(after)
		if !slices.Equal(before.Apply(diff).Units(0, 1<<30), after.Units(0, 1<<30)) || diff.Remove > edit.Remove || len(diff.Insert) > len(edit.Insert) {
			t.Fatalf("%v is taken for %v", edit, diff)
		}
		before = after
	}
}
