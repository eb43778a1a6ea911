package engine

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

func TestCopiesOfTextsStayAsTheyWere(t *testing.T) {
	const lead = "\ud7a3"
	random := rand.New(rand.NewPCG(1, 2))
	history, wanted := []*Texts{nil}, []map[string]string{{}}
	for range 400 {
		from := max(0, len(history)-1-random.IntN(2))
		texts, want := history[from].Clone(), maps.Clone(wanted[from])
		for range 3 {
			name, text := strconv.Itoa(random.IntN(120)), strconv.Itoa(random.Int())
			if random.IntN(60) == 0 {
				text += lead
			}
			texts.Set(name, editor.Layout{}.Apply(editor.Edit{Insert: rawjson.ToUnits(text)}))
			want[name] = text
		}
		gone := strconv.Itoa(random.IntN(120))
		texts.Delete(gone)
		delete(want, gone)
		history, wanted = append(history, texts), append(wanted, want)
	}
	for i, texts := range history {
		var all, under, gotUnder string
		for _, name := range slices.Sorted(maps.Keys(wanted[i])) {
			if all += wanted[i][name]; strings.HasPrefix(name, "11") {
				under += name
			}
		}
		for name := range texts.Under("11") {
			gotUnder += name
		}
		if rawjson.FromUnits(texts.Units()) != all || gotUnder != under || texts.Size() != rawjson.CountUnits(all) ||
			texts.HasWide() != strings.Contains(all, lead) || texts.Equal(history[len(history)-1]) != (i == len(history)-1) {
			t.Fatalf("copy %d is not as it was made", i)
		}
	}
}
