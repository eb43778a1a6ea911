package main

import (
	"fmt"

	"inkveil/analysis"
	"inkveil/analysis/attack"
	"inkveil/cipher"
)

// knownPassage is the length of the opening that some trials let the provider read.
const knownPassage = 1000

// trial is the plainest attack: a book, typed straight through, and nothing told.
func (s *study) trial(scheme cipher.Scheme, lang string) attack.Trial {
	params := cipher.Params{Scheme: scheme}
	if scheme.NeedsLanguage() {
		params.Lang = lang
	}
	return attack.Trial{Study: cipher.Study{Params: params, Seed: 1}, Text: s.books[lang]}
}

func (s *study) told(lang string, known int) attack.Trial {
	t := s.trial(cipher.Fresh, lang)
	t.Told, t.Known = true, known
	return t
}

type labelled struct {
	label string
	trial attack.Trial
}

func (s *study) printEnglish(first string, lengths []int, show func(attack.Result) string, rows ...labelled) error {
	printHeading(first, lengths)
	for _, row := range rows {
		if err := s.printAttacks(row.label, "en", row.trial, lengths, show); err != nil {
			return err
		}
	}
	return nil
}

func (s *study) measures() error {
	printTitles("Scheme", "Bits a cell, 100,000", "Repeated, 20,000", "Revealed, 20,000", "Revealed, 100,000")
	for _, scheme := range cipher.Schemes() {
		t := s.trial(scheme, "en")
		short, err := attack.Encrypt(t.Study, t.Rule, t.Text[:20_000])
		if err != nil {
			return err
		}
		long, err := attack.Encrypt(t.Study, t.Rule, t.Text[:100_000])
		if err != nil {
			return err
		}
		printRow(string(scheme), fmt.Sprintf("%.1f", analysis.CellEntropy(long)), analysis.Percent(short.Repeated()),
			analysis.Percent(short.Revealed(knownPassage)), analysis.Percent(long.Revealed(knownPassage)))
	}
	return nil
}

func (s *study) schemes() error {
	var rows []labelled
	for _, scheme := range cipher.Schemes() {
		rows = append(rows, labelled{string(scheme), s.trial(scheme, "en")})
	}
	return s.printEnglish("Characters", []int{2000, 10_000, 20_000, 40_000, 60_000, 100_000}, lettersAndWords, rows...)
}

// weighted shows where its safe capacity comes from.
func (s *study) weighted() error {
	return s.printEnglish("Characters written", []int{5000, 10_000}, letters,
		labelled{"2,000 cut and pasted again and again", repasted(s.trial(cipher.Weighted, "en"), 2000)})
}
