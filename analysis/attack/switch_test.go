package attack

import (
	"math"
	"slices"
	"strings"
	"testing"

	"inkveil/cipher"
)

func TestThePlaceOfTheSwitchHintsAtItsCharacter(t *testing.T) {
	trial := Trial{Study: studyOf(cipher.Fresh), Text: units(strings.Repeat("to be ", 400))}
	c := encrypt(t, trial)
	if want := c.Model.Homophones('b')*len("to be ") + len("to "); c.Switch() != want {
		t.Errorf("the switch is at %d, want the b at %d", c.Switch(), want)
	}
	// No block can be spent at the first place.
	trial.Text = units("漢 and more")
	if c = encrypt(t, trial); c.Switch() != 0 || english().GuessSwitch(c) != 0 {
		t.Errorf("a switch at %d was taken for %q", c.Switch(), rune(english().GuessSwitch(c)))
	}
	if trial.Text = sample(t, "technical.txt")[:100]; encrypt(t, trial).Switch() != 100 {
		t.Error("a line of prose has a switch")
	}
}

func TestTheLikeliestBlockIsTheOneDueToRunOut(t *testing.T) {
	blocks := []block{{'a', 100, 0.1, 0.05}, {'b', 100, 0.05, 0.05}, {'c', 2000, 0.8, 0.05}}
	hazards := switchHazards(blocks, 1000)
	if likeliest(hazards) != 0 || hazards[1] > 1e-6 || hazards[2] != 0 {
		t.Errorf("the hazards are %v", hazards)
	}
}

func TestAProviderThatIsToldReadsTheSwitch(t *testing.T) {
	trial := Trial{Study: studyOf(cipher.Fresh), Text: units(strings.Repeat("we met at the Quay ", 20)), Told: true}
	place := encrypt(t, trial).Switch()
	if reading := []rune(run(t, trial).Reading); trial.Text[place] != 'Q' || reading[place] != 'q' {
		t.Errorf("the switch at %d is %q, and was read as %q", place, rune(trial.Text[place]), reading[place])
	}
}

func TestOnlySimultaneousPicksRepeat(t *testing.T) {
	text := sample(t, "technical.txt")[:8000]
	for _, sharing := range []Sharing{{Writers: 2, Burst: 200}, {From: 2000, Writers: 3, Burst: 2000}} {
		c := encrypt(t, Trial{Study: studyOf(cipher.Fresh), Text: text, Sharing: sharing})
		for _, uses := range c.Uses {
			for i := 1; i < len(uses); i++ {
				one, round := sharing.turn(int(uses[i-1]))
				other, sameRound := sharing.turn(int(uses[i]))
				if one == other || round != sameRound || text[uses[i]] != text[uses[0]] {
					t.Errorf("%+v: a symbol is used at %v", sharing, uses)
				}
			}
		}
		wear, cells := cipher.MeasureWear(cipher.Default, c.Model.Counts()), 0
		for _, uses := range c.Uses {
			cells += len(uses)
		}
		if wear.Repeated == 0 || math.Abs(c.Repeated()*float64(cells)-float64(wear.Repeated)) > 0.5 {
			t.Errorf("%+v: %.4f of the cells repeat, and the counts give %+v", sharing, c.Repeated(), wear)
		}
	}
}

func TestStoredTextIsAttackedAsItIs(t *testing.T) {
	trial := Trial{Study: studyOf(cipher.Substitution), Text: units("abé\nbcéa")}
	key, err := cipher.New([32]byte{1}, trial.Study.Params)
	if err != nil {
		t.Fatal(err)
	}
	want := encrypt(t, trial)
	trial.Stored = key.NewWriter(nil).Encrypt(nil, trial.Text)
	if got := encrypt(t, trial); !slices.Equal(got.Cells, want.Cells) || !slices.Equal(got.Wide, want.Wide) {
		t.Errorf("got %v, want %v", got.Cells, want.Cells)
	}
	trial.Text = trial.Text[1:]
	if _, err := trial.Encrypt(); err == nil {
		t.Error("ciphertext of another length was taken")
	}
}
