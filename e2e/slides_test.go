package e2e

import (
	"errors"
	"strings"
	"testing"

	"inkveil/e2e/rig"
	"inkveil/standin"
)

// The ids have the form that Slides gives them. A new presentation also has the shape i0, and i1 for its notes.
const (
	table       = `"g1a2b3c4d5e_0_1"`
	mergedTable = `"g1a2b3c4d5e_0_2"`
)

func newTable(id string) string { return `[22,` + id + `,[90,90,90],[200,200],[1,0,0,1,0,0],[],"p"]` }

// inNewShape makes the shape `id`, with some properties, and then runs more commands.
func inNewShape(properties, more string) string {
	return `const id = "g5e4d3c2b1a_1_" + Object.keys(standin.model()).length;
		standin.apply([[3, id, 108, [1,0,0,1,0,0], [` + properties + `], "p"], ` + more + `])`
}

// slideFields is like fields.
var slideFields = map[string]string{
	"shape":         inNewShape("", `[15, id, null, 0, $1]`),
	"notes":         `standin.apply([[15, "i1", null, 0, $1]])`,
	"table cell":    `standin.apply([` + newTable(`"g1a2b3c4d5e_0_3"`) + `, [15, "g1a2b3c4d5e_0_3", [1,1], 0, $1]])`,
	"text's link":   inNewShape("", `[15, id, null, 0, "link"], [17, id, null, 0, 4, [], [8, "https://example.com/" + $1]]`),
	"shape's link":  inNewShape("", `[5, [id], [], [72, "https://example.com/" + $1]]`),
	"alt title":     inNewShape("", `[44, id, $1, null]`),
	"alt text":      inNewShape("", `[44, id, null, $1]`),
	"word art":      inNewShape(`33, $1`, ""),
	"new word art":  inNewShape(`33, "Art"`, `[5, [id], [], [33, $1]]`),
	"image address": inNewShape(`39, "https://example.com/" + $1`, ""),
}

// randomSlideEdits makes 30 edits from the seed $1, and changes the table's rows as well if $2 holds.
const randomSlideEdits = `(async () => {
	let state = $1, isTaller = false;
	const random = (n) => (state = (state * 48271) % 2147483647) % n;
	for (let edit = 0; edit < 30; edit++) {
		do await new Promise((resolve) => setTimeout(resolve, 10)); while (!standin.canEdit());
		const [id, cell] = random(3) ? [` + table + `, [random(3), 0]] : ["i1", null];
		const { length } = standin.text(id, cell), from = random(length + 1), to = Math.min(length, from + 1 + random(3)), kind = random(10);
		if (kind < 2 && $2) standin.apply([[(isTaller = !isTaller) ? 23 : 24, ` + table + `, random(3)]]);
		else if (kind < 7 || from === to) standin.apply([[15, id, cell, from, ["porcupine ", "m", "\n", "雪"][random(4)]]]);
		else standin.apply([kind < 9 ? [16, id, cell, from, to] : [17, id, cell, from, to, [], [0, 1]]]);
	}
})()`

func editPresentation(t *testing.T, docs provider, one, two *rig.Person) {
	t.Helper()
	p := docs.openPair(t, standin.Slides, one, two)
	p.atOnce(newTable(table)+`, [15,"i0",null,0,"title, "], [15,`+table+`,[1,0],0,"beta"]`, `[15,"i1",null,0,"lighthouse"]`)
	p.show(map[string]any{"i0": "title, ", "i1": "lighthouse", table + " 1,0": "beta"})
	if rig.IsWide(p.doc.Export()) {
		t.Fatal("the presentation is wide too soon")
	}

	t.Log("the narrow cells of a letter run out, in a table that gains a row")
	ems := strings.Repeat("m", rig.Supply(t, 'm')+1)
	p.atOnce(
		`[23,`+table+`,0], [15,"i0",null,7,"`+ems+` link"], [24,`+table+`,3]`,
		`[15,`+table+`,[1,0],4," marmalade"], [16,"i0",null,0,2], [17,"i0",null,0,3,[],[0,1]]`)
	p.show(map[string]any{"i0": "tle, " + ems + " link", "i0 0=1": "tle", table + " 1,0": nil, table + " 2,0": "beta marmalade"})
	if !rig.IsWide(p.doc.Export()) {
		t.Fatal("the presentation is still narrow")
	}

	t.Log("a merged cell keeps its text when its first row goes, and other cells do not")
	p.atOnce(newTable(mergedTable)+`, [15,`+mergedTable+`,[0,0],0,"head 👩🏽"], [15,`+mergedTable+`,[0,1],0,"beside"], [15,`+mergedTable+`,[2,1],0,"foot"],
		[31,`+mergedTable+`,[0,0,2,1]]`, `[15,"i1",null,5,"-"]`)
	p.show(nil)
	p.atOnce(`[24,`+mergedTable+`,0], [15,`+mergedTable+`,[0,0],4,"ing"], [15,`+mergedTable+`,[0,1],0,"new"]`,
		`[15,`+mergedTable+`,[0,1],3,"lost"], [16,`+mergedTable+`,[2,1],1,3]`)
	p.show(map[string]any{mergedTable + " 0,0": "heading 👩🏽", mergedTable + " 0,1": "new", mergedTable + " 1,1": "ft", "i1": "light-house"})

	t.Log("a page is deleted while someone types on it")
	p.atOnce(`[12,"p3",1,0,[]], [3,"p3_i0",108,[1,0,0,1,0,0],[],"p3"], [15,"p3_i0",null,0,"doomed"]`, `[15,"i1",null,0,"a "]`)
	p.show(map[string]any{"p3_i0": "doomed"})
	p.atOnce(`[13,1,0,null,"p3"]`, `[15,"p3_i0",null,3,"late"], [16,"i1",null,0,2]`)
	p.show(map[string]any{"p3_i0": nil, "i1": "light-house"})
	sent := p.shareFields(slideFields)

	t.Log("both edit at random, and both hosts die")
	for round, victim := range []*rig.Person{one, two} {
		done := make(chan error)
		go func() { done <- p.one.Tab.Eval(nil, randomSlideEdits, 1+round, true) }()
		p.two.Do("window.editing = "+randomSlideEdits, 11+round, false)
		if !victim.In(t).KillHost() {
			t.Error("no host was running")
		}
		rig.Check(t, errors.Join(<-done, p.two.Tab.Eval(nil, "editing")))
		p.show(nil)
	}
	p.doc.SetPage(standin.PageOptions{ListChunks: true})
	p.reloadsAlike()

	for _, page := range []*rig.Page{p.one, p.two} {
		same(t, "the slideshow", rig.Get[string](page, "standin.present()"), "tle, "+ems+" link")
		same(t, "the presenter's notes", rig.Get[string](page, "standin.presentNotes()"), rig.Get[string](page, `standin.text("i1")`))
	}
	contains(t, "the decrypted export", one.In(t).Pipe(p.export(), "decrypt", p.doc.URL()), "heading 👩🏽\n", ems+" link\n")
	scene{T: t, docs: docs, doc: p.doc}.audit()
	docs.sawNone(t, sent)
	docs.neverSaw(t, "lighthouse", "marmalade", "porcupine", "beside", "👩🏽")
}
