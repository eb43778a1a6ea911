package gdocs

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

func readShared(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../../../shared/" + name)
	if err != nil {
		t.Skipf("the reference material is not beside the repository: %v", err)
	}
	return string(data)
}

func readTable(t *testing.T, name string) (rows [][]string) {
	t.Helper()
	for line := range strings.Lines(readShared(t, "docs-2026/"+name)) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows[1:]
}

const (
	someone   = `{"ui":{"ui_oi":"104000000000000000001"}}`
	author    = `["104000000000000000001",null]`
	task      = `"tdai":"task.ab1","tti":"whistle","tai":` + someone
	due       = `"tt":"whistle","tc":false,"tdd":{"d":[2026,3,4],"zi":"Europe/Paris"}`
	aPost     = `[1,[3,"whistle"],2,[1770000000,0],4,"whistle",9,"whistle@example.com",10,[[` + author + `,"whistle"],[` + author + `,"whistle",[1,0],null]],15,"whistle"]`
	dateChip  = `"id":"kix.e1","epm":{"dat_df":{"fres_frt":1,"dfie_ts":{"tv":{"tv_s":1772582400,"tv_n":0}},"dfie_dt":"whistle"}}`
	stopwatch = `"id":"kix.e1","epm":{"se_ds":{"ds_perd":{"dv":{"dv_s":1772582400,"dv_n":5000000}}}}`
	aLink     = `"st":"link","si":2,"ei":2,"sm":{"lnks_link":{"lnk_type":0,"ulnk_url":"https://whistle.example/"}}`
	caret     = `"cl":{"loc_type":4,"cb":[{"csi":2,"o":0}]},"al":{"loc_type":3,"li":"kix.l1","nl":0,"pi":2},"sr":[],"csr":null,"ns":null`
)

// sampleMembers holds a sample of each command, by the types that have those members. Every position is 2.
var sampleMembers = map[string]string{
	"is":                 `"ibi":2,"s":"whistle"`,
	"iss":                `"sugid":"suggest.a1","ibi":2,"s":"whistle"`,
	"ds dss":             `"si":2,"ei":2`,
	"msfi msfd usfd ras": `"sugid":"suggest.a1","si":2,"ei":2`,
	"as astss":           aLink,
	"sas":                `"sugid":"suggest.a1",` + aLink,
	"ae ue use":          `"et":"date",` + dateChip + `,"law":true`,
	"ase sue":            `"sugid":"suggest.a1","et":"stopwatch",` + stopwatch,
	"rue mefd uefd":      `"sugid":"suggest.a1","id":"kix.e1","et":"date"`,
	"de dse":             `"id":"kix.e1","et":"date"`,
	"te tse":             `"id":"kix.e1","spi":2`,
	"ste":                `"sugid":"suggest.a1","id":"kix.e1","spi":2`,
	"rte":                `"sugid":"suggest.a1","id":"kix.e1"`,
	"mc":                 caret,
	"s":                  `"ts":{"nmr":["ksm",""],"nmc":{"ty":"mc",` + caret + `}}`,
	"mlti":               `"mts":[{"ty":"is","ibi":2,"s":"whistle"}]`,
	"rplc rvrt":          `"snapshot":[{"ty":"is","ibi":1,"s":"whistle"},{"ty":"ds","si":2,"ei":2}]`,
	"null":               ``,
	"umv":                `"mv":45`,
	"umfbs":              `"mb":"oAMQ"`,
	"uof":                `"uof":[1,3]`,
	"ord":                `"ord":"oAMQ"`,
	"mkch":               `"d":[[1,"whistle",2,"whistle"]]`,
	"ac":                 `"d":["t.ab1",[1,"whistle",2,"whistle"],[1]]`,
	"ucp":                `"d":["",[[2],[1,"whistle"]]]`,
	"dc":                 `"d":["t.ab1",[1],0]`,
	"mch":                `"d":[[1],[0]]`,
	"utlp":               `"d":[[[],[1,"en-GB"]]]`,
	"nm nm/ksm":          `"nmr":["ksm",""],"nmc":{"ty":"is","ibi":2,"s":"whistle"}`,
	"nm/dtvc":            `"nmr":["dtvc","kix.v1",false],"nmc":["add-vote",` + someone + `,"whistle",[` + someone + `],true,""]`,
	"at":                 task + "," + due,
	"dt":                 task,
	"rt":                 task + "," + due + `,"tnti":"whistle2","tnai":{"ui":{"ui_ri":"123"}}`,
	"ut":                 task + "," + due + `,"tuf":["c","dd","t"]`,
	"dat":                `"d":[1,"whistle",[1,"whistle",2,"kix.a1"],` + aPost + `,"tcid.ab1"]`,
	"dar":                `"d":[1,"AAABx1y2Z3w","AAABx1y2Z3v",` + aPost + `,null]`,
	"dut":                `"d":[2,"AAABx1y2Z3v",[[],[1,[[],[[[1,"whistle",0],3]],[],[]]]]]`,
	"dup":                `"d":[1,"AAABx1y2Z3w","AAABx1y2Z3v",[[],[4,"whistle"],[],[10,[1,[` + author + `,"whistle"]]]],null]`,
	"ddt":                `"d":[1,"AAABx1y2Z3v"]`,
	"ddr":                `"d":[1,"AAABx1y2Z3w","AAABx1y2Z3v"]`,
	"acrd":               `"d":[[1,"AAABx1y2Z3u",[1,"kix.a1",2,"whistle",3,true]],null]`,
	"dtf":                `"d":[0,[1,[1770000000,0]]]`,
	"apdd":               `"d":[[1,[1,` + author + `],[2,[1,"whistle"],3,"whistle"]]]`,
}

func sampleCommands() map[string]string {
	samples := map[string]string{}
	for types, members := range sampleMembers {
		for name := range strings.FieldsSeq(types) {
			ty, _, _ := strings.Cut(name, "/")
			samples[name] = strings.TrimSuffix(`{"ty":"`+ty+`",`+members, ",") + "}"
		}
	}
	return samples
}

// outAndIn saves a command, and returns it as it is stored and as another page then gets it.
func outAndIn(t *testing.T, env editor.Env, command string) (result editor.Result, stored, shown *rawjson.Value) {
	t.Helper()
	writer := openPage(t, env, "abc")
	writer.stream(1, `{"featureBits":"oAMQ"}`)
	result = writer.must(saveTraffic(1, "s", 0, "["+command+"]"))
	stored = savedCommands(t, result).At(0)
	reader := openPage(t, env, "abc")
	shown = reader.receive(rowOf(stored.String(), 2, "s", 0)).At(0).At(0)
	if reader.notices != nil || reader.inClear > 0 {
		t.Errorf("%s: the reader was told %v, of %d characters in clear", command, reader.notices, reader.inClear)
	}
	return result, stored, shown
}

func TestEveryCommandIsSavedHiddenAndRestored(t *testing.T) {
	env, unmapped := newEnv(t, sealed), regexp.MustCompile(`"(ibi|si|ei|spi|pi|csi)":2\b`)
	for name, command := range sampleCommands() {
		result, stored, shown := outAndIn(t, env, command)
		expect(t, shown, command)
		for _, hidden := range []string{secret, "1772582400", "2026,3,4"} {
			if strings.Contains(stored.String(), hidden) {
				t.Errorf("%s is stored as %s", name, stored)
			}
		}
		if unmapped.MatchString(stored.String()) || result.LeftOut != nil || result.Notices != nil {
			t.Errorf("%s is stored as %s, without %q", name, stored, leftOut(result))
		}
	}
}

func TestWhatGoogleComparesIsSealedTheSameEachTime(t *testing.T) {
	env, samples := newEnv(t, sealed), sampleCommands()
	for name, same := range map[string]bool{"nm/dtvc": true, "acrd": true, "apdd": true, "ac": false, "ae": false, "dar": false} {
		command := "[" + samples[name] + "]"
		if got := openPage(t, env, "abc").save(1, "a", 0, command).String() == openPage(t, env, "abc").save(1, "b", 0, command).String(); got != same {
			t.Errorf("%s: the same in two saves = %v", name, got)
		}
	}
	// A chip from before the document was protected has its emoji in clear.
	p := newPage(t, env)
	p.load(1, "["+samples["nm/dtvc"]+"]")
	expect(t, p.save(1, "s", 0, "["+samples["nm/dtvc"]+"]").At(0), samples["nm/dtvc"])
}

func TestGooglesTableOfCommands(t *testing.T) {
	samples, seen := sampleCommands(), 0
	for _, row := range readTable(t, "commands.tsv") {
		switch name := row[0]; {
		case strings.HasPrefix(name, "("):
		case name == "enc" || name == "nm/dted":
			// Neither can be read, so one stops a save and the other is left out.
			if _, listed := commandTable[name]; listed {
				t.Errorf("%s is listed", name)
			}
		case samples[name] == "":
			t.Errorf("%s has no sample", name)
		default:
			seen++
			_, c := describe(parse(t, samples[name]))
			if strings.HasPrefix(row[5], "adds") != (c.role == inserts) || strings.HasPrefix(row[5], "removes") != (c.role == deletes) {
				t.Errorf("%s has role %d, but %s", name, c.role, row[5])
			}
		}
	}
	if seen != len(samples) {
		t.Errorf("the table has %d of the %d samples", seen, len(samples))
	}
}

var (
	capInTable    = regexp.MustCompile(`^([\d,]+) units`)
	prefixInTable = regexp.MustCompile(`^prefix (\w+)`)
)

// validValues returns values of a property that Google accepts, by its row in the table.
func validValues(row []string) []string {
	name, class, rule := row[1], row[4], row[5]
	if prefix := prefixInTable.FindStringSubmatch(rule); prefix != nil {
		return []string{prefix[1] + ".a1b2c3d4e5f6", prefix[1] + ".list.7"}
	}
	if values, isEnum := strings.CutPrefix(class, "enum: "); isEnum && name != "eqfs_c" {
		return strings.Fields(values)
	}
	if value, ok := map[string]string{"eqfs_c": `\alpha`, "dfie_tzi": "America/Argentina/Buenos_Aires"}[name]; ok {
		return []string{value}
	}
	return map[string][]string{
		"id": {"kix.a1b2c3d4e5f6", "sqiFH3DuYjX0kc28Etpi1Ww"}, "colour": {"#0f4761"}, "locale": {"en", "pt_BR", "zh-Hant-TW"},
		"font": {"Lexend;300"}, "MIME type": {"application/vnd.google-apps.document"}, "unknown": {"mso-rtd.0"},
	}[class]
}

func TestGooglesTableOfProperties(t *testing.T) {
	env, listed := newEnv(t, narrow), 0
	for _, row := range readTable(t, "properties.tsv") {
		kind, name, isSaved := row[0], row[1], strings.HasPrefix(row[6], "saved")
		switch {
		case kind == "style":
			command := `{"ty":"as","st":"` + name + `","si":1,"ei":1,"sm":{}}`
			_, stored, _ := outAndIn(t, env, command)
			expect(t, stored, map[bool]string{true: command, false: `{"ty":"null"}`}[isSaved])
		case kind == "entity":
			command := `{"ty":"ae","et":"` + name + `","id":"kix.e1","epm":{}}`
			_, stored, _ := outAndIn(t, env, command)
			expect(t, stored, command)
		case strings.HasPrefix(kind, "string") && google.IsPropertyName(name):
			if checkProperty(t, env, row, isSaved); isSaved {
				listed++
			}
		}
	}
	if listed != len(properties) {
		t.Errorf("Google's table has %d saved strings, and ours %d", listed, len(properties))
	}
}

func checkProperty(t *testing.T, env editor.Env, row []string, isSaved bool) {
	name := row[1]
	holding := func(text string) string {
		value := rawjson.NewText(text).String()
		if row[0] == "string list" {
			value = `{"cv":{"op":"set","opValue":[` + value + `]}}`
		}
		// The path's first name stands for any nesting.
		return style(fmt.Sprintf(`{"ee_eo":{"cv":{"op":"insert","opIndex":0,"opValue":{%q:%s}}}}`, name, value))
	}
	valid := validValues(row)
	for _, text := range []string{secret, "A " + secret + "!"} {
		_, stored, shown := outAndIn(t, env, holding(text))
		if strings.Contains(stored.String(), secret) && (name != "ts_ff" || text != secret) {
			t.Errorf("%s is stored as %s", name, stored)
		}
		if isSaved && valid == nil {
			expect(t, shown, holding(text))
		}
	}
	if !isSaved {
		return
	}
	for _, value := range valid {
		_, stored, _ := outAndIn(t, env, holding(value))
		expect(t, stored, holding(value))
	}
	if limit := capInTable.FindStringSubmatch(row[5]); limit != nil {
		units, _ := strconv.Atoi(strings.ReplaceAll(limit[1], ",", ""))
		for letter, isCut := range map[string]bool{"x": false, "卐": true} {
			result, stored, _ := outAndIn(t, env, holding(strings.Repeat(letter, units)))
			eachString(stored, "", func(_ string, v *rawjson.Value) {
				if len(v.Units()) > units || slices.Contains(v.Units(), '卐') {
					t.Errorf("%s takes %d units of %d", name, len(v.Units()), units)
				}
			})
			if (result.Notices != nil) != isCut {
				t.Errorf("%s, full of %s: %v", name, letter, result.Notices)
			}
		}
	}
}
