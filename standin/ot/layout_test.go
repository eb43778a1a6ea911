package ot_test

import (
	"errors"
	"fmt"
	"testing"

	"inkveil/standin/ot"
)

func TestSegments(t *testing.T) {
	// The body is at 1-3, and the segments at 4-6 and 7-9.
	base := []ot.Command{ot.Insert(1, "ab"), ot.Insert(4, "\x03\n"), ot.Insert(5, "x"), ot.Insert(7, "\x03y\n")}
	const refused = ""
	for _, c := range []struct {
		command ot.Command
		want    string
	}{
		{ot.Insert(9, "!"), "ab\n\x03x\n\x03y!"},
		{ot.Insert(7, "\x03\n"), "ab\n\x03x\n\x03\n\x03y"},
		{ot.Insert(7, "!"), refused},
		{ot.Insert(10, "!"), refused},
		{ot.Delete(4, 6), "ab\n\x03y"},
		{ot.Delete(4, 9), "ab"},
		{ot.Delete(8, 8), "ab\n\x03x\n\x03"},
		{ot.Delete(3, 3), refused},
		{ot.Delete(4, 5), refused},
		{ot.Delete(5, 8), refused},
		{ot.Delete(8, 9), refused},
	} {
		d := build(t, base)
		if err := d.Apply(c.command); errors.Is(err, ot.ErrOutOfRange) != (c.want == refused) || err == nil && d.Text("") != c.want {
			t.Errorf("%v: got %q and %v, want %q", c.command, d.Text(""), err, c.want)
		}
	}
}

func TestTabs(t *testing.T) {
	d := build(t, parse(t, `[{"ty":"mkch","d":[[1,"One"]]},{"ty":"ac","d":["t.b",[1,"Two"],[1]]},{"ty":"ac","d":["t.c",[1,"Three"],[1]]},
		{"ty":"nm","nmr":["ksm",""],"nmc":{"ty":"is","ibi":1,"s":"b"}},{"ty":"nm","nmr":["ksm","t.0"],"nmc":{"ty":"is","ibi":1,"s":"a"}},
		{"ty":"ucp","d":["",[[],[1,"Uno"]]]},{"ty":"mch","d":[[0],[2]]},{"ty":"dc","d":["t.c",[0],0]}]`))
	for _, d := range []*ot.Document{d, build(t, d.Snapshot())} {
		if got := fmt.Sprintln(d.Tabs(), d.Title(""), d.Text("")); got != "[t.b t.0] Uno ab\n" {
			t.Errorf("got %s", got)
		}
	}
}
