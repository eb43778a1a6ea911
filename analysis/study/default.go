package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"inkveil/analysis"
	"inkveil/analysis/attack"
	"inkveil/cipher"
	"inkveil/state"
)

// A history is one way to write a document that the first release gave away.
type history struct {
	label string
	trial attack.Trial
	share func(attack.Result) float64
	// inCopies means that the trial's writers each have a copy of the document.
	inCopies bool
}

func letterShare(r attack.Result) float64  { return r.Letters }
func digitShare(r attack.Result) float64   { return r.Digits }
func outlineShare(r attack.Result) float64 { return r.Outlines }

// histories writes a trial's text, to the given length, in each of those ways.
func histories(prose attack.Trial, length int) []history {
	const page, copies = 2000, 6
	prose = opening(prose, length)
	capitals, figures, template := prose, prose, prose
	capitals.Text = inCapitals(prose.Text)
	figures.Text = withNumbers(prose.Text, 0.5)[:length]
	template.Sharing = attack.Sharing{From: page, Writers: copies, Burst: (length - page + copies - 1) / copies}
	return []history{
		{"Prose: letters", prose, letterShare, false},
		{"All capitals: letters", capitals, letterShare, false},
		{"Half figures: digits", figures, digitShare, false},
		{"2,000 characters cut and pasted again and again: letters", opening(repasted(prose, page), length), letterShare, false},
		{"Six copies of a template of 2,000, each then written in: letters", template, letterShare, true},
	}
}

// foreign is a text that is written under the English table.
func foreign(t attack.Trial) history {
	t.Study.Params = cipher.Default
	return history{"Russian under the English table: words outlined", t, outlineShare, false}
}

// guessing returns the trial under sealed, where there is nothing to find.
func (h history) guessing() attack.Trial {
	t := h.trial
	t.Study.Params = cipher.Params{Scheme: cipher.Sealed}
	return t
}

// today returns the trial under the default. It is the database that keeps copies
// from repeating each other, so those are written through a real one.
func (h history) today() (t attack.Trial, err error) {
	if t = h.trial; h.inCopies {
		t.Stored, err = writeCopies(t)
		t.Sharing = attack.Sharing{}
	}
	return t, err
}

func writeCopies(t attack.Trial) ([]uint16, error) {
	home, err := os.MkdirTemp("", "inkveil-study")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(home) }()
	key, err := cipher.New([32]byte{}, t.Study.Params)
	if err != nil {
		return nil, err
	}
	store := state.Open(home)
	var stored []uint16
	write := func(doc string, text []uint16) error {
		ledger, err := store.Ledger(doc, key)
		if err != nil {
			return err
		}
		stored = ledger.Encrypt(stored, text)
		return ledger.Flush()
	}
	const template = "gdocs:template"
	if err := write(template, t.Text[:t.Sharing.From]); err != nil {
		return nil, err
	}
	for text := range slices.Chunk(t.Text[t.Sharing.From:], t.Sharing.Burst) {
		doc := fmt.Sprint("gdocs:copy", len(stored))
		if err := store.Copy(template, doc); err != nil {
			return nil, err
		}
		if err := write(doc, text); err != nil {
			return nil, err
		}
	}
	return stored, nil
}

func older(t attack.Trial) attack.Trial {
	t.Rule = attack.FirstRelease
	return t
}

func (s *study) theDefault() error {
	printTitles("Text, and what is counted", "Guessing", "`fresh`", "Older versions")
	for _, h := range histories(s.told("en", knownPassage), 100_000) {
		if err := s.printHistory("en", h); err != nil {
			return err
		}
	}
	return s.printHistory("ru", foreign(opening(s.told("ru", knownPassage), 20_000)))
}

func (s *study) printHistory(lang string, h history) error {
	today, err := h.today()
	if err != nil {
		return err
	}
	results, err := s.attackers[lang].RunAll(context.Background(), []attack.Trial{h.guessing(), today, older(h.trial)}, nil)
	if err != nil {
		return err
	}
	printRow(h.label, whole(h.share(results[0])), whole(h.share(results[1])), whole(h.share(results[2])))
	return nil
}

// passages returns trials on count passages of a length, spread evenly over the trial's text.
func passages(t attack.Trial, count, length int) []attack.Trial {
	trials := slices.Repeat([]attack.Trial{t}, count)
	for i := range trials {
		trials[i].Text = t.Text[(len(t.Text)-length)/count*i:][:length]
		trials[i].Study.Seed = uint64(i)
	}
	return trials
}

// simultaneous counts the repeats in many documents, and attacks the one that has most.
func (s *study) simultaneous() error {
	const documents, typed = 50, 24_000
	prose, capitals := s.told("en", knownPassage), s.told("en", 0)
	capitals.Text = inCapitals(capitals.Text)
	printTitles("Unseen by each other", "Narrow cells, mean", "Repeats, mean", "Most repeats", "Letters (words) read there")
	for _, row := range []struct {
		label                  string
		trial                  attack.Trial
		writers, burst, length int
	}{
		{"Two people type, always 5 characters each", prose, 2, 5, typed},
		{"Five people do", prose, 5, 5, typed},
		{"Two paste 2,000 characters each", prose, 2, 2000, 4000},
		{"Two paste 1,000 capitals each", capitals, 2, 1000, 2000},
		{"Two write 10,000 each, one of them offline", prose, 2, 10_000, 20_000},
		{"Six write 10,000 each, five of them offline", prose, 6, 10_000, 60_000},
	} {
		row.trial.Sharing = attack.Sharing{Writers: row.writers, Burst: row.burst}
		var worst attack.Trial
		narrow, repeats, most := 0, 0, -1
		for _, t := range passages(row.trial, documents, row.length) {
			c, err := t.Encrypt()
			if err != nil {
				return err
			}
			wear := cipher.MeasureWear(t.Study.Params, c.Model.Counts())
			narrow, repeats = narrow+wear.Written, repeats+wear.Repeated
			if row.length == typed { // the wide text that follows would only dilute the score
				t.Text = t.Text[:c.Switch()]
			}
			if wear.Repeated > most {
				worst, most = t, wear.Repeated
			}
		}
		result, err := s.attackers["en"].Run(context.Background(), worst)
		if err != nil {
			return err
		}
		mean := analysis.Thousands((repeats + documents/2) / documents)
		printRow(row.label, analysis.Thousands(narrow/documents), mean, analysis.Thousands(most), lettersAndWords(result))
	}
	return nil
}

// theSwitch starts documents all over each text, and sees where they turn wide.
func (s *study) theSwitch() error {
	printTitles("Text", "10th percentile", "Median", "90th", "Character guessed from the language", "From the author's habits")
	for _, row := range []struct {
		label, lang string
		text        []uint16
	}{
		{"*Tom Sawyer*", "en", s.books["en"]},
		{"The same in capitals", "en", inCapitals(s.books["en"])},
		{"The same, half figures", "en", withNumbers(s.books["en"], 0.5)},
		{"German", "de", s.books["de"]},
		{"French", "fr", s.books["fr"]},
		{"Russian", "ru", s.books["ru"]},
	} {
		t := s.trial(cipher.Fresh, row.lang)
		t.Text = row.text
		if err := printSwitches(row.label, s.attackers[row.lang], t); err != nil {
			return err
		}
	}
	return nil
}

func printSwitches(label string, a *attack.Attacker, book attack.Trial) error {
	// No text stays narrow for longer than there are symbols.
	const documents, length = 200, 37_000
	// A document that reaches the end of the book goes on from its start.
	book.Text = slices.Concat(book.Text, book.Text[:length])
	type turn struct {
		place int
		unit  uint16
	}
	var turns []turn
	guessed := 0
	for _, t := range passages(book, documents, length) {
		c, err := t.Encrypt()
		if err != nil {
			return err
		}
		u := t.Text[c.Switch()]
		if turns = append(turns, turn{c.Switch(), u}); a.GuessSwitch(c) == u {
			guessed++
		}
	}
	slices.SortStableFunc(turns, func(a, b turn) int { return a.place - b.place })
	// One who knows the author names the commonest character among switches at about that place.
	learnt := 0
	for near := range slices.Chunk(turns, documents/5) {
		counts, most := map[uint16]int{}, 0
		for _, t := range near {
			counts[t.unit]++
			most = max(most, counts[t.unit])
		}
		learnt += most
	}
	tenths := func(n int) string { return analysis.Thousands((turns[documents*n/10].place + 50) / 100 * 100) }
	printRow(label, tenths(1), tenths(5), tenths(9), whole(float64(guessed)/documents), whole(float64(learnt)/documents))
	return nil
}

// olderVersions shows what the first release's repeats give away, in bold where Inkveil warns of them.
func (s *study) olderVersions() error {
	lengths := []int{2000, 10_000, 23_000, 26_000, 40_000}
	all := histories(s.told("en", 0), 40_000)
	moved := history{"Prose, 1,000 characters known, one sentence in four moved: letters", revised(s.told("en", knownPassage)), letterShare, false}
	printHeading("Characters written", lengths)
	for _, h := range slices.Insert(all[:len(all)-1], 1, moved) {
		cells := []string{h.label}
		for _, n := range lengths {
			t := older(opening(h.trial, n))
			result, err := s.attackers["en"].Run(context.Background(), t)
			if err != nil {
				return err
			}
			wear, err := wearOf(t)
			if err != nil {
				return err
			}
			cell := whole(h.share(result))
			if wear.Level == cipher.WearWorn {
				cell = "**" + cell + "**"
			}
			cells = append(cells, cell)
		}
		printRow(cells...)
	}
	return nil
}

func wearOf(t attack.Trial) (cipher.Wear, error) {
	c, err := t.Encrypt()
	if err != nil {
		return cipher.Wear{}, err
	}
	return cipher.MeasureWear(t.Study.Params, c.Model.Counts()), nil
}
