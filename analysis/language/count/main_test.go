package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestCommittedCountsComeFromTheCorpus(t *testing.T) {
	const corpus = "../../../../shared/corpus"
	if _, err := os.Stat(corpus); err != nil {
		t.Skip("../shared/corpus is absent")
	}
	for lang, names := range books {
		if slices.Contains(names, "tom-sawyer.txt") {
			t.Errorf("%s is counted from the text that the solver is measured on", lang)
		}
		want, err := count(corpus, lang)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := os.ReadFile("../counts/" + lang + ".txt"); err != nil || !bytes.Equal(got, want) {
			t.Errorf("counts/%s.txt is out of date (%v): run go generate ./analysis/language", lang, err)
		}
	}
}

func TestCountsOfASmallBook(t *testing.T) {
	corpus := t.TempDir()
	if err := os.WriteFile(filepath.Join(corpus, books["de"][0]), []byte("Der See,\nder Sand."), 0o600); err != nil {
		t.Fatal(err)
	}
	counts, err := count(corpus, "de")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"U+0065 4", "der _2", "r_s a1 e1", "e,_ d1"} {
		if !slices.Contains(strings.Split(string(counts), "\n"), line) {
			t.Errorf("no line %q in:\n%s", line, counts)
		}
	}
}
