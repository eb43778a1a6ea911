package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A role is what one of a browser's processes does.
type role int

const (
	inPage role = iota
	inWorker
	inBrowser
	inHost
	// elsewhere is mostly the network service.
	elsewhere
	roles
)

const profileHeader = "| Processor ms | Page | Worker | Browser | Host | Others |\n| --- | --- | --- | --- | --- | --- |\n"

// A meter notes the processor time that each of a contender's samples takes. The nil meter does nothing.
type meter struct {
	// browserDir is in the arguments of each of the browser's processes, and host is its host's program.
	browserDir, host string
	samples          [roles][]float64
}

// start begins a sample, and returns what ends it.
func (m *meter) start() (stop func()) {
	if m == nil {
		return func() {}
	}
	before := m.read()
	return func() {
		var spent [roles]float64
		for thread, now := range m.read() {
			spent[now.role] += now.milliseconds - before[thread].milliseconds
		}
		for r := range roles {
			m.samples[r] = append(m.samples[r], spent[r])
		}
	}
}

type reading struct {
	role         role
	milliseconds float64
}

// read returns how long each thread has run. Any process may end meanwhile, so errors mean nothing.
func (m *meter) read() map[string]reading {
	threads := map[string]reading{}
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, process := range processes {
		arguments, _ := os.ReadFile(process + "/cmdline")
		r, isOurs := m.roleOf(string(arguments))
		if !isOurs {
			continue
		}
		files, _ := filepath.Glob(process + "/task/*/schedstat")
		for _, file := range files {
			content, _ := os.ReadFile(file)
			first, _, _ := strings.Cut(string(content), " ")
			if nanoseconds, err := strconv.ParseFloat(first, 64); err == nil {
				threads[file] = reading{r, nanoseconds / 1e6}
			}
		}
	}
	return threads
}

func (m *meter) roleOf(arguments string) (r role, isOurs bool) {
	switch {
	case strings.HasPrefix(arguments, m.host):
		return inHost, true
	case !strings.Contains(arguments, m.browserDir):
		return 0, false
	case strings.Contains(arguments, "--extension-process"):
		return inWorker, true
	case strings.Contains(arguments, "--type=renderer"):
		return inPage, true
	case strings.Contains(arguments, "--type="):
		return elsewhere, true
	}
	return inBrowser, true
}

func (m *meter) reset() {
	if m != nil {
		m.samples = [roles][]float64{}
	}
}

// noteProfile adds a row for each contender's last race.
func (b *bench) noteProfile(work string, contenders []*contender) {
	for _, c := range contenders {
		if c.meter == nil {
			continue
		}
		b.profile += fmt.Sprintf("| %s, %s |", work, c.name)
		for _, samples := range c.meter.samples {
			b.profile += " " + figure(median(samples)) + " |"
		}
		b.profile += "\n"
	}
}
