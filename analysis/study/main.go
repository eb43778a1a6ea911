// Study makes the figures in docs/ciphers.md, and prints them as Markdown tables.
//
//	go run ./analysis/study ../shared/corpus [TABLE...]
//
// Every run is seeded, so the figures come out the same each time.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"inkveil/analysis"
	"inkveil/analysis/attack"
	"inkveil/analysis/language"
)

type table struct {
	name  string
	print func(*study) error
}

var tables = []table{
	{"default", (*study).theDefault},
	{"simultaneous", (*study).simultaneous},
	{"switch", (*study).theSwitch},
	{"older", (*study).olderVersions},
	{"schemes", (*study).schemes},
	{"measures", (*study).measures},
	{"weighted", (*study).weighted},
	{"paper", (*study).paper},
}

// A study holds a book and an attacker for each language.
type study struct {
	books     map[string][]uint16
	models    map[string]*language.Model
	attackers map[string]*attack.Attacker
	original  string // Tom Sawyer with its own line breaks
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("study: ", err)
	}
}

func run(args []string) error {
	var names []string
	for _, t := range tables {
		names = append(names, t.name)
	}
	if len(args) == 0 || slices.ContainsFunc(args[1:], func(name string) bool { return !slices.Contains(names, name) }) {
		return fmt.Errorf("give the corpus folder, and then any of the tables %s", strings.Join(names, ", "))
	}
	s, err := load(args[0])
	if err != nil {
		return err
	}
	wanted := args[1:]
	if len(wanted) == 0 {
		wanted = names
	}
	for _, name := range wanted {
		fmt.Printf("\n## %s\n\n", name)
		if err := tables[slices.Index(names, name)].print(s); err != nil {
			return err
		}
	}
	return nil
}

func printHeading(first string, lengths []int) {
	cells := []string{first}
	for _, n := range lengths {
		cells = append(cells, analysis.Thousands(n))
	}
	printTitles(cells...)
}

func printTitles(titles ...string) {
	printRow(titles...)
	printRow(slices.Repeat([]string{"---"}, len(titles))...)
}

func printRow(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

// printAttacks prints one row: a trial on ever longer openings of its text.
func (s *study) printAttacks(label, lang string, t attack.Trial, lengths []int, show func(attack.Result) string) error {
	var trials []attack.Trial
	for _, n := range lengths {
		if n <= len(t.Text) {
			trials = append(trials, opening(t, n))
		}
	}
	results, err := s.attackers[lang].RunAll(context.Background(), trials, nil)
	if err != nil {
		return err
	}
	cells := append([]string{label}, slices.Repeat([]string{"-"}, len(lengths))...)
	for i, r := range results {
		cells[i+1] = show(r)
	}
	printRow(cells...)
	return nil
}

// opening cuts a trial short after n characters.
func opening(t attack.Trial, n int) attack.Trial {
	moves := t.Moves
	t.Text, t.Moves = t.Text[:n], nil
	for _, m := range moves {
		if m.To < n {
			m.Length = min(m.Length, n-m.To)
			t.Moves = append(t.Moves, m)
		}
	}
	return t
}

func whole(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

func letters(r attack.Result) string { return whole(r.Letters) }

func lettersAndWords(r attack.Result) string {
	return fmt.Sprintf("%s (%s)", whole(r.Letters), whole(r.Words))
}
