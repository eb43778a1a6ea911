package ot_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"inkveil/standin/ot"
)

func TestValidate(t *testing.T) {
	const base = `[{"ty":"mkch","d":[[1,"One"]]},{"ty":"is","ibi":1,"s":"a#*"},{"ty":"iss","sugid":"suggest.ab","ibi":4,"s":"s"},` +
		`{"ty":"ae","et":"inline","id":"kix.ab","epm":{}}]`
	entity := func(format string, args ...any) string {
		return `{"ty":"ae","et":"person","id":"kix.cd","epm":{` + fmt.Sprintf(format, args...) + `}}`
	}
	tab := func(properties string) string { return `{"ty":"ac","d":["t.x",[` + properties + `],[1]]}` }
	long := func(n int) string { return strings.Repeat("文", n) }
	for _, c := range [][2]string{ // accepted, and its twin that is not
		{tab(`1,"` + long(50) + `"`), tab(`1,"` + long(51) + `"`)},
		{tab(`1,"Two"`), tab(`1,"One"`)},
		{tab(`1," "`), tab(`1,""`)},
		{tab(`1,"a b"`), tab(`1,"a\nb"`)},
		{tab(`1,"Two",2,"` + long(33) + `"`), tab(`1,"Two",2,"` + long(34) + `"`)},
		{`{"ty":"ucp","d":["",[[2],[1,"One"]]]}`, `{"ty":"ucp","d":["",[[1,"Uno"]]]}`},
		{entity(`"ee_eo":{"eo_ad":%q}`, long(5000)), entity(`"ee_eo":{"eo_ad":%q}`, long(5001))},
		{entity(`"dde-fdv":"卑"`), entity(`"dde-fdv":"卐"`)},
		{entity(`"cso_t":null`), entity(`"cso_t":""`)},
		{entity(`"per_e":"a@b.cc"`), entity(`"per_e":"%s"`, long(9))},
		{entity(`"das_a":{"cv":{"op":"set","opValue":["kix.ab"]}}`), entity(`"das_a":{"cv":{"op":"set","opValue":["word"]}}`)},
		{entity(`"tv":{"tv_s":253402300799,"tv_n":0}`), entity(`"tv":{"tv_s":253402300800,"tv_n":0}`)},
		{entity(`"tv":{"tv_s":0,"tv_n":999999999}`), entity(`"tv":{"tv_s":0,"tv_n":-1}`)},
		{`{"ty":"as","st":"footnote","si":2,"ei":2,"sm":{}}`, `{"ty":"as","st":"footnote","si":1,"ei":1,"sm":{}}`},
		{`{"ty":"as","st":"paragraph","si":5,"ei":5,"sm":{}}`, `{"ty":"as","st":"paragraph","si":4,"ei":5,"sm":{}}`},
		{`{"ty":"te","id":"kix.ab","spi":3}`, `{"ty":"is","ibi":1,"s":"x"},{"ty":"te","id":"kix.ab","spi":3}`},
		{`{"ty":"dss","si":4,"ei":4}`, `{"ty":"dss","si":3,"ei":4}`},
		{`{"ty":"zqx"}`, `{"ty":"rplc","snapshot":[{"ty":"mkch","d":[[1,""]]}]}`},
		{`{"ty":"mlti","mts":[{"ty":"null"}]}`, `{"ty":"mlti","mts":[{"ty":"nm","nmr":["ksm",""],"nmc":{"ty":"null"}}]}`},
	} {
		d := build(t, parse(t, base))
		if err := d.Validate(parse(t, "["+c[0]+"]")...); err != nil {
			t.Errorf("%.100s: %v", c[0], err)
		}
		if err := d.Validate(parse(t, "["+c[1]+"]")...); !errors.Is(err, ot.ErrInvalid) {
			t.Errorf("%.100s: got %v", c[1], err)
		}
		if spell(d.Snapshot()) != spell(build(t, parse(t, base)).Snapshot()) {
			t.Errorf("%.100s changed the document", c[0])
		}
	}
}
