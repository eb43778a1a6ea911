// Package checkup says whether an editor would work under protection, from a recording of a page that has none.
// It finds the editor, has package replay run the recording through it, and gives a verdict that is safe to publish.
//
// Start with Recording.
package checkup

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/etherpad"
	"inkveil/editor/gdocs"
	"inkveil/internal/cookbook"
	"inkveil/internal/gsheets"
	"inkveil/internal/gslides"
	"inkveil/internal/har"
	"inkveil/internal/recipe"
	"inkveil/internal/replay"
)

// Options say which recipes to use.
type Options struct {
	// Recipe, if set, is the only one that is tried, whatever the page.
	Recipe *recipe.Recipe
	// Book holds the recipes that were added.
	Book cookbook.Book
	// Progress, if set, is told how much of the work is done.
	Progress func(done, all int)
}

// HowToRecord ends the errors about a recording that shows too little.
const HowToRecord = `open a scratch document without protection, open the Network panel of the developer tools, tick "Preserve log", ` +
	"reload, type, wait until it is saved, reload again, and export the HAR"

// The recordings that have nothing to report on.
var (
	ErrEmpty     = errors.New("the recording has no requests; " + HowToRecord)
	ErrProtected = errors.New("the recording is of a protected document, whose traffic is ciphertext already; " + HowToRecord)
	ErrNoEditor  = errors.New("no editor or recipe that Inkveil has fits the recording; " +
		"see that it starts with a load of the document, and then try `inkveil recipe learn` or --recipe")
)

// A candidate is a document, and an editor that it may be of.
type candidate struct {
	// name is the editor's, or "" for a recipe that is not built in: that may be called after a private site.
	name string
	id   string
	open func(id string, env editor.Env) editor.Session
	// isGuess marks a built-in recipe that nobody chose for the page.
	isGuess bool
	guard   editor.Guard
	pages   []string
}

// maxCandidates bounds the work for a recording of much browsing. The last pages count.
const maxCandidates = 64

// Recording checks the document that was edited most.
func Recording(rec *har.Recording, o Options) (*Result, error) {
	if len(rec.Events) == 0 {
		return nil, ErrEmpty
	}
	var best *Result
	var bestOf *har.Recording
	candidates := o.candidates(rec)
	for i, c := range candidates {
		own, run := c.recording(rec), replay.Options{Guard: &c.guard}
		if o.Progress != nil {
			run.Progress = func(done, all int) { o.Progress(100*i+100*done/all, 100*len(candidates)) }
		}
		r := &Result{Version: 1, Report: run.Run(own, c.open, c.id), Editor: cmp.Or(c.name, OwnRecipe), IsGuess: c.isGuess}
		// A guess must at least load the text, and read some of the edits if there are any.
		isPlausible := !c.isGuess || r.Loads > 0 && (r.Sent > 0 || len(r.Stopped) == 0)
		if isPlausible && (best == nil || slices.Compare(r.fit(), best.fit()) > 0) {
			best, bestOf = r, own
		}
	}
	switch {
	case best == nil && rec.LacksFrames:
		return nil, errors.New(strings.Join(rec.Notes, " "))
	case best == nil && slices.ContainsFunc(rec.Events, func(e har.Event) bool { return e.Binary && e.Method == editor.Socket }):
		return nil, errors.New("no editor that Inkveil has fits the recording, and its socket's messages are binary, which no recipe can describe")
	case best == nil:
		return nil, ErrNoEditor
	case best.IsProtected:
		return nil, ErrProtected
	}
	best.judge(bestOf)
	// What other pages show is private too.
	best.Redact(rec)
	return best, nil
}

// fit orders the results for one recording.
func (r *Result) fit() []int {
	count := func(is bool) int { return map[bool]int{true: 1}[is] }
	return []int{count(r.Sent > 0), count(r.Loads > 0), count(!r.IsGuess), r.Sent, r.Proved, -len(r.Positions), -len(r.Stopped), -len(r.LeftOut), -len(r.Blocked), r.Received}
}

func (o Options) candidates(rec *har.Recording) (all []*candidate) {
	isSeen := map[string]bool{}
	for i := range rec.Events {
		page := rec.Events[len(rec.Events)-1-i].Page
		if isSeen[page] || page == "" || len(all) >= maxCandidates {
			continue
		}
		isSeen[page] = true
		for _, c := range o.candidatesAt(page) {
			at := slices.IndexFunc(all, func(other *candidate) bool {
				return other.name == c.name && (other.id == c.id || c.isGuess == other.isGuess && c.id == page && samePage(other.id, page))
			})
			if at < 0 {
				at, all = len(all), append(all, c)
			}
			all[at].pages = append(all[at].pages, page)
		}
	}
	return all
}

// samePage allows for a parameter or a fragment that the editor adds or drops between loads.
func samePage(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	rest, isLonger := strings.CutPrefix(b, a)
	return isLonger && strings.IndexAny(rest, "?#&") == 0
}

func (o Options) candidatesAt(page string) (all []*candidate) {
	doc, isAdded := o.Book.Locate(page)
	ofRecipe := func(r *recipe.Recipe, id string, isGuess bool) *candidate {
		c := &candidate{id: id, open: r.Open, isGuess: isGuess, guard: o.Book.Editor(r.Name).Guard(siteOf(page) + "/")}
		if builtin, ok := recipe.Builtin(r.Name); ok && string(builtin.Source) == string(r.Source) {
			c.name = r.Name
		}
		return c
	}
	if o.Recipe != nil {
		return []*candidate{ofRecipe(o.Recipe, cmp.Or(doc.ID, page), false)}
	}
	if entry, ok := o.Book.Entry(doc.Editor); isAdded && ok {
		if r, err := entry.Recipe(); err == nil {
			return []*candidate{ofRecipe(r, doc.ID, false)}
		}
	}
	for _, e := range []editor.Editor{gdocs.Editor{}, gslides.App, gsheets.App, etherpad.Editor{}} {
		if id, ok := e.Locate(page); ok {
			all = append(all, &candidate{name: e.Name(), id: id, open: e.Open, guard: e.Guard(id)})
			// An address in Drive fits all of Google's editors.
			break
		}
	}
	// Any address with /p/ may be a pad's, so that rules no recipe out.
	if len(all) == 0 || !isGoogle(all[0].name) {
		for _, r := range recipe.Builtins() {
			all = append(all, ofRecipe(r, page, true))
		}
	}
	return all
}

func siteOf(address string) string {
	scheme, rest, _ := strings.Cut(address, "://")
	if end := strings.IndexAny(rest, "/?#"); end >= 0 {
		rest = rest[:end]
	}
	return fmt.Sprintf("%s://%s", scheme, rest)
}

var docs, slides, sheets = gdocs.Editor{}.Name(), gslides.App.Name(), gsheets.App.Name()

func isGoogle(name string) bool { return editors.IsGoogle(editor.Document{Editor: name}) }

// recording returns the part that is of the candidate's document.
func (c *candidate) recording(rec *har.Recording) *har.Recording {
	own := *rec
	own.Events = slices.DeleteFunc(slices.Clone(rec.Events), func(e har.Event) bool { return !slices.Contains(c.pages, e.Page) })
	if isGoogle(c.name) {
		own.Events = withGoogleLoads(c.name, own.Events)
	}
	return &own
}
