package ot

import (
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
	addsEntity                // ae
	updatesEntity             // ue
	deletesEntity             // de
	addsTab                   // ac
	namesTab                  // mkch, ucp
	replaces                  // rplc, rvrt
	movesCursor               // mc
	isUnknown                 // any other command without positions
)

// An edit is a command that holds no other, with the tab that it addresses.
type edit struct {
	kind       kind
	tab        string // "" for edits of the whole document
	fields     object // as parsed: start and end supersede the positions in it
	start, end int
	text       []uint16
	target     string          // the entity, tab or layer that it writes to
	title      json.RawMessage // of a tab
	order      int             // of a new tab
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
	default:
	}
	tab := e.tab
	if tab != "" {
		e.tab = FirstTab
	}
	return InTab(tab, Command{e.fields, []edit{e}})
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
		var route []string
		if json.Unmarshal(fields.get("nmr"), &route) == nil && len(route) == 2 && route[0] == "ksm" && route[1] != "" {
			nested, err := parseCommand(fields.get("nmc"), depth+1)
			return inTab(route[1], nested.edits), err
		}
	}
	e := edit{tab: FirstTab, fields: fields}
	if err := e.parse(ty); err != nil {
		return nil, fmt.Errorf("bad %q command: %w", ty, err)
	}
	return []edit{e}, nil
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
		e.kind, e.target = marksUnit, tetherLayer(e.fields.text("id"))
		return e.parsePositions("spi", "spi")
	case "ae":
		e.kind, e.target = addsEntity, e.fields.text("id")
	case "ue":
		e.kind, e.target = updatesEntity, e.fields.text("id")
	case "de":
		e.kind, e.target = deletesEntity, e.fields.text("id")
	case "mkch", "ac", "ucp":
		return e.parseTab(ty)
	case "mc":
		e.kind = movesCursor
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

// parseTab reads "d": [[1,title]] in mkch, [id,[1,title],[order]] in ac and
// [id,[[1,title]]] in ucp.
func (e *edit) parseTab(ty string) error {
	d := e.fields.get("d")
	e.kind, e.tab, e.target = namesTab, "", FirstTab
	switch ty {
	case "mkch":
		e.title = element(d, 0, 1)
	case "ucp":
		e.title = element(d, 1, 0, 1)
	default:
		e.kind, e.title = addsTab, element(d, 1, 1)
		if json.Unmarshal(element(d, 2, 0), &e.order) != nil {
			return errors.New("it has no place among the tabs")
		}
	}
	if ty != "mkch" && (json.Unmarshal(element(d, 0), &e.target) != nil || e.target == "") {
		return errors.New("it names no tab")
	}
	if len(e.title) == 0 || e.title[0] != '"' {
		return errors.New("it has no title")
	}
	return nil
}

// element follows indices into nested JSON lists, and returns nil if it cannot.
func element(value json.RawMessage, path ...int) json.RawMessage {
	for _, i := range path {
		var items []json.RawMessage
		if json.Unmarshal(value, &items) != nil || i >= len(items) {
			return nil
		}
		value = items[i]
	}
	return value
}
