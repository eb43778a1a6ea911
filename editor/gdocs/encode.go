package gdocs

import (
	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/internal/engine"
)

// An encoder encrypts the text of screened commands and maps their positions, following them in tabs.
type encoder struct {
	key    *cipher.Key
	writer *engine.Writer
	tabs   tabs
}

func (e *encoder) encode(steps []step) error {
	kept := placeholders(steps)
	for i, s := range steps {
		var err error
		switch s.role {
		case inserts, deletes:
			err = e.encodeEdit(s, kept[i])
		case replaces, clearsTab:
			e.tabs.reset(s)
		case unknown:
			if mayChangeText(s.Value) && e.tabs.texts().HasWide() {
				err = errUnmappable
			}
		case selects:
			_ = ruler{layout: e.tabs.layout(s.tab), outward: true}.mapCursor(s.Value)
		default:
			err = ruler{layout: e.tabs.layout(s.tab), outward: true}.mapPositions(s.Value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) encodeEdit(s step, placeholders []int) error {
	shown, err := s.edit()
	if err != nil {
		return err
	}
	layout := e.tabs.layout(s.tab)
	from, to := layout.ToStored(shown.At), layout.ToStored(shown.At+shown.Remove)
	if layout, err = e.tabs.reaching(s.tab, to); err != nil {
		return err
	}
	padding := editor.Edit{At: from, Insert: layout.Padding(e.key, from)}
	stored := editor.Edit{At: from + len(padding.Insert), Remove: to - from}
	if s.role == inserts {
		stored.Insert = e.writer.Encrypt(make([]uint16, 0, len(shown.Insert)), shown.Insert, markers(placeholders))
	}
	s.setEdit(stored)
	if padding.Insert != nil {
		layout = layout.Apply(padding)
		command := *s.Value
		s.replace(append(newEdit(padding), &command)...)
	}
	e.tabs[s.tab] = layout.Apply(stored)
	return nil
}
