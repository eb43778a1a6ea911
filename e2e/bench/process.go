package main

import (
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
