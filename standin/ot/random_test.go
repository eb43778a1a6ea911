package ot_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"inkveil/standin/ot"
)

func parse(t testing.TB, commands string) []ot.Command {
	t.Helper()
	parsed, err := ot.ParseCommands([]byte(commands))
	if err != nil {
		t.Fatalf("%s: %v", commands, err)
	}
	return parsed
}

func build(t testing.TB, lists ...[]ot.Command) *ot.Document {
	t.Helper()
	d := ot.NewDocument()
	for _, commands := range lists {
		if err := d.Apply(commands...); err != nil {
			t.Fatalf("%v: %v", lists, err)
		}
	}
	return d
}

func spell(commands []ot.Command) string { return string(ot.MarshalCommands(commands)) }

// A scenario is two lists made on one document. Documents are short and names
// few, so that commands collide often.
type scenario struct{ base, earlier, later []ot.Command }

func newScenario(t testing.TB, seed uint64) scenario {
	r := rand.New(rand.NewPCG(seed, 0))
	base := parse(t, `[{"ty":"is","ibi":1,"s":"abcdef"},{"ty":"ac","d":["t.x",[1,"X"],[1]]}]`)
	base = append(base, randomCommands(t, r, build(t, base), 6)...)
	return scenario{base, randomCommands(t, r, build(t, base), 5), randomCommands(t, r, build(t, base), 5)}
}

func randomCommands(t testing.TB, r *rand.Rand, d *ot.Document, most int) []ot.Command {
	var commands []ot.Command
	for range 1 + r.IntN(most) {
		tab := ot.FirstTab
		if r.IntN(4) == 0 {
			tab = d.Tabs()[r.IntN(len(d.Tabs()))]
		}
		c := ot.InTab(tab, parse(t, "["+randomCommand(r, d.Len(tab))+"]")[0])
		if r.IntN(5) == 0 {
			c = parse(t, "["+randomTabCommand(r, d.Tabs())+"]")[0]
		}
		if err := d.Apply(c); err != nil {
			t.Fatal(c, err)
		}
		commands = append(commands, c)
	}
	if r.IntN(3) == 0 {
		return []ot.Command{ot.Group(commands)}
	}
	return commands
}

func randomTabCommand(r *rand.Rand, tabs []string) string {
	i := r.IntN(len(tabs))
	switch kind := r.IntN(6); {
	case kind == 0 && tabs[i] != ot.FirstTab:
		return fmt.Sprintf(`{"ty":"dc","d":[%q,[%d],0]}`, tabs[i], i)
	case kind == 1:
		return fmt.Sprintf(`{"ty":"mkch","d":[[1,"%d"]]}`, r.IntN(9))
	case kind == 2 && tabs[i] != ot.FirstTab:
		change := []string{`[[],[1,"%d"]]`, `[[],[2,"%d"]]`, `[[2],[1,"%d"]]`}[r.IntN(3)]
		return fmt.Sprintf(`{"ty":"ucp","d":[%q,`+change+`]}`, tabs[i], r.IntN(9))
	case kind == 3:
		return fmt.Sprintf(`{"ty":"ac","d":["t.%d",[1,"New"],[%d]]}`, r.Uint32(), r.IntN(len(tabs)+1))
	}
	return fmt.Sprintf(`{"ty":"mch","d":[[%d],[%d]]}`, i, r.IntN(len(tabs)))
}

func randomCommand(r *rand.Rand, length int) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	from := r.IntN(length + 2)
	to := from + r.IntN(length+2-from)
	span := fmt.Sprintf(`"si":%d,"ei":%d`, from, to)
	id, value := pick("e1", "e2"), pick("true", "1", "null", `{"x":1}`, `{"y":2}`)
	switch kind := r.IntN(40); {
	case kind < 8 && length > 0:
		start := 1 + r.IntN(length)
		return fmt.Sprintf(`{"ty":%q,"si":%d,"ei":%d}`, pick("ds", "ds", "dss"), start, start+r.IntN(min(4, length+1-start)))
	case kind < 18:
		return fmt.Sprintf(`{%s,"ibi":%d,"s":"%s"}`, pick(`"ty":"is"`, `"ty":"is"`, `"ty":"iss","sugid":"s1"`),
			1+r.IntN(length+1), pick("x", "yz", `\n`, "😀", `\ud83d`, "", "long"))
	case kind < 26:
		properties := pick(``, `"a":V`, `"b":V`, `"b":V,"a":2`)
		return fmt.Sprintf(`{"ty":%q,"st":%q,%s,"sm":{%s}}`, pick("as", "as", "astss"), pick("text", "text", "link"),
			span, strings.ReplaceAll(properties, "V", value))
	case kind < 29:
		return fmt.Sprintf(`{%s,%s}`, pick(`"ty":"msfd","sugid":"s1"`, `"ty":"msfd"`, `"ty":"usfd"`, `"ty":"ras"`), span)
	case kind < 34:
		return fmt.Sprintf(`{%s,"id":%q,"epm":{%q:%s}}`, pick(`"ty":"ae","et":"inline"`, `"ty":"ue"`, `"ty":"ue"`, `"ty":"de"`), id, pick("p", "q"), value)
	case kind < 36:
		return fmt.Sprintf(`{"ty":%q,"id":%q,"spi":%d}`, pick("te", "te", "tse"), id, from)
	case kind < 39:
		cursor := fmt.Sprintf(`{"ty":"mc","cl":{"si":%d},"sr":[[%[1]d,%d]],"csr":[%[1]d,%d]}`, from, to)
		return pick(`{"ty":"null"}`, `{"ty":"umv","mv":`+value+`}`, cursor)
	}
	return pick(`{"ty":"rplc","snapshot":[{"ty":"is","ibi":1,"s":"new"}]}`, `{"ty":"rvrt","snapshot":[[{"ty":"is","ibi":1,"s":"old"}]]}`)
}
