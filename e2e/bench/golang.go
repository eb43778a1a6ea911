package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

// goResults holds the figures of Go benchmarks, by name and unit: "Encrypt/fresh Mchars/s".
type goResults map[string][]float64

var benchmarkName = regexp.MustCompile(`^Benchmark(\S+?)(-\d+)?$`)

func parseGoResults(output string) goResults {
	results := goResults{}
	for line := range strings.Lines(output) {
		fields := strings.Fields(line)
		for i := 2; i+1 < len(fields); i += 2 {
			name := benchmarkName.FindStringSubmatch(fields[0])
			if value, err := strconv.ParseFloat(fields[i], 64); err == nil && name != nil {
				key := name[1] + " " + fields[i+1]
				results[key] = append(results[key], value)
			}
		}
	}
	return results
}

// goBenchmarks runs the packages' own benchmarks that bear on a target.
func (b *bench) goBenchmarks() error {
	const pattern = `^Benchmark(Encrypt|Decrypt|GreedyByScanning|LayoutEdit|HostOpen)$/^(fresh|greedy|sealed|plain|\d+)$`
	runs := b.rounds(3)
	output, err := exec.Command("go", "test", "-run", "^$", "-bench", pattern, "-benchtime", "200ms", "-count", strconv.Itoa(runs),
		"inkveil/cipher", "inkveil/editor", "inkveil/host").CombinedOutput()
	if err != nil {
		return fmt.Errorf("the Go benchmarks failed: %w\n%s", err, output)
	}
	results := parseGoResults(string(output))
	get := func(name, unit string) float64 {
		if values := results[name+" "+unit]; values != nil {
			return median(values)
		}
		err = fmt.Errorf("there is no Benchmark%s with a result in %s", name, unit)
		return 0
	}
	rate := func(name string) float64 { return get(name, "Mchars/s") }

	ciphers := table{{"", "Encrypt", "Decrypt"}}
	for _, scheme := range []string{"fresh", "greedy", "sealed"} {
		ciphers.add("`"+scheme+"`", figure(rate("Encrypt/"+scheme)), figure(rate("Decrypt/"+scheme)))
	}
	ciphers.add("`greedy` by a plain scan of all blocks", figure(rate("GreedyByScanning/plain")), "")

	sizes := table{{"Characters", "Opening in the host, `fresh` (ms)", "The same, `sealed` (ms)", "One edit in the position map (µs)"}}
	open := func(scheme string, n int) float64 {
		return get(fmt.Sprintf("HostOpen/%s/%d", scheme, n), "ns/op") / 1e6
	}
	growth := 0.0
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		sizes.add(count(n), figure(open("fresh", n)), figure(open("sealed", n)), figure(get(fmt.Sprint("LayoutEdit/", n), "ns/op")/1e3))
		if n > 10_000 {
			growth = max(growth, open("fresh", n)/open("fresh", n/10), open("sealed", n)/open("sealed", n/10))
		}
	}
	b.targets.atLeast("`fresh` in Go, decrypting", rate("Decrypt/fresh"), 50, " M/s")
	b.targets.atLeast("`fresh` in Go, encrypting", rate("Encrypt/fresh"), 20, " M/s")
	b.targets.atLeast("`greedy` in Go, to a plain scan", rate("Encrypt/greedy")/rate("GreedyByScanning/plain"), 10, "×")
	b.targets.atMost("Ten times the text, in the host", growth, 11, "×")
	if err != nil {
		return err
	}
	ciphers.print(b.out, "The ciphers in Go", fmt.Sprintf("Millions of characters a second, on one core. Medians of %d runs.", runs))
	sizes.print(b.out, "Growth with the text", fmt.Sprintf("Go benchmarks, with no browser. Medians of %d runs.", runs))
	return nil
}
