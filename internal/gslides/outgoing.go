package gslides

import (
	"cmp"
	"slices"
	"strconv"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A commandScreen takes commands through a Screen. It seals their fields, and
// leaves their text and positions to Encode.
type commandScreen struct {
	*screen.Screen
	// stop names the first thing that can neither go nor be left out.
	stop string
}

func (model) Screen(sc *screen.Screen, list *rawjson.Value) (stop string) {
	c := commandScreen{Screen: sc}
	c.list(list)
	return c.stop
}

// list takes out of a list the commands that may not go.
func (c *commandScreen) list(v *rawjson.Value) {
	v.Items = slices.DeleteFunc(v.Items, func(item *rawjson.Value) bool { return !c.admit(item) })
}

func (c *commandScreen) admit(v *rawjson.Value) bool {
	s := step{v, describe(v)}
	hadStyles := s.hasStyles()
	switch {
	case v.Kind() == rawjson.Null:
		return false
	case isList(v):
		c.list(v)
		return true
	case s.role == unknown || s.role == undoes:
		return c.admitUnknown(s)
	case !c.Admit(s.form.rule, screen.Field(s.name), v):
		if s.isNeeded() {
			c.stop = cmp.Or(c.stop, c.LastLeftOut())
		}
		return false
	case s.role.isInText() && v.At(1).Kind() != rawjson.String:
		c.stop = cmp.Or(c.stop, screen.Field(s.name).String())
		return false
	case s.children() != nil:
		isAdmitted := c.admit(s.children())
		if !isAdmitted && s.role == replaces {
			c.stop = cmp.Or(c.stop, screen.Field(s.name).String())
		}
		return isAdmitted
	}
	// Google's reader refuses a style command that has been emptied.
	return s.hasStyles() || !hadStyles
}

// isNeeded reports whether the texts or their positions would differ without a command.
func (s step) isNeeded() bool {
	return !slices.Contains([]role{decorates, selects, styles, tethers}, s.role)
}

func (s step) hasStyles() bool {
	return s.role == styles && len(s.At(5).List())+len(s.At(6).List())+len(s.At(7).List()) > 0
}

func (c *commandScreen) admitUnknown(s step) bool {
	name := screen.Name{Kind: "command"}
	if ty, hasType := s.At(0).Int(); hasType {
		name.Key = "type" + strconv.Itoa(ty)
	}
	switch {
	case c.Allows(name):
		return true
	case s.mayHideEdit():
		c.stop = cmp.Or(c.stop, name.String())
	default:
		c.LeaveOut(name, s.Value)
	}
	return false
}
