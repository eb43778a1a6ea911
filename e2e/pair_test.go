package e2e

import (
	"fmt"
	"strings"
	"testing"

	"inkveil/e2e/rig"
	"inkveil/standin"
)

// A pair has one presentation or spreadsheet open in two browsers.
type pair struct {
	*testing.T
	doc      *standin.Document
	one, two *rig.Page
}

func (p provider) openPair(t *testing.T, editor standin.Editor, one, two *rig.Person) pair {
	t.Helper()
	doc := p.protectedIn(t, editor, plain, one, two)
	return pair{t, doc, edit(t, one, doc), edit(t, two, doc)}
}

// atOnce has each make some commands before either has seen the other's.
func (p pair) atOnce(one, two string) {
	p.Helper()
	release := p.doc.HoldSaves()
	defer release()
	p.one.Do("standin.apply([" + one + "])")
	p.two.Do("standin.apply([" + two + "])")
}

// show waits until both agree, and checks parts of what they show. A nil part must be missing.
func (p pair) show(want map[string]any) {
	p.Helper()
	agree(p.T, p.doc, p.one, p.two)
	got := rig.Get[map[string]any](p.two, "standin.model()")
	for key, part := range want {
		if key = strings.ReplaceAll(key, `"`, ""); fmt.Sprintf("%#v", got[key]) != fmt.Sprintf("%#v", part) {
			p.Errorf("%s is %#v, want %#v", key, got[key], part)
		}
	}
}

// shareFields has one put a word in each field, and checks that both show them all.
func (p pair) shareFields(fields map[string]string) marks {
	p.Helper()
	sent := fillFields(p.one, fields)
	shown := agree(p.T, p.doc, p.one, p.two)
	for field, word := range sent {
		contains(p.T, "for the "+field+", the model", shown, word)
	}
	return sent
}

func (p pair) reloadsAlike() {
	p.Helper()
	before := agree(p.T, p.doc, p.one, p.two)
	untroubled(p.T, p.one, p.two)
	reload(p.one, p.two)
	same(p.T, "what is reloaded", agree(p.T, p.doc, p.one, p.two), before)
	untroubled(p.T, p.one, p.two)
}

// export returns what the pages download, which must be what is stored.
func (p pair) export() string {
	p.Helper()
	stored := p.doc.Export()
	for _, page := range []*rig.Page{p.one, p.two} {
		same(p.T, "the export", rig.Get[string](page, "standin.exportText()"), stored)
	}
	return stored
}
