package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// dependencies lists the packages in the program as it is built for a system.
func dependencies(t *testing.T, system string) []string {
	t.Helper()
	list := exec.Command("go", "list", "-deps", ".")
	list.Env, list.Stderr = append(os.Environ(), "GOOS="+system), os.Stderr
	out, err := list.Output()
	check(t, err)
	return strings.Fields(string(out))
}

func TestProgramHoldsNoTestCode(t *testing.T) {
	for _, system := range []string{"linux", "darwin", "windows"} {
		packages := dependencies(t, system)
		if !slices.Contains(packages, "inkveil/host") {
			t.Fatalf("the list for %s lacks the host: %q", system, packages)
		}
		for _, path := range packages {
			if strings.HasPrefix(path+"/", "inkveil/e2e/") || path == "testing" {
				t.Errorf("on %s the program imports %s", system, path)
			}
		}
	}
}

func TestProgramIndexesNoWordListAtStart(t *testing.T) {
	if slices.Contains(dependencies(t, "linux"), "github.com/trustelem/zxcvbn/matching") {
		t.Error("the program imports zxcvbn's matcher; use keystore/internal/strength")
	}
}
