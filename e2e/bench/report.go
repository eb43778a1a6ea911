package main

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// A table is printed as Markdown. Its first row is the header.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) print(out io.Writer, title, caption string) {
	fmt.Fprintf(out, "### %s\n\n%s\n\n", title, caption)
	for i, cells := range t {
		fmt.Fprintf(out, "| %s |\n", strings.Join(cells, " | "))
		if i == 0 {
			fmt.Fprintf(out, "|%s\n", strings.Repeat(" --- |", len(cells)))
		}
	}
	fmt.Fprintln(out)
}

// figure rounds to three digits, and to no more than two decimals.
func figure(v float64) string {
	switch size := math.Abs(v); {
	case size < 10:
		return fmt.Sprintf("%.2f", v)
	case size < 100:
		return fmt.Sprintf("%.1f", v)
	}
	return count(int(math.Round(v)))
}

func count(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// targets gathers each target's worst case.
type targets struct{ table }

func (t *targets) atMost(work string, measured, limit float64, unit string) {
	t.judge(work, "at most", measured, limit, unit, measured <= limit)
}

func (t *targets) atLeast(work string, measured, limit float64, unit string) {
	t.judge(work, "at least", measured, limit, unit, measured >= limit)
}

func (t *targets) judge(work, bound string, measured, limit float64, unit string, met bool) {
	if t.table == nil {
		t.add("Work", "Target", "Measured", "")
	}
	verdict := "**missed**"
	if met {
		verdict = "met"
	}
	t.add(work, fmt.Sprintf("%s %g%s", bound, limit, unit), figure(measured)+unit, verdict)
}
