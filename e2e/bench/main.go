// Bench measures Inkveil against its targets for speed, in Chromium. It prints
// the table of docs/performance.md, which explains it.
//
//	go run ./e2e/bench [-only keystroke,bulk] [-scale 0.2] [-profile]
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

type bench struct {
	// scale multiplies the number of samples.
	scale float64
	// isProfiling adds where the processor's time goes. Reading that disturbs the times held.
	isProfiling bool
	profile     string
	out         io.Writer
	workshop    *workshop
	field       *field
}

func (b *bench) rounds(full int) int { return max(1, int(math.Round(float64(full)*b.scale))) }

// A part measures one target.
type part struct {
	name         string
	needsBrowser bool
	run          func(*bench) error
}

// Starting goes first, while no browser runs.
var parts = []part{
	{"start", false, (*bench).starting},
	{"keystroke", true, (*bench).keystrokes},
	{"cold", true, (*bench).coldOpening},
	{"bulk", true, (*bench).bulk},
	{"long", true, (*bench).longDocument},
}

func partNames() (names []string) {
	for _, p := range parts {
		names = append(names, p.name)
	}
	return names
}

func main() {
	b := &bench{out: os.Stdout}
	flag.Float64Var(&b.scale, "scale", 1, "multiply the number of samples by this")
	flag.BoolVar(&b.isProfiling, "profile", false, "also show each process's processor time, which disturbs the other figures")
	only := flag.String("only", strings.Join(partNames(), ","), "the parts to run")
	flag.DurationVar(&browser.Timeout, "patience", browser.Timeout, "how long to wait for a browser")
	flag.Parse()
	if err := b.run(strings.Split(*only, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(names []string) error {
	for _, name := range names {
		if !slices.Contains(partNames(), name) {
			return fmt.Errorf("there is no part called %q; choose among %s", name, strings.Join(partNames(), ", "))
		}
	}
	if runtime.GOOS != "linux" {
		return fmt.Errorf("it reads /proc, so it cannot run on %s; use Linux", runtime.GOOS)
	}
	began := time.Now()
	dir, err := os.MkdirTemp("", "inkveil-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	describeMachine(b.out)
	if b.workshop, err = newWorkshop(dir); err != nil {
		return err
	}
	printHeader(b.out)
	for _, part := range parts {
		if !slices.Contains(names, part.name) {
			continue
		}
		if part.needsBrowser && b.field == nil {
			b.field = &field{isMetered: b.isProfiling}
			defer b.field.stop()
			if err := b.field.start(b.workshop); err != nil {
				return err
			}
		}
		if err := part.run(b); err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
	}
	if b.profile != "" {
		fmt.Fprint(b.out, "\n", profileHeader, b.profile)
	}
	fmt.Fprintf(b.out, "\nThis took %.0f s.\n", time.Since(began).Seconds())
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
