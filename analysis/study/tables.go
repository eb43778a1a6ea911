package main

import (
	"fmt"
	"math"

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

func (s *study) fresh() error {
	return s.printEnglish("Characters written", []int{23_000, 26_000, 30_000, 40_000, 50_000}, letters,
		labelled{"The order of writing alone", s.trial(cipher.Fresh, "en")},
		labelled{"Told when each block was spent", s.told("en", 0)},
		labelled{"Told, and knows the first 1,000 characters", s.told("en", knownPassage)},
		labelled{"The same, and one sentence in four was moved", revised(s.told("en", knownPassage))},
		labelled{"Told; 10,000 characters were cut and pasted whole, repeatedly", repasted(s.told("en", 0), 10_000)},
		labelled{"Told; 2,000 characters were cut and pasted whole, repeatedly", repasted(s.told("en", 0), 2000)},
	)
}

func (s *study) languages() error {
	lengths := []int{23_000, 30_000, 45_000}
	printHeading("Characters written", lengths)
	for _, lang := range cipher.Languages() {
		if err := s.printAttacks(lang, lang, s.told(lang, knownPassage), lengths, letters); err != nil {
			return err
		}
	}
	return nil
}

// numbers shows text that the blocks were not sized for, beside what the gauge says of it.
func (s *study) numbers() error {
	lengths := []int{1000, 2000, 3000, 5000, 10_000, 20_000}
	printHeading("Characters written", lengths)
	for _, row := range []struct {
		label string
		text  []uint16
		show  func(attack.Result) string
	}{
		{"A tenth digits: digits read", withNumbers(s.books["en"], 0.1), digits},
		{"Half digits: digits read", withNumbers(s.books["en"], 0.5), digits},
		{"All capitals: letters read", inCapitals(s.books["en"]), letters},
	} {
		t := s.told("en", 0)
		t.Text = row.text
		if err := s.printAttacks(row.label, "en", t, lengths, row.show); err != nil {
			return err
		}
		if err := printWear("… and the gauge", t, lengths); err != nil {
			return err
		}
	}
	return nil
}

func printWear(label string, t attack.Trial, lengths []int) error {
	cells := []string{label}
	for _, n := range lengths {
		c, err := attack.Encrypt(t.Study, t.Rule, t.Text[:n])
		if err != nil {
			return err
		}
		wear := cipher.MeasureWear(t.Study.Params, c.Model.Counts())
		cells = append(cells, fmt.Sprintf("%s %s", whole(wear.Share), wear.Level))
	}
	printRow(cells...)
	return nil
}

func (s *study) rules() error {
	var rows []labelled
	for rule, label := range []string{
		attack.Shipped:   "All at one moment",
		attack.OneByOne:  "One by one, then any symbol",
		attack.LeastUsed: "One by one, then least used first",
	} {
		t := s.told("en", 0)
		t.Rule = attack.Rule(rule)
		rows = append(rows, labelled{label, t})
	}
	return s.printEnglish("Blocks are spent", []int{30_000, 50_000}, letters, rows...)
}

// sizes tries blocks with less room for what novels lack.
func (s *study) sizes() error {
	shipped := s.told("en", knownPassage)
	m, err := cipher.NewModel(shipped.Study)
	if err != nil {
		return err
	}
	novels, fewerDigits := shipped, shipped
	novels.Study.Weights, fewerDigits.Study.Weights = map[uint16]int{}, map[uint16]int{}
	for _, u := range m.Chars() {
		if share := s.models["en"].Units[u]; share > 0 || u < 0x7F {
			novels.Study.Weights[u] = int(math.Ceil(share*1e6)) + 1
		}
		fewerDigits.Study.Weights[u] = m.Homophones(u)
		if '0' <= u && u <= '9' {
			fewerDigits.Study.Weights[u] /= 3
		}
	}
	rows := []labelled{{"As shipped", shipped}, {"By the novels alone", novels}, {"A third for digits", fewerDigits}}
	if err := s.printEnglish("Letters of prose", []int{23_000, 40_000}, letters, rows...); err != nil {
		return err
	}
	for i := range rows {
		rows[i].trial.Text, rows[i].trial.Known = withNumbers(s.books["en"], 0.1), 0
	}
	fmt.Println()
	return s.printEnglish("Digits, where a tenth is digits", []int{5000, 20_000}, digits, rows...)
}

// wear shows where the gauge's limits for weighted come from, and what it says of each book.
func (s *study) wear() error {
	known := s.trial(cipher.Weighted, "en")
	known.Known = knownPassage
	lengths := []int{2000, 5000, 10_000, 23_000}
	err := s.printEnglish("Characters written", lengths, letters,
		labelled{"weighted; 1,000 known", known},
		labelled{"weighted; 2,000 cut and pasted whole, repeatedly", repasted(s.trial(cipher.Weighted, "en"), 2000)})
	if err != nil {
		return err
	}
	if err := printWear("The gauge: weighted, en", known, lengths); err != nil {
		return err
	}
	for _, lang := range cipher.Languages() {
		if err := printWear("The gauge: fresh, "+lang, s.trial(cipher.Fresh, lang), lengths); err != nil {
			return err
		}
	}
	return nil
}
