package learn_test

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
	"inkveil/internal/har/hartest"
	"inkveil/internal/learn"
)

var firstSeed = flag.Uint64("seed", 0, "the first of the generated protocols' seeds")

var (
	printedWords  = []string{"quokka", "zephyr", "fjord", "vixen", "jackdaw", "wombat", "kumquat", "sphinx"}
	strangerWords = []string{"MARKER1", "hello", "world", "Testing", "pineapple", "second", "offline", "other"}
)

// record follows the steps, but for those that are skipped. Some people use their own words, and some save both pages.
func record(p *protocol, seed uint64, skipped ...int) (*site, []string) {
	s := newSite(p, seed, p.start)
	words := pick(s.random, printedWords, printedWords, strangerWords)
	hasBoth := s.random.IntN(5) == 0
	one := s.open(0, nil)
	two := s.open(map[bool]int{true: 1, false: -1}[hasBoth && skipped == nil], nil)
	for i, step := range []func(){
		func() { one.types(0, 0, strings.Join(words[:3], " ")) },
		func() { one.types(one.end(), 0, "😀x") },
		func() { one.erases(one.find(words[1])+len(words[1]), 3) },
		func() { one.types(0, len(words[0]), words[3]) },
		func() {
			if p.hasTitle {
				one.says("title", words[4])
			}
		},
		func() {
			two.types(two.end(), 0, words[5])
			two.erases(two.end(), 2)
		},
		func() {
			one.isOnline = false
			one.replace(0, 0, words[6])
			two.types(0, 0, words[7])
			one.reconnect()
			s.settle()
		},
		func() { one.types(one.end(), 0, strings.Repeat(" the rain in spain stays mainly\nin the plain,", 4)) },
		func() {
			one.isOnline = false
			s.open(two.load+1+max(0, -two.load), nil)
		},
	} {
		if !slices.Contains(skipped, i+2) {
			step()
		}
	}
	return s, words
}

func learnFrom(t testing.TB, events []har.Event) (*learn.Result, error) {
	t.Helper()
	rec, err := har.Read(bytes.NewReader(hartest.File(events)), nil)
	if err != nil {
		t.Fatal(err)
	}
	return learn.Learn(rec, "made", nil)
}

type ledger struct{ *cipher.Writer }

func (ledger) LearnSnapshot(int64, []uint16) {}
func (ledger) LearnEdit(int64, []uint16)     {}

// work has two protected pages edit another document at once, in wide cells. It returns what the model found wrong.
func work(p *protocol, seed uint64, open func(string, editor.Env) editor.Session) (err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("%v", problem)
		}
	}()
	key, _ := cipher.New([32]byte{byte(seed)}, cipher.Params{Scheme: cipher.Sealed})
	s := newSite(p, seed+1<<32, p.start)
	s.user = newSite(p, seed, "").user
	page := func() *client {
		return s.open(-1, open(s.page(), editor.Env{Key: key, Ledger: ledger{key.NewWriter(nil)}, Allowed: func(string) bool { return false }}))
	}
	plain := func(stored []rune) string {
		units, _ := key.Decrypt(nil, rawjson.ToUnits(string(stored)))
		return rawjson.FromUnits(units)
	}
	pages, r := []*client{page(), page()}, s.random
	pages[0].types(0, 0, "walnut 字 and\n🦔 marzipan")
	for round := range 24 {
		first, second := pages[round%2], pages[1-round%2]
		places := []int{r.IntN(first.end() + 1), r.IntN(first.end() + 1)}
		if round%3 == 0 {
			places[1] = places[0]
		}
		first.isOnline = round%8 != 7
		for i, c := range []*client{first, second} {
			remove, insert := min(r.IntN(4), c.end()-places[i]), pick(r, "", "walnut", "é🦔", "\n雪 ")
			// One step cannot be cut in two, and a tie that was never seen is not saved.
			if isNear := max(places[0]-places[1], places[1]-places[0]) < 5; isNear && p.rebases && i == 1 {
				continue
			} else if remove == 0 || isNear && p.isInline() || insert != "" && p.spelling == "one step" {
				remove, insert = 0, insert+"x"
			}
			c.replace(places[i], remove, insert)
		}
		if !first.isOnline {
			first.reconnect()
		}
		s.settle()
		stored := s.texts[len(s.history)]
		check(string(first.text()) == plain(stored) && string(second.text()) == plain(stored), "the pages show %q and %q, and the server has %q", string(first.text()), string(second.text()), plain(stored))
		if from := r.IntN(first.end() + 1); p.cursor != "" {
			to := from + r.IntN(first.end()-from+1)
			first.selects(from, to)
			check(second.caret == to && plain(stored[:first.storedCaret]) == string(first.text()[:to]), "a cursor at %d is stored at %d and shown at %d", to, first.storedCaret, second.caret)
		}
	}
	if p.hasTitle {
		pages[0].says("title", "marzipan")
		check(pages[1].title == "marzipan", "the title is %q", pages[1].title)
	}
	if p.snapshot {
		pages[1].says("whole", string(pages[1].text()))
	}
	check(string(page().text()) == string(pages[0].text()), "a new page shows another text")
	for _, word := range []string{"walnut", "marzipan", "🦔", "é"} {
		check(!strings.Contains(s.wire.String(), word), "the server got %q", word)
	}
	return nil
}

func TestGeneratedProtocols(t *testing.T) {
	total, learned := 100, 0
	if testing.Short() {
		total = 6
	}
	for seed := *firstSeed; seed < *firstSeed+uint64(total); seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := newProtocol(seed)
			s, words := record(p, seed)
			result, err := learnFrom(t, s.events)
			if err != nil {
				t.Logf("%v: %v", p, err)
				return
			}
			learned++
			source := string(result.Recipe.Source)
			canaries := []string{s.doc, s.token, s.user, "editor.example", "spain", words[0], words[3], words[4], words[6]}
			for _, c := range s.clients {
				canaries = append(canaries, c.id)
			}
			for _, canary := range canaries {
				if strings.Contains(source, canary) {
					t.Errorf("the recipe holds %q:\n%s", canary, source)
				}
			}
			if err := work(p, seed, result.Recipe.Open); err != nil {
				t.Errorf("%v: the recipe is wrong: %v\n%s", p, err, source)
			}
		})
	}
	if t.Logf("learned %d of %d", learned, total); 100*learned < 95*total && !strings.Contains(flag.Lookup("test.run").Value.String(), "/") {
		t.Error("that is under 95%")
	}
}
