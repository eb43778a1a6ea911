package main

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"inkveil/internal/effort"
)

// No time is judged. The parts that need browsers check their own samples when they run.
func TestATinyRunOfTheHostsParts(t *testing.T) {
	effort.Slow(t)
	tiny := plan{loaded: []int{200, 2_000}, documents: 2, edits: 3, crowdSizes: []crowd{{3, 2}}, crowdText: 60}
	var out strings.Builder
	if err := run(tiny, []string{"memory", "crowd"}, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	report := out.String()
	for _, row := range []string{"All open", "All closed", "3 | 2"} {
		if !strings.Contains(report, "\n| "+row+" | ") {
			t.Errorf("no row for %s", row)
		}
	}
	if !strings.Contains(report, "### Targets") || strings.Contains(report, "NaN") || strings.Contains(report, "Inf") {
		t.Errorf("a figure is missing:\n%s", report)
	}
}

func TestStatistics(t *testing.T) {
	var values []float64
	for n := 200; n > 0; n-- {
		values = append(values, float64(n))
	}
	if m, p := median(values), percentile99(values); m != 100.5 || p != 198 {
		t.Errorf("median %v, 99th percentile %v", m, p)
	}
	a, b := fitLine([]float64{1, 1e3, 1e5}, []float64{6.002, 8, 206})
	if math.Abs(a-6) > 1e-9 || math.Abs(b-0.002) > 1e-12 {
		t.Errorf("fitted %v + %v n", a, b)
	}
}

func TestGoResultsAreReadByNameAndUnit(t *testing.T) {
	results := parseGoResults("cpu: Some 2 GHz\nBenchmarkEncrypt/fresh-2 \t 9\t 1500 ns/op\t 66.5 Mchars/s\nBenchmarkEncrypt/fresh 9 1700 ns/op\n")
	if len(results) != 2 || !slices.Equal(results["Encrypt/fresh ns/op"], []float64{1500, 1700}) || results["Encrypt/fresh Mchars/s"][0] != 66.5 {
		t.Error(results)
	}
}
