package checkup

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/replay"
)

// A Verdict says whether editing would work.
type Verdict string

// Unknown is for a recording that shows too little.
const (
	Works   Verdict = "works"
	Fails   Verdict = "fails"
	Unknown Verdict = "unknown"
)

// OwnRecipe stands for the name of a recipe that is not built in.
const OwnRecipe = "recipe"

// A Result holds nothing of the recording but names, shapes and counts.
type Result struct {
	Version int     `json:"version"`
	Verdict Verdict `json:"verdict"`
	// Reason says why, unless the verdict is Works.
	Reason string `json:"reason,omitempty"`
	Editor string `json:"editor"`
	// IsGuess means that Editor is a built-in recipe that has not been added for the page.
	IsGuess bool `json:"guessed"`
	*replay.Report
	Notes []string `json:"notes"`
}

func (r *Result) judge(rec *har.Recording) {
	hasPage := slices.ContainsFunc(rec.Events, func(e har.Event) bool { return e.Type == har.Document })
	for _, e := range rec.Events {
		if isGoogle(r.Editor) && e.Type == har.Document && e.Kind == editor.Response && (e.Missing || e.Body == "") {
			r.Missing++
		}
	}
	r.Notes = append([]string{}, rec.Notes...)
	if r.Missing > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("The file lacks %s that Inkveil would read. %s", plural(r.Missing, "body", "bodies"), rec.MissingAdvice()))
	}
	lacksChannel := isGoogle(r.Editor) && lacksGoogleChannel(rec.Events)
	if lacksChannel {
		r.Notes = append(r.Notes, "The channel that brings others' edits was not checked to its end, since Chromium saves no request that is still open. "+
			"After typing, wait until the last bind request in the Network panel has ended, or record in Firefox.")
	}
	if r.Editor == sheets {
		r.Confirmed = 0 // Cells are not followed, so a later load has nothing to agree with.
		if slices.ContainsFunc(r.LeftOut, func(f replay.Finding) bool { return strings.HasPrefix(f.Name, "feature:") }) {
			r.Notes = append(r.Notes, "What is left out as a feature is refused on purpose: Google would compute it over ciphertext, and get it wrong.")
		}
	}
	if r.Binary > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("The server sent %s, which Inkveil does not read.", plural(r.Binary, "binary message", "binary messages")))
	}
	if r.IsGuess {
		r.Notes = append(r.Notes, fmt.Sprintf("No recipe has been added for this page. Of the built-in ones, %s fits best: see `inkveil recipe add --help`.", r.Editor))
	}

	// What follows from a revision that never came says nothing of the editor if the file is to blame.
	isIncomplete := r.Missing > 0 || rec.LacksFrames || lacksChannel && !has(r.Positions, replay.Lost, replay.Garbled, replay.Diverged)
	isStopped := slices.ContainsFunc(r.Stopped, func(f replay.Finding) bool { return !isIncomplete || !followsFromGap(f.Name) })
	switch {
	case len(r.Leaks) > 0:
		r.Verdict, r.Reason = Fails, "typed text would reach the server in clear"
	case r.Loads == 0 && !hasPage:
		r.Verdict, r.Reason = Unknown, "the recording starts after the document had loaded; "+HowToRecord
	case isStopped:
		r.Verdict, r.Reason = Fails, "Inkveil would stop a save, or not open the document"
	case isIncomplete && (len(r.Positions)+len(r.Stopped) > 0 || r.Sent == 0 && !lacksChannel || rec.LacksFrames):
		r.Verdict, r.Reason = Unknown, "the recording lacks some of the editor's traffic; see the notes"
	case r.Loads == 0:
		r.Verdict, r.Reason = Fails, "no message in the recording was understood as the document's load"
	case len(r.Positions) == 1 && r.Positions[0] == replay.Finding{Name: replay.Unacknowledged, Count: 1}:
		r.Verdict, r.Reason = Fails, "an edit was not seen to be saved; if the page was left at once, record again and wait for it"
	case len(r.Positions) > 0:
		r.Verdict, r.Reason = Fails, "Inkveil would lose track of the positions"
	case r.Sent == 0 && slices.ContainsFunc(r.LeftOut, func(f replay.Finding) bool { return strings.HasPrefix(f.Name, "message:") }):
		r.Verdict, r.Reason = Unknown, "the recording has no edit that Inkveil knows; if you typed, it is among the messages that are left out"
	case r.Sent == 0:
		r.Verdict, r.Reason = Unknown, "the recording has no edit; "+HowToRecord
	case r.Proved == 0:
		r.Verdict, r.Reason = Unknown, "no edit in the recording would be saved whole; see what is left out, and record again with some plain values"
	default:
		r.Verdict = Works
	}
}

func has(list replay.Findings, names ...string) bool {
	return slices.ContainsFunc(list, func(f replay.Finding) bool { return slices.Contains(names, f.Name) })
}

// followsFromGap is true of the refusals of an edit whose document or base revision is not held.
func followsFromGap(name string) bool {
	_, key, _ := strings.Cut(name, ":")
	return slices.Contains([]string{"unmappable", "behind", "loader"}, key) && name != "page:loader"
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

var positionFaults = map[string]string{
	replay.Lost:           "a received edit does not fit the text",
	replay.Unplaced:       "a sent edit does not fit the text, or follows a revision that never came",
	replay.Unacknowledged: "a sent edit was not seen to become a revision",
	replay.Gap:            "a revision came without those before it",
	replay.Diverged:       "a later load differs from the text that the edits made",
	replay.Garbled:        "an edit makes another text once it is encrypted",
}

// Print writes the result for people.
func (r *Result) Print(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	title := map[string]string{
		docs: "Google Docs", slides: "Google Slides", sheets: "Google Sheets", "etherpad": "Etherpad", OwnRecipe: "a recipe that is not built in",
	}[r.Editor]
	if title == "" {
		title = "the built-in recipe " + r.Editor
	}
	fmt.Fprintf(out, "Editor: %s\n", title)
	fmt.Fprintf(out, "Recorded: %s, %s sent, %s received\n", plural(r.Loads, "load", "loads"), plural(r.Sent, "edit", "edits"), plural(r.Received, "revision", "revisions"))

	section := func(heading, ifNone string, list replay.Findings, describe func(replay.Finding) string) {
		if len(list) == 0 {
			fmt.Fprintf(out, "%s: %s\n", heading, ifNone)
			return
		}
		fmt.Fprintf(out, "%s:\n", heading)
		for _, f := range list {
			fmt.Fprintln(out, strings.TrimRight(fmt.Sprintf("  %d×\t%s\t%s", f.Count, f.Name, describe(f)), "\t"))
		}
	}
	shape := func(f replay.Finding) string { return f.Shape }
	noticed := func(f replay.Finding) string {
		if f.Noticed {
			return strings.TrimSpace(f.Shape + " (with a notice)")
		}
		return f.Shape
	}
	positions := "not checked"
	switch {
	case r.Proved > 0 && r.Editor == sheets:
		positions = fmt.Sprintf("a spreadsheet needs none; the values are right in %s", plural(r.Proved, "encrypted edit", "encrypted edits"))
	case r.Proved > 0:
		positions = fmt.Sprintf("right in %s, and in %s", plural(r.Proved, "encrypted edit", "encrypted edits"), plural(r.Confirmed, "later load", "later loads"))
	}
	section("Typed text in clear", "none found", r.Leaks, shape)
	section("Positions", positions, r.Positions, func(f replay.Finding) string { return positionFaults[f.Name] })
	section("Stopped", "nothing", r.Stopped, shape)
	section("Left out", "nothing", r.LeftOut, noticed)
	section("Blocked", "nothing", r.Blocked, noticed)
	for _, note := range r.Notes {
		fmt.Fprintf(out, "Note: %s\n", note)
	}
	fmt.Fprintf(out, "Verdict: %s\n", r.summary())
	return out.Flush()
}

func (r *Result) summary() string {
	if r.Verdict == Works && slices.ContainsFunc(slices.Concat(r.LeftOut, r.Blocked), func(f replay.Finding) bool { return f.Noticed }) {
		return "editing would work, but for what comes with a notice"
	}
	return map[Verdict]string{Works: "editing would work", Fails: "editing would not work: ", Unknown: "cannot tell: "}[r.Verdict] + r.Reason
}
