package gdocs

import (
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
)

func (*model) Encode(e *google.Encoder, commands *rawjson.Value) error {
	steps := flatten(commands)
	kept := placeholders(steps)
	for i, s := range steps {
		var err error
		switch s.role {
		case inserts, deletes:
			err = s.encodeEdit(e, kept[i])
		case replaces, clearsTab:
			s.reset(e.Texts)
		case unknown:
			if mayChangeText(s.Value) && e.HasWide() {
				err = google.ErrUnmappable
			}
		case selects:
			_ = ruler{layout: e.Layout(s.tab), outward: true}.mapCursor(s.Value)
		default:
			err = ruler{layout: e.Layout(s.tab), outward: true}.mapPositions(s.Value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s step) encodeEdit(e *google.Encoder, placeholders []int) error {
	shown, err := s.edit()
	if err != nil {
		return err
	}
	padding, stored, err := e.Edit(s.tab, shown, markers(placeholders))
	if err != nil {
		return err
	}
	if s.setEdit(stored); padding.Insert != nil {
		command := *s.Value
		s.replace(append(newEdit(padding), &command)...)
	}
	return nil
}
