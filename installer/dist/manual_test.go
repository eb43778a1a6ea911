package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?s)```.*?```")
	heading   = regexp.MustCompile(`(?m)^#+ (.*)$`)
	link      = regexp.MustCompile(`\]\(([^\s):]+)\)`) // a colon marks another site
	mention   = regexp.MustCompile(`\bdocs/[\w-]+\.md(#[\w-]+)?`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
)

// resolves reports whether a file is there and, if it names an anchor as GitHub spells them, that heading.
func resolves(root fs.FS, target string) bool {
	name, anchor, _ := strings.Cut(target, "#")
	page, err := fs.ReadFile(root, name)
	if err != nil || anchor == "" {
		return err == nil
	}
	return slices.ContainsFunc(heading.FindAllSubmatch(codeBlock.ReplaceAll(page, nil), -1), func(match [][]byte) bool {
		return anchor == strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(string(match[1])), ""), " ", "-")
	})
}

// references returns the links of a page, or the pages that code, a message or a test names.
func references(name, text string) []string {
	if path.Ext(name) != ".md" {
		return mention.FindAllString(text, -1)
	}
	var targets []string
	for _, match := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
		if strings.HasPrefix(match[1], "#") {
			targets = append(targets, name+match[1])
		} else {
			targets = append(targets, path.Join(path.Dir(name), match[1]))
		}
	}
	return targets
}

func TestEveryReferenceToTheManualResolves(t *testing.T) {
	root := os.DirFS(repository)
	var inReadme []string
	must(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", ".tools", "node_modules"}, entry.Name()):
			return fs.SkipDir
		case !slices.Contains([]string{".md", ".go", ".js", ".ts", ".html", ".txtar", ".txt", ".yaml"}, path.Ext(name)):
			return nil
		}
		text, err := fs.ReadFile(root, name)
		targets := references(name, string(text))
		for _, target := range targets {
			if !resolves(root, target) {
				t.Errorf("%s refers to %s, which is not there", name, target)
			}
		}
		if name == "README.md" {
			inReadme = targets
		}
		return err
	}))
	pages, err := fs.Glob(root, "docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, page := range pages {
		if !slices.Contains(inReadme, page) {
			t.Errorf("README.md does not lead to %s", page)
		}
	}
}
