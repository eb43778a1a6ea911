package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"inkveil/analysis/attack"
)

var prose = units(strings.Repeat("The tide was out. We walked to the light. Nobody followed us there.", 100))

// A move that joined unequal text would hand the attacker false facts, and flatter the cipher.
func TestEveryMoveCopiesItsSource(t *testing.T) {
	typed := attack.Trial{Text: prose, Known: 200}
	for name, whole := range map[string]attack.Trial{"revised": revised(typed), "repasted": repasted(typed, 700)} {
		trial := opening(whole, 5000)
		if len(trial.Moves) == 0 {
			t.Errorf("%s moves nothing", name)
		}
		for _, m := range trial.Moves {
			if m.To < trial.Known || !slices.Equal(trial.Text[m.From:m.From+m.Length], trial.Text[m.To:len(trial.Text):len(trial.Text)][:m.Length]) {
				t.Errorf("%s: %+v is no copy, or lies in the known passage", name, m)
			}
		}
	}
}

func TestWithNumbersReachesItsShare(t *testing.T) {
	for _, want := range []float64{0.1, 0.5} {
		text := withNumbers(prose, want)
		length := len(text)
		others := len(slices.DeleteFunc(text, func(u uint16) bool { return '0' <= u && u <= '9' }))
		if got := 1 - float64(others)/float64(length); math.Abs(got-want) > 0.01 {
			t.Errorf("%.2f of the text is digits, want %.2f", got, want)
		}
	}
}
