package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// processesOf lists the processes that run a program, which must be the workshop's own copy.
func processesOf(program string) (ids []int) {
	links, _ := filepath.Glob("/proc/[0-9]*/exe") // The pattern is valid.
	for _, link := range links {
		if target, err := os.Readlink(link); err == nil && target == program {
			id, _ := strconv.Atoi(filepath.Base(filepath.Dir(link)))
			ids = append(ids, id)
		}
	}
	return ids
}

func endProcessesOf(program string) {
	for ids := processesOf(program); len(ids) > 0; ids = processesOf(program) {
		for _, id := range ids {
			if process, err := os.FindProcess(id); err == nil {
				_ = process.Kill() // It may just have ended.
			}
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// The kernel's names for a process's resident memory.
const (
	residentNow  = "VmRSS"
	residentOwn  = "RssAnon"
	residentPeak = "VmHWM"
)

// megabytes returns one of a process's memory figures, in millions of bytes.
func megabytes(process int, figure string) (float64, error) {
	var kibibytes float64
	if _, err := fmt.Sscan(procField(fmt.Sprintf("/proc/%d/status", process), figure), &kibibytes); err != nil {
		return 0, fmt.Errorf("cannot read the host's memory from /proc: %w", err)
	}
	return kibibytes * 1024 / 1e6, nil
}

// growthOf returns how many megabytes the one process of a program grows by, at its peak, during some work.
func growthOf(program string, work func() error) (float64, error) {
	ids := processesOf(program)
	if len(ids) != 1 {
		return 0, fmt.Errorf("%d hosts are running, and one should be", len(ids))
	}
	const resetPeak = "5"
	if err := os.WriteFile(fmt.Sprintf("/proc/%d/clear_refs", ids[0]), []byte(resetPeak), 0o600); err != nil {
		return 0, err
	}
	before, beforeErr := megabytes(ids[0], residentNow)
	workErr := work()
	peak, peakErr := megabytes(ids[0], residentPeak)
	return peak - before, errors.Join(beforeErr, workErr, peakErr)
}

// procField returns the value in the first line of the form "name: value", or "".
func procField(path, name string) string {
	content, _ := os.ReadFile(path) // A missing file has no fields.
	for line := range strings.Lines(string(content)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
