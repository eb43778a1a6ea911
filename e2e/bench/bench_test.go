package main

import (
	"math/rand/v2"
	"strings"
	"testing"

	"inkveil/editor/rawjson"
	"inkveil/internal/effort"
)

// No time is judged. The parts that need browsers check their own samples when they run.
func TestATinyRunOfStarting(t *testing.T) {
	effort.Slow(t)
	var out strings.Builder
	if err := (&bench{scale: 0.01, out: &out}).run([]string{"start"}); err != nil {
		t.Fatal(err)
	}
	report := out.String()
	if !strings.Contains(report, "\n| Starting | ") || !strings.Contains(report, "\n| Resident, once started | ") ||
		strings.Contains(report, "NaN") || strings.Contains(report, "Inf") {
		t.Errorf("a figure is missing:\n%s", report)
	}
}

func TestAVerdictNeedsTheWholeInterval(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var ours, theirs []float64
	for range 400 {
		ours, theirs = append(ours, 12+random.NormFloat64()), append(theirs, 10+random.NormFloat64())
	}
	for limit, want := range map[float64]string{1.1: "**missed**", 1.2: "too close to tell", 1.3: "met"} {
		goal := times(limit)
		if e := compare(ours, theirs, goal.combine); goal.verdict(e) != want {
			t.Errorf("%v against %v is %s", e, limit, goal.verdict(e))
		}
	}
}

func TestTheLongDocumentHasItsStatedShape(t *testing.T) {
	document := (&contender{}).styledDocument(longTabs)
	parsed, err := rawjson.Parse(document.chunk)
	if commands := len(parsed.Get("chunk").List()); err != nil || commands != 16_000 || len(document.shown) != 500_000 {
		t.Errorf("%d commands and %d characters: %v", commands, len(document.shown), err)
	}
}
