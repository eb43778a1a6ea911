package ot

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
)

// A kind is what a command does to the model. Many command types share one.
type kind int

const (
	inserts       kind = iota // is, iss
	deletes                   // ds, dss
	styles                    // as, astss
	marksDeletion             // msfd, usfd
	marksRange                // any other command with si and ei
	marksUnit                 // te, and any other command with spi
	addsEntity                // ae, ase
	updatesEntity             // ue, use
	deletesEntity             // de, dse
	addsTab                   // ac
	namesTab                  // mkch, ucp
	deletesTab                // dc
	movesTab                  // mch
	replaces                  // rplc, rvrt
	movesCursor               // mc, s
	isUnknown                 // any other command without positions
)

// An edit is a command that holds no other, with the tab that it addresses.
type edit struct {
	kind       kind
	tab        string // "" for edits of the whole document
	fields     object // as parsed: start and end supersede the positions in it
	start, end int    // positions, or indexes among the tabs
	text       []uint16
	target     string // the entity, tab or layer that it writes to
	properties object // of a tab
	snapshot   []edit
}

// command is the inverse of parseEdits.
func (e edit) command() Command {
	switch e.kind {
	case inserts:
		e.fields = e.fields.withNumber("ibi", e.start)
	case deletes, styles, marksDeletion, marksRange:
		e.fields = e.fields.withNumber("si", e.start).withNumber("ei", e.end)
	case marksUnit:
		e.fields = e.fields.withNumber("spi", e.start)
	case addsTab, deletesTab, movesTab:
		e.fields = e.tabFields()
	default:
	}
	if e.fields.text("ty") == "s" { // It names its tab itself.
		return Command{fields: e.fields, edits: []edit{e}}
	}
	tab := e.tab
	if tab != "" {
		e.tab = FirstTab
	}
	return InTab(tab, Command{fields: e.fields, edits: []edit{e}})
}

func parseEdits(fields object, depth int) ([]edit, error) {
	ty := fields.text("ty")
	switch ty {
	case "":
		return nil, errors.New(`a command has no "ty"`)
	case "null":
		return nil, nil
	case "mlti":
		nested, err := parseList(fields.get("mts"), depth+1)
		return flatten(nested), err
	case "rplc", "rvrt":
		snapshot, err := parseSnapshot(fields.get("snapshot"), depth+1)
		return []edit{{kind: replaces, fields: fields, snapshot: snapshot}}, err
	case "nm":
		if tab := tabOf(fields); tab != "" {
			nested, err := parseCommand(fields.get("nmc"), depth+1)
			return inTab(tab, nested.edits), err
		}
	}
	e := edit{tab: FirstTab, fields: fields}
	if err := e.parse(ty); err != nil {
		return nil, fmt.Errorf("bad %q command: %w", ty, err)
	}
	return []edit{e}, nil
}

// tabOf returns the tab that an "nmr" names, or "" if it names something else.
func tabOf(fields object) string {
	var route []string
	if json.Unmarshal(fields.get("nmr"), &route) != nil || len(route) != 2 || route[0] != "ksm" {
		return ""
	}
	return cmp.Or(route[1], FirstTab)
}

// parseSnapshot reads a list of commands, or a list of such lists.
func parseSnapshot(data []byte, depth int) ([]edit, error) {
	var items []json.RawMessage
	if err := json.Unmarshal(data, &items); err != nil {
		return nil, errors.New("a snapshot must be a list")
	}
	var edits []edit
	for _, item := range items {
		if item[0] != '[' {
			item = list(item)
		}
		commands, err := parseList(item, depth)
		if err != nil {
			return nil, err
		}
		edits = append(edits, flatten(commands)...)
	}
	return edits, nil
}

func (e *edit) parse(ty string) (err error) {
	switch ty {
	case "is", "iss":
		e.kind = inserts
		if e.text, err = unquoteUnits(e.fields.get("s")); err != nil {
			return err
		}
		return e.parsePositions("ibi", "ibi")
	case "ds", "dss":
		e.kind = deletes
		return e.parsePositions("si", "ei")
	case "msfd", "usfd":
		e.kind, e.target = marksDeletion, suggestedDeletion
		return e.parsePositions("si", "ei")
	case "as", "astss":
		e.kind, e.target = styles, styleLayer(ty, e.fields.text("st"), e.fields.text("sugid"))
		if _, err := parseObject(e.fields.get("sm")); err != nil {
			return err
		}
		return e.parsePositions("si", "ei")
	case "te":
		if string(e.fields.get("spi")) == "-1" { // This unties the entity, which the model does not follow.
			e.kind = isUnknown
			return nil
		}
		e.kind, e.target = marksUnit, tetherLayer(e.fields.text("id"))
		return e.parsePositions("spi", "spi")
	case "ae", "ase":
		e.kind, e.target = addsEntity, e.fields.text("id")
	case "ue", "use":
		e.kind, e.target = updatesEntity, e.fields.text("id")
	case "de", "dse":
		e.kind, e.target = deletesEntity, e.fields.text("id")
	case "mkch", "ac", "ucp", "dc", "mch":
		return e.parseTab(ty)
	case "mc":
		e.kind = movesCursor
	case "s":
		e.kind, e.tab = movesCursor, cmp.Or(tabOf(objectOrEmpty(e.fields.get("ts"))), FirstTab)
	default:
		return e.parseUnknown()
	}
	return nil
}

func (e *edit) parseUnknown() error {
	e.target = string(e.fields.without("si", "ei", "spi").sorted().marshal())
	switch {
	case e.fields.get("si") != nil && e.fields.get("ei") != nil:
		e.kind = marksRange
		return e.parsePositions("si", "ei")
	case e.fields.get("spi") != nil:
		e.kind = marksUnit
		return e.parsePositions("spi", "spi")
	}
	e.kind = isUnknown
	return nil
}

func (e *edit) parsePositions(startName, endName string) error {
	// 32 bits leave room to shift a position without overflow.
	var start, end *int32
	if json.Unmarshal(e.fields.get(startName), &start) != nil || json.Unmarshal(e.fields.get(endName), &end) != nil ||
		start == nil || end == nil {
		return errors.New("its positions must be whole numbers")
	}
	e.start, e.end = int(*start), int(*end)
	return nil
}
