package gsheets

import (
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
	"inkveil/internal/sheetvalue"
)

// noResult is shown in the place of what the server worked out.
const noResult = "#ENCRYPTED"

// An incoming opens the server's commands.
type incoming struct {
	*google.Decoder
	spelling spelling
	// isChanged is for the command at hand.
	isChanged bool

	opened, unopened int
	computes         bool
}

func (*model) Decode(d *google.Decoder, commands *rawjson.Value) {
	in := incoming{Decoder: d}
	for kind, command := range commandsIn(commands) {
		body := bodyOf(command)
		if body.v == nil {
			continue
		}
		in.spelling, in.isChanged = body.spelling, false
		in.inspect(kind, body)
		if in.open(body.v); in.isChanged {
			setBody(command, body)
		}
	}
	if in.computes {
		d.Notices = append(d.Notices, foreignFormulaNotice)
	}
	if in.unopened > 0 && in.opened == 0 && d.IsSnapshot {
		d.WrongKey = true
	} else if in.unopened > 0 {
		d.Notices = append(d.Notices, unopenedNotice)
	}
}

// isDefaultName matches what Google calls a new tab, in most languages.
var isDefaultName = screen.Whole(`\pL{1,12} ?\d{1,3}`)

// inspect finds, before anything is opened, what someone without the key has put in a command.
func (in *incoming) inspect(kind int, body message) {
	switch {
	case holdsCells(kind):
		for _, cell := range cellsOf(kind, body) {
			in.inspectCell(cell)
		}
		return
	case kind == setColumns:
		in.inspectColumns(body)
		return
	case kind == addTab:
		in.inspectTab(body.child(4))
	case kind == changeTab:
		in.inspectTab(body.child(2))
	case kind == addConditional || kind == changeConditional:
		in.computes = true
	case kind == addObject || kind == changeObject:
		in.computes = in.computes || body.child(1).child(2).has(chartField)
	}
	// A later command must name an id as the server has it.
	in.Given.AddStrings(body.v, "")
}

func (in *incoming) inspectTab(properties message) {
	for _, property := range properties.children(1) {
		if name := property.get(3).Text(); !isDefaultName(name) {
			in.inspectText(name)
		}
	}
}

func (in *incoming) inspectCell(cell message) {
	in.inspectValue(cell.child(cellValue))
	in.inspectText(cell.get(cellNote).Text())
	in.inspectLink(cell.get(cellLink))
	for _, run := range cell.children(cellLinkRuns) {
		in.inspectLink(run.get(runLink))
	}
	if cell.has(cellComputed) && !cell.has(cellValue) {
		cell.set(cellComputed, in.spelling.spell(textValue(noResult)))
		in.isChanged, in.computes = true, true
	}
	in.computes = in.computes || cell.has(cellFormula) || cell.has(cellPivot) || cell.has(cellValidation) || cell.has(cellRule)
}

func (in *incoming) inspectValue(value message) {
	if stored, ok := readValue(value); ok {
		in.inspectText(display(stored))
	}
}

// inspectText takes in all of a string that is no token.
func (in *incoming) inspectText(stored string) {
	for stored != "" {
		start, end, _ := cipher.FindSealed(stored)
		in.InClear.Add(stored[:start])
		stored = stored[end:]
	}
}

// inspectLink empties a link that the server would have refused, could it have seen it.
func (in *incoming) inspectLink(link *rawjson.Value) {
	in.inspectText(link.Text())
	if address := (&incoming{Decoder: in.Decoder}).openText(link.Text()); google.IsScriptAddress(address) {
		*link, in.isChanged = *rawjson.NewText(""), true
	}
}

// open opens whatever is sealed in a value. A sealed cell gets its type back where a value stands, and is text anywhere else.
func (in *incoming) open(v *rawjson.Value) {
	if v.Kind() == rawjson.String {
		if stored := v.Text(); stored != "" {
			if text := in.openText(stored); text != stored {
				*v, in.isChanged = *rawjson.NewText(text), true
			}
		}
		return
	}
	m := message{v, in.spelling}
	if m.integer(valueType) == typeText {
		if typed, ok := sheetvalue.Open(in.Key, m.get(valueText).Text()); ok {
			*v, in.isChanged = *in.spelling.spell(typed), true
			in.opened++
			return
		}
	}
	if values, isColumn := readColumn(m); isColumn && m.has(columnTexts) {
		writeColumn(m, values)
	}
	for _, item := range v.Items {
		in.open(item)
	}
}

// openText opens the tokens in a string. The server may have added to one, as it does to a tab's name that is taken.
func (in *incoming) openText(stored string) string {
	var text strings.Builder
	for rest := stored; ; {
		start, end, found := cipher.FindSealed(rest)
		if !found {
			if text.Len() == 0 {
				return rest
			}
			return text.String() + rest
		}
		token := rest[start:end]
		inner, ok := in.Key.Unseal(token)
		if typed, isValue := sheetvalue.Parse(inner); isValue {
			inner = display(typed)
		}
		if ok {
			in.opened++
		} else {
			in.unopened++
		}
		switch {
		case !ok || strings.HasPrefix(token, "https:") && google.IsScriptAddress(inner):
			inner = token
		case stored == `"`+token+`"`:
			// A number format: see pattern.
			return inner
		}
		text.WriteString(rest[:start] + inner)
		rest = rest[end:]
	}
}
