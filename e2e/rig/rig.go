// Package rig sets up people for browser tests. Each [Person] has a data folder,
// a real keychain, an installed host and a browser, all their own and all
// throwaway. Every method ends the test if it fails.
//
// A package that uses it calls [Main] from its TestMain.
package rig

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"inkveil/internal/browser"
	"inkveil/internal/effort"
)

var buildDir string

// Main runs the tests, and removes the binary that they built.
func Main(m *testing.M) {
	flag.DurationVar(browser.Timeout, "patience", *browser.Timeout, "how long to wait for a browser")
	var err error
	if buildDir, err = os.MkdirTemp("", "inkveil-build"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(buildDir)
	m.Run()
}

// compile builds the program of the module that holds the folder source.
func compile(source, path string) (string, error) {
	cmd := exec.Command("go", "build", "-ldflags=-s", "-buildvcs=false", "-o", path, "inkveil/cmd/inkveil")
	cmd.Dir = source
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot build inkveil: %w\n%s", err, output)
	}
	return path, nil
}

var buildCurrent = sync.OnceValues(func() (string, error) { return compile(".", filepath.Join(buildDir, "inkveil")) })

func built(t testing.TB, build func() (string, error)) (string, error) {
	t.Helper()
	if buildDir == "" {
		t.Fatal("call rig.Main from TestMain")
	}
	return build()
}

// Binary returns the inkveil program, which is built on first use.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := built(t, buildCurrent)
	Check(t, err)
	return path
}

// Check ends the test if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Eventually waits until a condition holds, and ends the test if it never does.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(browser.Pause(began)) {
		if time.Since(began) > *browser.Timeout {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Slow leaves a test out under -short. A test that makes a [Person] need not call it.
func Slow(t testing.TB) {
	t.Helper()
	effort.Slow(t)
}
