package gslides

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

func (model) Encode(e *google.Encoder, commands *rawjson.Value) error {
	for _, s := range flatten(commands) {
		var isMapped bool
		switch s.role {
		case inserts, deletes, rewrites:
			isMapped = encodeEdit(e, s)
		default:
			isMapped = deck{e.Texts}.follow(s, true) || !e.HasWide()
		}
		if !isMapped {
			return google.ErrUnmappable
		}
	}
	return nil
}

func encodeEdit(e *google.Encoder, s step) bool {
	shown, isEdit := s.edit()
	d := deck{e.Texts}
	name, isNamed := d.prepare(s, func(name string) int { return d.Layout(name).ToStored(shown.At + shown.Remove) })
	if !isEdit || !isNamed {
		return false
	}
	padding, stored, err := e.Edit(name, shown, google.IsPrivateUse)
	if err != nil {
		return false
	}
	if s.setEdit(stored); padding.Insert != nil {
		command := *s.Value
		s.replace(append(s.spell(padding), &command)...)
	}
	return s.role != rewrites || d.mapPositions(s, true)
}
