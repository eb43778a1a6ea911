package main

import (
	"fmt"
	"io"
	"math"
)

// A target bounds what some samples may be, beside others.
type target struct {
	limit float64
	// format spells a result.
	format  string
	combine func(ours, theirs float64) float64
}

func times(limit float64) target {
	return target{limit, "%s×", func(ours, theirs float64) float64 { return ours / theirs }}
}

func millisecondsMore(limit float64) target {
	return target{limit, "%s ms more", func(ours, theirs float64) float64 { return ours - theirs }}
}

func megabytesAtMost(limit float64) target {
	return target{limit, "%s MB", func(ours, _ float64) float64 { return ours }}
}

func (t target) verdict(e estimate) string {
	switch {
	case e.high <= t.limit:
		return "met"
	case e.low > t.limit:
		return "**missed**"
	}
	return "too close to tell"
}

func printHeader(out io.Writer) {
	fmt.Fprint(out, "| Work | Inkveil | Against | Result (95% interval) | Target | |\n| --- | --- | --- | --- | --- | --- |\n")
}

// A series is the samples of one trial.
type series struct {
	name    string
	samples []float64
}

// report prints a row.
func (b *bench) report(t target, unit string, ours, against series) {
	e := compare(ours.samples, against.samples, t.combine)
	other := against.name + ": " + figure(median(against.samples))
	fmt.Fprintf(b.out, "| %s | %s %s | %s | %s (%s to %s) | %s | %s |\n", ours.name, figure(median(ours.samples)), unit, other,
		fmt.Sprintf(t.format, figure(e.value)), figure(e.low), figure(e.high), fmt.Sprintf(t.format, fmt.Sprint(t.limit)), t.verdict(e))
}

// figure rounds to three digits, and to no more than two decimals.
func figure(v float64) string {
	switch size := math.Abs(v); {
	case size < 10:
		return fmt.Sprintf("%.2f", v)
	case size < 100:
		return fmt.Sprintf("%.1f", v)
	}
	return fmt.Sprintf("%.0f", v)
}
