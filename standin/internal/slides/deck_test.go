package slides

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"testing"

	"inkveil/standin/ot"
)

const outline = `[3,"i0",108,[],[],"p"], [3,"i1",108,[],[],"p:notes"], [22,"t",[],[],[],[],"q"],
	[15,"i0",null,0,"title"], [15,"i1",null,0,"notes"], [15,"t",[0,0],0,"a"], [15,"t",[1,0],0,"b"], [15,"t",[1,1],0,"c"]`

func deckOf(t *testing.T, more string) (*Deck, error) {
	t.Helper()
	var start, commands []Command
	deck := &Deck{}
	if err := errors.Join(json.Unmarshal([]byte("["+outline+"]"), &start), json.Unmarshal([]byte("["+more+"]"), &commands), deck.Apply(start)); err != nil {
		t.Fatal(err)
	}
	return deck, deck.Apply(commands)
}

func TestCommands(t *testing.T) {
	for commands, want := range map[string]string{
		`[16,"i0",null,1,4]`:                           "te\nnotes\na\nb\nc\n",
		`[13,0,0,null,"p"], [15,"i0",null,9,"gone"]`:   "a\nb\nc\n",
		`[0,["t","i1"]]`:                               "title\n",
		`[23,"t",1], [15,"t",[2,0],1,"!"]`:             "title\nnotes\na\nb!\nc\n",
		`[24,"t",0], [26,"t",0], [15,"t",[0,0],1,"!"]`: "title\nnotes\nc!\n",
		`[31,"t",[0,0,2,1]], [24,"t",0]`:               "title\nnotes\na\nc\n",
		`[31,"t",[0,0,2,1]], [24,"t",0], [24,"t",0]`:   "title\nnotes\n",
		`[31,"t",[0,0,2,1]], [23,"t",0], [24,"t",1]`:   "title\nnotes\na\nc\n",
	} {
		if deck, err := deckOf(t, commands); err != nil || deck.Export() != want {
			t.Errorf("%s gave %q and %v, want %q", commands, deck.Export(), err, want)
		}
	}
}

func TestAListThatDoesNotFitChangesNothing(t *testing.T) {
	deck, err := deckOf(t, `[24,"t",0], [15,"i0",null,0,"x"], [16,"i0",null,0,7]`)
	if !errors.Is(err, ot.ErrOutOfRange) || deck.Export() != "title\nnotes\na\nb\nc\n" {
		t.Errorf("got %q and %v", deck.Export(), err)
	}
}

func TestASnapshotHasStylesWhereTheirTextIsNow(t *testing.T) {
	deck, err := deckOf(t, `[0,["i0","i1"]], [17,"t",[1,1],0,1,[],[0,1]], [15,"t",[1,1],0,"x"], [26,"t",0]`)
	got, _ := json.Marshal(deck.Snapshot()[1])
	if want := `[[15,"t",[1,0],0,"xc"],[17,"t",[1,0],1,2,[],[0,1]]]`; err != nil || string(got) != want {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
}

func TestBothOrdersGiveOneResult(t *testing.T) {
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		var decks [2]*Deck
		var lists [2][]Command
		for side := range decks {
			decks[side], _ = deckOf(t, `[15,"t",[0,0],0,"long"]`)
			for range 4 {
				p := place{"t", [2]int{random.IntN(2), 0}}
				length := len(decks[side].texts[p].units)
				from := random.IntN(length + 1)
				c := Command{15.0, "t", p.wireCell(), float64(from), string(rune('A' + random.IntN(26)))}
				if kind := random.IntN(8); kind == 0 && side == int(seed%2) {
					c = Command{float64(insertRow + random.IntN(2)), "t", float64(p.cell[0])}
				} else if kind > 4 && from < length {
					c = Command{16.0, "t", p.wireCell(), float64(from), float64(from + 1 + random.IntN(length-from))}
				}
				if lists[side] = append(lists[side], c); decks[side].Apply([]Command{c}) != nil {
					t.Fatalf("seed %d: %v does not fit", seed, c)
				}
			}
		}
		earlier, later := Transform(lists[0], lists[1])
		if err := errors.Join(decks[0].Apply(later), decks[1].Apply(earlier)); err != nil || decks[0].Export() != decks[1].Export() {
			t.Fatalf("seed %d: %v gave %q and %q, and %v", seed, lists, decks[0].Export(), decks[1].Export(), err)
		}
	}
}
