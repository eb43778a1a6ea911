// Package analysis measures what each scheme gives away about a text.
//
// Start with [Analyze], which encrypts the text under every scheme with a
// throwaway key and attacks the result. The package also has the paper's own
// measures: [Entropy], [EqualBlocks] and [SampleBound]. The attack is in
// analysis/attack, and the figures in docs/ciphers.md come from analysis/study.
package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf16"

	"inkveil/analysis/attack"
	"inkveil/analysis/language"
	"inkveil/cipher"
)

const (
	// DefaultLimit is enough characters for the solver to read the paper's four schemes.
	DefaultLimit = 100_000
	// MaxLimit bounds the solver's time and memory, which grow with the length.
	MaxLimit = 500_000

	// knownPassage is the length of the opening that the provider is taken to
	// know, or a tenth of a shorter text.
	knownPassage = 1000
	// fewLetters is the count below which one lucky guess moves a share visibly.
	fewLetters = 500
)

// ErrEmpty reports a text with nothing in it to encrypt.
var ErrEmpty = errors.New("there is no text to analyze; give a file with a few pages of what you write")

// Options says how to analyze a text. The zero value is ready to use.
type Options struct {
	// Lang is the language of the block sizes and the solver; "" detects it.
	Lang string
	// Paper uses the paper's 55,264 symbols in place of Inkveil's own.
	Paper bool
	// Limit is how many characters to use, from the start; 0 means DefaultLimit.
	Limit int
	// Curve also attacks shorter openings of the text, for [SchemeReport.Curve].
	Curve bool
	// Progress, if set, is called before the first attack and after each, never concurrently.
	Progress func(done, total int)
}

// Analyze runs every scheme on a text. The same text and options give the same report.
func Analyze(ctx context.Context, text []uint16, opts Options) (*Report, error) {
	limit := cmp.Or(opts.Limit, DefaultLimit)
	if limit < 1 || limit > MaxLimit {
		return nil, fmt.Errorf("the limit must be from 1 to %s characters", Thousands(MaxLimit))
	}
	text = withEditorLineEnds(text)
	r := &Report{Version: ReportVersion, Characters: len(text), Paper: opts.Paper, Notes: []string{}}
	text = text[:min(len(text), limit)]
	if !slices.ContainsFunc(text, func(u uint16) bool { return !cipher.IsStructure(u) && !unicode.IsSpace(rune(u)) }) {
		return nil, ErrEmpty
	}
	if cipher.LooksEncrypted(text) {
		return nil, errors.New("this is already ciphertext; analyze takes the plain text, which inkveil decrypt gives back")
	}
	model, err := loadLanguage(opts.Lang, text, r)
	if err != nil {
		return nil, err
	}
	r.Analyzed, r.KnownPassage = len(text), min(knownPassage, len(text)/10)
	r.Histogram = Histogram(utf16.Decode(text))
	r.Entropy = HistogramEntropy(r.Histogram)
	r.countLetters(model, text)

	var studies []cipher.Study
	for _, scheme := range cipher.Schemes() {
		study := cipher.Study{Params: cipher.Params{Scheme: scheme}, Seed: 1}
		if scheme.NeedsLanguage() {
			study.Params.Lang = r.Lang
		}
		if opts.Paper {
			study.Symbols = PaperSymbols
		}
		if err := r.measure(study, text); err != nil {
			return nil, err
		}
		studies = append(studies, study)
	}
	if r.Letters > 0 {
		if err := r.solve(ctx, attack.New(model), studies, text, opts); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// withEditorLineEnds returns the text with one LF for each line end, as an editor holds it.
func withEditorLineEnds(text []uint16) []uint16 {
	out := make([]uint16, 0, len(text))
	for i, u := range text {
		switch {
		case u == '\r':
			out = append(out, '\n')
		case u != '\n' || i == 0 || text[i-1] != '\r':
			out = append(out, u)
		}
	}
	return out
}

// loadLanguage returns the model that was asked for, or else the one that fits best.
func loadLanguage(lang string, text []uint16, r *Report) (*language.Model, error) {
	if lang != "" {
		if err := (cipher.Params{Scheme: cipher.Fresh, Lang: lang}).Validate(); err != nil {
			return nil, err
		}
		r.Lang = lang
		return language.Load(lang)
	}
	var best *language.Model
	bestFit := 0.0
	for _, lang := range cipher.Languages() {
		m, err := language.Load(lang)
		if err != nil {
			return nil, err
		}
		if fit := m.Fit(text); fit > bestFit || best == nil {
			best, bestFit, r.Lang = m, fit, lang
		}
	}
	return best, nil
}

// countLetters sets the figures that say how far the solver's scores can be trusted.
func (r *Report) countLetters(m *language.Model, text []uint16) {
	counts, foreign := make([]int, m.Len()), 0
	for _, u := range text {
		if class := m.Class(u); class >= language.FirstLetter {
			counts[class]++
			r.Letters++
		} else if unicode.IsLetter(rune(u)) {
			foreign++
		}
	}
	r.Guessing = float64(slices.Max(counts)) / float64(max(r.Letters, 1))
	if r.Analyzed < r.Characters {
		r.notef("Only the first %s of %s characters were used.", Thousands(r.Analyzed), Thousands(r.Characters))
	}
	switch {
	case r.Letters == 0:
		r.notef("The text has no letters of the solver's language (%s), so the solver was not run.", r.Lang)
	case foreign > r.Letters/4 || r.Letters >= fewLetters && m.Fit(text) < language.Familiar:
		r.notef("The text does not read like prose in the solver's language (%s), so a solver made for it would read more.", r.Lang)
	case r.Letters < fewLetters:
		r.notef("The text is short, so the solver's scores are mostly chance. Try a few pages.")
	}
}

// measure adds a scheme's row, with the figures that need no solver.
func (r *Report) measure(study cipher.Study, text []uint16) error {
	c, err := attack.Encrypt(study, attack.Shipped, text)
	if err != nil {
		return err
	}
	scheme := study.Params.Scheme
	row := SchemeReport{
		Scheme: scheme, Entropy: CellEntropy(c), Repeated: c.Repeated(), Revealed: c.Revealed(r.KnownPassage),
		Wide: c.WideShare(), Weakness: scheme.Weakness(),
	}
	if scheme == cipher.Blocks || scheme == cipher.Greedy {
		row.Blocks = summarize(EqualBlocks(c.Model))
	}
	if !r.Paper {
		row.Wear = new(cipher.MeasureWear(study.Params, c.Model.Counts()))
	}
	r.Symbols = len(c.Model.Counts())
	r.Schemes = append(r.Schemes, row)
	return nil
}

// curveLengths are the openings attacked for a curve. They are closest where
// weighted gives way.
var curveLengths = []int{200, 1000, 2000, 5000, 10_000, 20_000, 40_000, 60_000, 100_000, 200_000}

// solve attacks every scheme, and fills in what was read.
func (r *Report) solve(ctx context.Context, a *attack.Attacker, studies []cipher.Study, text []uint16, opts Options) error {
	var lengths []int
	for _, n := range curveLengths {
		if opts.Curve && n < len(text)*9/10 {
			lengths = append(lengths, n)
		}
	}
	lengths = append(lengths, len(text))
	var trials []attack.Trial
	for _, study := range studies {
		for _, n := range lengths {
			trials = append(trials, attack.Trial{Study: study, Text: text[:n]})
		}
	}
	results, err := a.RunAll(ctx, trials, opts.Progress)
	if err != nil {
		return err
	}
	for i := range r.Schemes {
		row := &r.Schemes[i]
		for j, n := range lengths {
			result := results[i*len(lengths)+j]
			row.Read = &Reading{Length: n, Letters: result.Letters, Words: result.Words}
			if opts.Curve {
				row.Curve = append(row.Curve, *row.Read)
			}
		}
	}
	return nil
}
