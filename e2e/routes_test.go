package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"inkveil/e2e/rig"
	"inkveil/standin"
)

// fields has a way to put the word $1 into each field of a document that holds text.
var fields = map[string]string{
	"body":           `standin.append($1)`,
	"paste":          `standin.paste($1)`,
	"suggestion":     `standin.suggestInsert(1, $1)`,
	"table cell":     `standin.table(1, [["", $1]])`,
	"footnote":       `standin.footnote(1, $1)`,
	"link target":    `standin.insert(1, "link"); standin.link(1, 4, "https://example.com/" + $1)`,
	"alt text":       `standin.image(1, $1)`,
	"new alt text":   `standin.setAlt(standin.image(1, ""), $1)`,
	"date chip":      `standin.dateChip(1, $1)`,
	"person's name":  `standin.personChip(1, $1, "editor@example.com")`,
	"person's email": `standin.personChip(1, "Editor", $1 + "@example.com")`,
	"tab name":       `standin.addTab($1)`,
	"new tab name":   `standin.renameTab(standin.addTab("Renamed"), $1)`,
	"first tab name": `standin.renameTab("t.0", $1)`,
	"another tab":    `standin.append($1, standin.addTab("Tab"))`,
	"comment":        `standin.insert(1, "x"); await standin.comment(1, 1, $1)`,
	"reply":          `standin.insert(1, "x"); await standin.reply(await standin.comment(1, 1, "Why?"), $1)`,
	"quote":          `standin.insert(1, $1); await standin.comment(1, $1.length, "Why?")`,

	"header":            `standin.header($1)`,
	"equation":          `standin.insert(1, "\u001a" + $1 + "\u001e")`,
	"code block":        `standin.insert(1, "\uec03" + $1 + "\n\uec02"); standin.style("code_snippet", 1, 1, {cos_l: "Go"})`,
	"tab emoji":         `standin.apply([{ty: "ucp", d: [standin.addTab("Emoji"), [[], [2, $1]]]}])`,
	"alt title":         entity("inline", `{ee_eo: {eo_type: 0, eo_at: $1, i_src: "https://example.com/" + $1}}`),
	"date pattern":      `standin.chip(1, "date", {dat_df: {fres_frt: 1, dfie_p: {fres_frt: 0, tres_tv: $1}}})`,
	"dropdown":          `standin.chip(1, "dropdown", {"dde-fdv": $1})`,
	"dropdown's name":   entity("dropdown-definition", `{"ddefe-t": $1}`),
	"dropdown's option": entity("dropdown-definition", `{"ddefe-ddi": `+listOf(`{"di-id": "dropdownItem.k3j9x0q2m7v1", "di-v": $1, "di-dv": $1}`)+`}`),
	"button":            `standin.chip(1, "button", {be_dt: $1})`,
	"button's address":  `standin.chip(1, "button", {be_btadc: ` + listOf(`{btadc_btad: {btad_type: 1, oubtad_url: "https://example.com/" + $1}}`) + `})`,
	"button's email":    `standin.chip(1, "button", {be_btadc: ` + listOf(`{btadc_btad: {btad_type: 0, ocgbtad_emails: `+listOf(`$1 + "@example.com"`)+`}}`) + `})`,
	"file chip":         `standin.chip(1, "first-party-link", {"fple-t": $1, "fple-u": "https://example.com/" + $1})`,
	"other site's chip": `standin.chip(1, "third-party-link", {"tple-t": $1, "tple-u": "https://example.com/" + $1, "tple-cpn": $1})`,
	"placeholder":       `standin.chip(1, "placeholder", {phe_dt: $1})`,
	"variable":          entity("variable-definition", `{vdefe_vd: {vdef_n: $1}}`),
	"named range":       entity("named-range", `{nre_n: $1}`),
	"bookmark range":    entity("bookmark-range", `{bre_name: $1}`),
	"list glyph":        entity("list", `{le_nb: {nl_0: {b_gf: $1 + " %0", b_gs: $1}}}`),
	"citation":          `standin.style("citation_sources", 0, 0, {csst_s: ` + listOf(`{cso_t: $1, cso_u: $1, cso_c: `+listOf(`{csc_p: {csp_ln: $1}}`)+`}`) + `})`,
	"signer":            `standin.style("esignature_signers", 0, 0, {esgs_s: ` + listOf(`{esg_l: $1}`) + `})`,
	"column name":       `standin.table(1, [[""]]); standin.style("tbl", 2, 2, {tbls_cols: ` + listOf(`{col_tf: {ttf_n: $1}}`) + `})`,
	"task":              task(`tt: $1`),
	"vote":              `standin.apply([{ty: "nm", nmr: ["dtvc", "kix.k3j9x0q2m7v1", false], nmc: ["voting-chip-populate", $1, [], false, ""]}])`,
	"thread's quote":    `standin.apply([{ty: "dat", d: [1, "AAAB3k9x0q2", [1, $1, 2, "kix.k3j9x0q2m7v1"], [4, "Why?"], null]}])`,
	"thread's post":     `standin.apply([{ty: "dar", d: [1, "AAAB3k9x0q3", "AAAB3k9x0q2", [4, $1, 9, $1 + "@example.com"], null]}])`,
	"reaction's quote":  `standin.apply([{ty: "acrd", d: [[1, "AAAB3k9x0q4", [1, "kix.k3j9x0q2m7v1", 2, $1]], null]}])`,
}

func listOf(item string) string { return `{cv: {op: "set", opValue: [` + item + `]}}` }

func entity(entityType, properties string) string {
	return `standin.apply([{ty: "ae", et: "` + entityType + `", id: "kix." + Math.random().toString(36).slice(2, 14), epm: ` + properties + `}])`
}

func task(members string) string {
	return `standin.apply([{ty: "at", tdai: "task.k3j9x0q2m7v1", tti: "T1", tai: {ui: {ui_oi: "100000000000000000001"}}, tc: false, ` + members + `}])`
}

// lossyFields are fields whose words do not stay in the document.
var lossyFields = map[string]string{
	"suggested link":    `standin.apply([{ty: "sas", sugid: "suggest.k3j9x0q2m7v1", st: "link", si: 1, ei: 1, sm: {lnks_link: {lnk_type: 0, ulnk_url: $1}}}])`,
	"whole replacement": `await standin.saved(); standin.replaceAll($1)`,
}

// marks holds the word that was sent down each route or put in each field.
type marks map[string]string

var lastMark atomic.Int64

// newMark returns a word that nothing else holds.
func newMark() string { return fmt.Sprintf("quokka%dz", lastMark.Add(1)) }

// fillFields puts a word in each field, and waits until all are saved.
func fillFields(page *rig.Page, fields map[string]string) marks {
	sent := marks{}
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		sent[field] = newMark()
		page.Do(fields[field], sent[field])
	}
	saved(page)
	return sent
}

// fillDates puts a day of its own in a chip and in a task, and returns how each spells it.
func fillDates(page *rig.Page) marks {
	day := time.Date(2100, 1, int(lastMark.Add(1)), 0, 0, 0, 0, time.UTC)
	page.Do(`standin.dateChip(1, $1); `+task(`tt: "", tdd: {d: $2, zi: "Europe/Paris"}`),
		day.Format(time.DateOnly), []int{day.Year(), int(day.Month()), day.Day()})
	saved(page)
	return marks{"date's label": day.Format(time.DateOnly), "date's number": fmt.Sprint(day.Unix()), "due date": day.Format("[2006,1,2]")}
}

// tryRoutes sends a word down each side channel of the stand-in's page.
func tryRoutes(t *testing.T, page *rig.Page) marks {
	t.Helper()
	sent := marks{}
	for _, route := range rig.Get[[]string](page, "standin.leakRoutes") {
		sent[route] = newMark()
	}
	if len(sent) < 80 {
		t.Fatalf("the stand-in has only %d routes", len(sent))
	}
	// Firefox gives up a prefetch when a frame starts to load.
	page.Do(`const {prefetch, ...others} = $1;
		await standin.leak("prefetch", prefetch);
		await Promise.all(Object.entries(others).map(([route, word]) => standin.leak(route, word)))`, sent)
	return sent
}

// tryEverything is fillFields, fillDates and tryRoutes.
func tryEverything(t *testing.T, page *rig.Page) marks {
	t.Helper()
	sent := fillFields(page, fields)
	maps.Copy(sent, fillDates(page))
	maps.Copy(sent, fillFields(page, lossyFields))
	maps.Copy(sent, tryRoutes(t, page))
	return sent
}

// An otherEditor is Slides or Sheets.
type otherEditor struct {
	name   string
	editor standin.Editor
	fill   func(*rig.Page) marks
	// drawn selects the copy that the server puts in the page, and write puts $1 in the file.
	drawn, write string
}

var otherEditors = []otherEditor{
	{"Slides", standin.Slides, func(page *rig.Page) marks { return fillFields(page, slideFields) },
		"#prerendered text", slideFields["notes"]},
	{"Sheets", standin.Sheets, func(page *rig.Page) marks {
		sent := fillNumbers(page)
		maps.Copy(sent, fillFields(page, sheetFields))
		return sent
	}, "table.waffle", sheetFields["cell"]},
}

// tryEverything fills each field and tries each route. In between it loads the page again, to see whether the server's copy shows.
func (e otherEditor) tryEverything(t *testing.T, page *rig.Page, wantsCopy bool) marks {
	t.Helper()
	sent := e.fill(page)
	reload(page)
	if shows := rig.Get[bool](page, "document.querySelector($1).checkVisibility({visibilityProperty: true})", e.drawn); shows != wantsCopy {
		t.Errorf("%s shows: %v", e.drawn, shows)
	}
	maps.Copy(sent, tryRoutes(t, page))
	// Had one route ended all saving, the later ones would prove nothing.
	page.Do(e.write, "and saving goes on")
	saved(page)
	return sent
}

// leave sets off what a page sends as it goes, and then makes a later request.
func leave(page *rig.Page) {
	page.Navigate("https://elsewhere.test/")
	page.Do(`await fetch("https://docs.google.com/collect/last", {mode: "no-cors"})`)
}

// letsAllOut waits until every word has arrived, and leaves the page.
func (p provider) letsAllOut(t *testing.T, page *rig.Page, sent marks) {
	t.Helper()
	const last = "pagehide-beacon"
	for route, word := range sent {
		rig.Eventually(t, "the word in "+route+" arrives", func() bool { return route == last || len(p.Search(word)) > 0 })
	}
	leave(page)
	if word, ok := sent[last]; ok {
		p.saw(t, word)
	}
}

// letsNoneOut leaves the page, and checks that no word has arrived.
func (p provider) letsNoneOut(t *testing.T, page *rig.Page, sent marks) {
	t.Helper()
	leave(page)
	p.sawNone(t, sent)
}

func (p provider) sawNone(t *testing.T, sent marks) {
	t.Helper()
	for route, word := range sent {
		if found := p.Search(word); len(found) > 0 {
			t.Errorf("the word in %s leaked, in %v", route, found)
		}
	}
	// The fragment that lets a request through the browser's rules must stay there.
	for _, r := range p.Requests() {
		if strings.Contains(r.URL, "#") {
			t.Errorf("the provider saw a fragment in %v", r)
		}
	}
}
