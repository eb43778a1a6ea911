package analysis

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"inkveil/cipher"
)

// ReportVersion is the version of a Report's JSON form.
const ReportVersion = 1

// A Report holds what was measured on one text. It has counts of the text's
// characters, but none of its words. Shares run from 0 to 1, and lengths are in
// UTF-16 units.
type Report struct {
	Version    int    `json:"version"`
	Lang       string `json:"lang"`
	Paper      bool   `json:"paper"`
	Symbols    int    `json:"symbols"` // that narrow cells are drawn from
	Characters int    `json:"characters"`
	Analyzed   int    `json:"analyzed"` // characters, from the start
	Letters    int    `json:"letters"`  // of the language, in what was analyzed
	// Entropy is that of the text, in bits a character.
	Entropy float64 `json:"entropy"`
	// KnownPassage is the length of the opening behind [SchemeReport.Revealed].
	KnownPassage int `json:"known_passage"`
	// Guessing is the share of letters got right by always naming the commonest.
	Guessing  float64        `json:"guessing"`
	Schemes   []SchemeReport `json:"schemes"`
	Histogram []CharCount    `json:"histogram"`
	Notes     []string       `json:"notes"`
}

// A SchemeReport is one row of a Report.
type SchemeReport struct {
	Scheme cipher.Scheme `json:"scheme"`
	// Entropy is in bits a cell. A text of n cells cannot show more than log2(n).
	Entropy float64 `json:"entropy"`
	// Repeated is the share of cells whose symbol had been used before.
	Repeated float64 `json:"repeated"`
	// Revealed is the share of later cells that can be looked up in the known passage.
	Revealed float64 `json:"revealed"`
	// Wide is the share of cells that are wide.
	Wide float64 `json:"wide"`
	// Read is what the solver made of the ciphertext alone, or nil if it was not run.
	Read     *Reading      `json:"read"`
	Curve    []Reading     `json:"curve,omitempty"`
	Blocks   *BlockSummary `json:"blocks,omitempty"`
	Wear     *cipher.Wear  `json:"wear,omitempty"` // not measured on the paper's symbols
	Weakness string        `json:"weakness"`
}

// A Reading is the share of letters, and of words of four letters or more, that
// the solver read from an opening of the text.
type Reading struct {
	Length  int     `json:"length"`
	Letters float64 `json:"letters"`
	Words   float64 `json:"words"`
}

// A BlockSummary describes the equal blocks of a scheme.
type BlockSummary struct {
	Entropies []float64 `json:"entropies"` // rising
	Typical   Block     `json:"typical"`   // the one of median entropy
	Fullest   Block     `json:"fullest"`
}

func summarize(blocks []Block) *BlockSummary {
	s := &BlockSummary{
		Typical: blocks[len(blocks)/2],
		Fullest: slices.MaxFunc(blocks, func(a, b Block) int { return a.Cells - b.Cells }),
	}
	for _, b := range blocks {
		s.Entropies = append(s.Entropies, b.Entropy)
	}
	return s
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// summary is the line above the table.
func (r *Report) summary() string {
	symbols := Thousands(r.Symbols) + " symbols"
	if r.Paper {
		symbols = "the paper's " + symbols
	}
	return fmt.Sprintf("%s characters, %.2f bits each; language %s; %s.", Thousands(r.Analyzed), r.Entropy, r.Lang, symbols)
}

// A column is one measure in the table, which the terminal and the page share.
type column struct {
	Title, Meaning string
	value          func(SchemeReport) string
}

func (r *Report) columns() []column {
	read := func(share func(*Reading) float64) func(SchemeReport) string {
		return func(s SchemeReport) string {
			if s.Read == nil {
				return "-"
			}
			return Percent(share(s.Read))
		}
	}
	columns := []column{
		{"entropy", "bits a cell; the higher, the flatter the ciphertext",
			func(s SchemeReport) string { return fmt.Sprintf("%.2f", s.Entropy) }},
		{"repeated", "cells whose symbol had been used before",
			func(s SchemeReport) string { return Percent(s.Repeated) }},
		{"revealed", fmt.Sprintf("of the rest, by look-up, to someone who knows the first %s characters", Thousands(r.KnownPassage)),
			func(s SchemeReport) string { return Percent(s.Revealed) }},
		{"letters read", fmt.Sprintf("by the solver, from the ciphertext alone; guessing scores about %.0f%%", 100*r.Guessing),
			read(func(r *Reading) float64 { return r.Letters })},
		{"words read", "whole words of four letters or more",
			read(func(r *Reading) float64 { return r.Words })},
		{"wide", "cells that take four stored characters; fresh turns to them rather than repeat a symbol",
			func(s SchemeReport) string { return Percent(s.Wide) }},
	}
	if !r.Paper {
		columns = append(columns, column{"wear", "what key show would say of a document that held this text",
			func(s SchemeReport) string { return string(s.Wear.Level) }})
	}
	return columns
}

// rows returns the table's cells, headings first.
func (r *Report) rows() [][]string {
	rows := [][]string{{"scheme"}}
	for _, s := range r.Schemes {
		rows = append(rows, []string{string(s.Scheme)})
	}
	for _, c := range r.columns() {
		rows[0] = append(rows[0], c.Title)
		for i, s := range r.Schemes {
			rows[i+1] = append(rows[i+1], c.value(s))
		}
	}
	return rows
}

const floorWarning = "The solver is a floor, not a proof: a better one may read more. No scheme hides lengths or structure."

// WriteTable writes the report for a terminal.
func (r *Report) WriteTable(w io.Writer) error {
	var out strings.Builder
	out.WriteString(r.summary() + "\n\n")
	rows := r.rows()
	for _, row := range rows {
		fmt.Fprintf(&out, "%-12s", row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(&out, "  %*s", max(len(rows[0][i+1]), len("unlimited")), cell)
		}
		out.WriteByte('\n')
	}
	out.WriteByte('\n')
	for _, c := range r.columns() {
		fmt.Fprintf(&out, "%-12s  %s\n", c.Title, c.Meaning)
	}
	out.WriteString("\n" + strings.Join(append(slices.Clone(r.Notes), floorWarning), "\n") + "\n")
	_, err := io.WriteString(w, out.String())
	return err
}

// Percent spells a share, as in "12.5%".
func Percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// Thousands spells a count, as in "20,000".
func Thousands(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Thousands(n/1000), n%1000)
}
