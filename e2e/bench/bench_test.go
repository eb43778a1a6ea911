package main

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

// Every sample checks the text that the editor and the server were given, so a
// run that ends without an error has exercised each contender. No time is judged.
func TestATinyRunReportsEveryContender(t *testing.T) {
	tiny := plan{
		typedInto: []int{200}, pasted: []int{100}, loaded: []int{200, 2_000}, batches: 10,
		documents: 2, edits: 3, crowdSizes: []crowd{{3, 2}}, crowdText: 60,
	}
	var out strings.Builder
	if err := run(tiny, []string{"keystroke", "paste", "memory", "crowd"}, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	report := out.String()
	for _, e := range entries {
		if !strings.Contains(report, "\n| "+e.name+" | ") {
			t.Errorf("no row for %s", e.name)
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
