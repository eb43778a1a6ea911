// Package learn writes a recipe for an editor from a recording of it.
//
// Start with Learn. It takes the framing off (traffic.go, framing.go) and sorts the packets into kinds.
// Then it guesses: which packets are edits and how those are spelt (sources.go, guesser.go, edits.go), and how they
// are numbered and acknowledged (order.go, naming.go). Each whole guess is a theory, which is played
// in plain text against the loads of the recording (history.go). If one meaning is left (search.go),
// the true text at each message explains its other values (draft.go, evidence.go, numbers.go), and
// the recipe that is written of that must pass a replay through the engine.
//
// It knows no editor, and of transports only that Engine.IO has two.
package learn

import (
	"fmt"
	"slices"
	"strings"

	"inkveil/internal/har"
	"inkveil/internal/recipe"
	"inkveil/internal/replay"
)

// A Result is a recipe, and how the recording fared under it.
type Result struct {
	Recipe *recipe.Recipe
	Report *replay.Report
}

// Learn returns a recipe of that name which has been proved on the recording. An error wraps a *Failure.
// If progress is set, it is told of each stage.
func Learn(rec *har.Recording, name string, progress func(stage string)) (*Result, error) {
	if progress == nil {
		progress = func(string) {}
	}
	if rec.LacksFrames {
		return nil, fail(NoFrames, "the page used a WebSocket, and the file lacks its messages, which Firefox leaves out; record again in Chrome or Chromium")
	}
	progress("Finding the edits")
	traffic, err := takeApart(rec)
	if err != nil {
		return nil, err
	}
	theory, err := traffic.explain()
	if err != nil {
		if slices.ContainsFunc(rec.Events, func(e har.Event) bool { return e.Missing && e.IsHooked() }) {
			err = fmt.Errorf("%w. The file also lacks the bodies of some messages. %s", err, rec.MissingAdvice())
		}
		return nil, err
	}
	progress("Describing the other messages")
	source, err := newDraft(theory).write(name)
	if err != nil {
		return nil, err
	}
	learned, err := recipe.Parse(source)
	if err != nil {
		return nil, fail(Unreadable, "its messages were understood, but the recipe language cannot describe them (%v)"+needsAdapter, err)
	}
	progress("Replaying the recording under the recipe")
	report := replay.Run(rec, learned.Open, theory.edits[0].packet().event.Page)
	if fault := faultOf(report, theory.final()); fault != "" {
		return nil, fail(Unproven, "under the recipe that fits it best, %s"+needsAdapter, fault)
	}
	return &Result{learned, report}, nil
}

func faultOf(report *replay.Report, final string) string {
	var names []string
	for _, finding := range report.Positions {
		names = append(names, finding.Name)
	}
	switch {
	case report.IsProtected:
		return "the text is ciphertext already; record a document that is not protected"
	case len(report.Leaks) > 0:
		return "typed text would reach the server"
	case len(report.Stopped) > 0:
		return "an edit would not be saved"
	case names != nil:
		return "positions would not stay right (" + strings.Join(names, ", ") + ")"
	case report.Text != final || !report.Works():
		return "the replay does not end in the final text"
	}
	return ""
}
