package main

import (
	"fmt"
	"strings"

	"inkveil/editor/rawjson"
)

// A text is the same characters as the editor and as the server have them.
type text struct{ shown, stored string }

// A snapshot is a document as a page carries it.
type snapshot struct {
	chunk string
	// shown is all the text that the editor should get.
	shown string
}

func newSnapshot(shown string, commands ...string) snapshot {
	return snapshot{`{"chunk":[` + strings.Join(commands, ",") + `],"revision":1}`, shown}
}

// plainDocument has text alone.
func (c *contender) plainDocument(characters int) snapshot {
	t := c.prose(characters)
	return newSnapshot(t.shown, insertion(1, t.stored))
}

// The long document has 500,000 characters and 16,000 commands.
const (
	longTabs      = 40
	tabCharacters = 12_500
	tabCommands   = 400
)

// styles are spelled out in full, as Docs does. They stand for a paragraph's and for a run's.
var styles = [2]string{
	`"st":"paragraph","sm":{"ps_al":0,"ps_al_i":true,"ps_awao_i":true,"ps_bb_i":true,"ps_bl_i":true,"ps_br_i":true,"ps_bt_i":true,` +
		`"ps_hd":0,"ps_ifl":0,"ps_ifl_i":true,"ps_il":0,"ps_il_i":true,"ps_ir_i":true,"ps_klt_i":true,"ps_kwn_i":true,"ps_ls":1.15,` +
		`"ps_ls_i":false,"ps_pbb_i":true,"ps_sa":10,"ps_sa_i":false,"ps_sb":0,"ps_sb_i":true,"ps_sd_i":true,"ps_sm_i":true}`,
	`"st":"text","sm":{"ts_bd":true,"ts_bd_i":false,"ts_bgc2":{"clr_type":0,"hclr_color":null},"ts_bgc2_i":true,` +
		`"ts_ff":"Georgia","ts_ff_i":false,"ts_fgc2":{"clr_type":0,"hclr_color":"#000000"},"ts_fgc2_i":true,"ts_fs":11,"ts_fs_i":true,` +
		`"ts_it":false,"ts_it_i":true,"ts_sc":false,"ts_sc_i":true,"ts_st":false,"ts_st_i":true,"ts_un":false,"ts_un_i":true,"ts_va":"nor"}`,
}

// styledDocument has styles all over the text of each tab.
func (c *contender) styledDocument(tabs int) snapshot {
	var commands []string
	shown := prose(tabCharacters)
	for tab := range tabs {
		add := func(command string) {
			commands = append(commands, fmt.Sprintf(`{"ty":"nm","nmr":["ksm","t.%d"],"nmc":%s}`, tab, command))
		}
		var stored string
		var ranges []string
		for i := range tabCommands - 1 {
			first := rawjson.CountUnits(stored) + 1
			stored += c.text(shown[i*len(shown)/(tabCommands-1) : (i+1)*len(shown)/(tabCommands-1)]).stored
			ranges = append(ranges, fmt.Sprintf(`{"ty":"as","si":%d,"ei":%d,%s}`, first, rawjson.CountUnits(stored), styles[i%2]))
		}
		add(insertion(1, stored))
		for _, command := range ranges {
			add(command)
		}
	}
	return newSnapshot(strings.Repeat(shown, tabs), commands...)
}
