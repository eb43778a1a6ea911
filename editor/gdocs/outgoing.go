package gdocs

import (
	"slices"

	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// A commandScreen takes commands through a Screen. It seals their fields, and
// leaves their text and positions to the encoder.
type commandScreen struct {
	*screen.Screen
	// withheld holds the entities that were left out, which later commands may not name.
	withheld *google.Withheld
	// stop names the first thing that can neither go nor be left out.
	stop string
}

func (m *model) Screen(sc *screen.Screen, list *rawjson.Value) (stop string) {
	c := commandScreen{Screen: sc, withheld: &m.Withheld}
	c.list(list)
	return c.stop
}

// list takes out of a list the commands that may not go.
func (c *commandScreen) list(v *rawjson.Value) {
	v.Items = slices.DeleteFunc(v.Items, func(item *rawjson.Value) bool { return !c.admit(item) })
}

func (c *commandScreen) admit(v *rawjson.Value) bool {
	ty, known := describe(v)
	switch {
	case v.Kind() == rawjson.Array:
		c.list(v)
		return true
	case v.Kind() == rawjson.Null || v.Kind() == rawjson.Object && len(v.Keys) == 0:
		// The editor writes an empty object for a style that is its own.
		return false
	case known.role == unknown:
		return c.admitUnknown(ty, v)
	case known.members["st"] != nil && slices.Contains(clientStyles, v.Get("st").Text()):
		return false
	}

	// Without a member that the table lists a command would be invalid, but for a due date.
	needed := func(key string) bool { return known.members[key] != nil && key != "tdd" }
	if !c.Members(v, known.members.Rule, needed) {
		c.leaveOut(ty, known, v)
		return false
	}
	if known.members["id"] != nil && c.withheld.IsWithheld(v.Get("id").Text()) {
		return false
	}
	children := v.Get(known.children)
	if ty == "s" {
		children = children.Get("nmc")
	}
	if children == nil || c.admit(children) {
		return true
	}
	if known.role == replaces {
		c.stopAt(screen.Field(known.children).String())
	}
	return false
}

// leaveOut follows up a known command that lacks something which it needs.
func (c *commandScreen) leaveOut(ty string, known command, v *rawjson.Value) {
	switch {
	case known.role != points && known.role != selects && ty != "s":
		c.stopAt(c.LastLeftOut())
	case ty == "ae" || ty == "ase":
		c.Missed()
		if id := v.Get("id"); id.Kind() == rawjson.String {
			if _, isSealed := c.Key().Unseal(id.Text()); !isSealed {
				google.AnyID.Seal(c.Screen, screen.Field("id"), id)
			}
			c.withheld.Withhold(id.Text())
		}
	}
}

func (c *commandScreen) admitUnknown(ty string, v *rawjson.Value) bool {
	name := screen.Name{Kind: "command", Key: ty}
	// A drawing has a model of its own, which the document's text does not depend on.
	isDrawing := ty == "nm" && v.Get("nmr").At(0).Text() == "dted"
	switch {
	case c.Allows(name):
		return true
	case !isDrawing && mayChangeText(v):
		c.stopAt(name.String())
	default:
		if c.LeaveOut(name, v); isDrawing {
			c.Missed()
		}
	}
	return false
}

func (c *commandScreen) stopAt(name string) {
	if c.stop == "" {
		c.stop = name
	}
}
