// Bench measures Inkveil in Chromium against no extension, against the browser's
// own round trip to a host that only echoes, and against the paper's in-page
// method. It prints the tables of docs/performance.md, which explains them.
//
//	go run ./e2e/bench [-only keystroke,paste] [-scale 0.2]
//
// It needs Linux. It works in a throwaway folder with a key file, and touches
// no keychain.
package main

import (
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"

	"inkveil/e2e/browser"
)

// A plan says how much is measured. Sizes are in characters, smallest first.
type plan struct {
	// scale multiplies the number of samples.
	scale                     float64
	typedInto, pasted, loaded []int
	// batches is the length of the long bind stream.
	batches int
	// documents are open at once, and each gets so many edits.
	documents, edits int
	// rest is how long the host is given to hand memory back.
	rest       time.Duration
	crowdSizes []crowd
	crowdText  int
}

var fullPlan = plan{
	typedInto: []int{1_000, 1_000_000},
	pasted:    []int{1_000, 10_000, 100_000},
	loaded:    []int{10_000, 100_000, 1_000_000},
	batches:   100,
	// That many edits fill the window of revisions that a session keeps.
	documents: 20, edits: 2_000, rest: 5 * time.Second,
	crowdSizes: []crowd{{1, 1}, {2, 1}, {10, 1}, {100, 1}, {100, 5}},
	crowdText:  20_000,
}

func (p plan) rounds(full int) int { return max(1, int(math.Round(float64(full)*p.scale))) }

type bench struct {
	plan
	out      io.Writer
	workshop *workshop
	field    field
	targets  targets
	// These heats are kept for the summary.
	sent, received, opened, openedCold, wholes []heat
}

type part struct {
	name      string
	inBrowser bool
	run       func(*bench) error
}

// Keystrokes go first, while the keys' symbols are still unused.
var parts = []part{
	{"keystroke", true, (*bench).keystrokes},
	{"paste", true, (*bench).pastes},
	{"open", true, (*bench).warmOpening},
	{"cold", true, (*bench).coldOpening},
	{"stream", true, (*bench).longStream},
	{"memory", false, (*bench).memory},
	{"crowd", false, (*bench).crowds},
	{"go", false, (*bench).goBenchmarks},
}

func partNames() (names []string) {
	for _, p := range parts {
		names = append(names, p.name)
	}
	return names
}

func main() {
	p := fullPlan
	flag.Float64Var(&p.scale, "scale", 1, "multiply the number of samples by this")
	only := flag.String("only", strings.Join(partNames(), ","), "the parts to run")
	flag.DurationVar(&browser.Timeout, "patience", browser.Timeout, "how long to wait for a browser")
	flag.Parse()
	if err := run(p, strings.Split(*only, ","), os.Stdout, os.Stderr); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(p plan, names []string, out, progress io.Writer) error {
	for _, name := range names {
		if !slices.Contains(partNames(), name) {
			return fmt.Errorf("there is no part called %q; choose among %s", name, strings.Join(partNames(), ", "))
		}
	}
	if runtime.GOOS != "linux" {
		return fmt.Errorf("it reads /proc, so it cannot run on %s; use Linux", runtime.GOOS)
	}
	dir, err := os.MkdirTemp("", "inkveil-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	b := &bench{plan: p, out: out}
	describeMachine(out)
	if b.workshop, err = newWorkshop(dir); err != nil {
		return err
	}
	defer b.field.stop()
	for _, part := range parts {
		if !slices.Contains(names, part.name) {
			continue
		}
		began := time.Now()
		if !part.inBrowser {
			b.field.stop()
		} else if b.field.server == nil {
			if err := b.field.start(b.workshop); err != nil {
				return err
			}
		}
		if err := part.run(b); err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
		fmt.Fprintf(progress, "<!-- %s took %.0f s -->\n", part.name, time.Since(began).Seconds())
	}
	b.summarise()
	if b.targets.table != nil {
		b.targets.print(out, "Targets", "Each row is the worst case among the medians above.")
	}
	return nil
}

func describeMachine(out io.Writer) {
	version := "no Chromium"
	if program, err := browser.Find(browser.Chromium); err == nil {
		printed, _ := exec.Command(program, "--version").Output() // A browser that cannot start says so later.
		words := strings.Fields(string(printed))
		version = strings.Join(words[:min(2, len(words))], " ")
	}
	load, _ := os.ReadFile("/proc/loadavg") // It is only shown.
	lastMinute, _, _ := strings.Cut(string(load), " ")
	fmt.Fprintf(out, "%s, %d cores; %s, headless; %s. Load average at the start: %s.\n\n",
		procField("/proc/cpuinfo", "model name"), runtime.NumCPU(), version, runtime.Version(), lastMinute)
}
