package gsheets

import (
	"cmp"
	"slices"
	"strconv"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
	"inkveil/internal/sheetvalue"
)

// An outgoing takes commands through a Screen.
type outgoing struct {
	*screen.Screen
	model *model
	// stop names the first command that can neither go nor be left out.
	stop string
	current
}

// current is what the rules share of one command.
type current struct {
	spelling spelling
	tables   message
	// numberKind is what its format makes of a number in the cell at hand.
	numberKind sheetvalue.Kind
	// refused names a feature that computes.
	refused string
	// defines is the id that the command brings in. An orphan names one that the server was not told of.
	defines  string
	isOrphan bool
}

// list takes out of a list the commands that may not go.
func (o *outgoing) list(v *rawjson.Value) {
	v.Items = slices.DeleteFunc(v.Items, func(item *rawjson.Value) bool { return !o.admit(item) })
}

func (o *outgoing) admit(command *rawjson.Value) bool {
	kind, isCommand := kindOf(command)
	name := screen.Name{Kind: "command", Key: "type-" + strconv.Itoa(kind)}
	switch {
	case !isCommand:
		o.stop = cmp.Or(o.stop, screen.Name{Kind: "command"}.String())
		return false
	case kind == nothing:
		command.Items = command.Items[:1]
		return true
	case wrappers[kind]:
		return o.unwrap(kind, command)
	}

	body := bodyOf(command)
	if commands[kind] == nil && !moving[kind] {
		if o.Allows(name) {
			return true
		}
		o.LeaveOut(name, body.v)
		o.Missed()
		return false
	}
	if o.message(kind, name, body) {
		command.Items = command.Items[:2]
		setBody(command, body)
		return true
	}
	if moving[kind] {
		// It has no name that the user could allow: it would go with its values in clear.
		o.stop = cmp.Or(o.stop, screen.Name{Kind: "save"}.String())
	}
	return false
}

func (o *outgoing) unwrap(kind int, command *rawjson.Value) bool {
	inner := command.Items[len(command.Items)-1]
	if kind == group {
		command.Items = []*rawjson.Value{command.Items[0], inner}
		if inner.Kind() != rawjson.Array {
			return o.admit(inner)
		}
		o.list(inner)
		return len(inner.Items) > 0
	}
	// A revert has a revision's number before its commands.
	between := command.Items[1:max(1, len(command.Items)-1)]
	if slices.ContainsFunc(between, func(v *rawjson.Value) bool { return v.Kind() != rawjson.Number }) {
		return o.admit(nil)
	}
	return o.admit(inner)
}

// message screens a known command, and follows up what it has refused.
func (o *outgoing) message(kind int, name screen.Name, body message) bool {
	if commands[kind] == nil || !body.exists() {
		return false
	}
	o.current = current{spelling: body.spelling, tables: tablesOf(kind, body)}
	// The rules seal in place, so what a refusal would offer is read first.
	offered, leftOut := computedIn(kind, body), o.LastLeftOut()
	passes := commands[kind](o, name, body.v) && !o.isMisnumbered(kind, body)
	switch {
	case o.isOrphan:
		passes = false
	case o.refused != "":
		o.Refuse(screen.Name{Kind: "feature", Key: o.refused}, &computedNotice, offered...)
	case !passes && o.LastLeftOut() != leftOut:
		o.Missed()
	case !passes:
		o.Refuse(name, nil)
	}
	if !passes {
		o.model.Withhold(o.defines)
		if kind == addConditional {
			o.model.Withhold(conditionalsOf(body))
		}
	} else {
		o.model.Release(o.defines)
	}
	return passes
}

// isMisnumbered reports whether a command deletes a conditional format from a list that the server holds less of.
func (o *outgoing) isMisnumbered(kind int, body message) bool {
	return kind == deleteConditional && o.model.IsWithheld(conditionalsOf(body))
}

// conditionalsOf stands for a tab's list of conditional formats among the ids.
func conditionalsOf(body message) string {
	if tab := body.get(1).Text(); isTabID(tab) {
		return "conditional formats of " + tab
	}
	return ""
}
