package gdocs

import (
	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// An encoder encrypts the text of screened commands and maps their positions, following them in tabs.
type encoder struct {
	key    *cipher.Key
	ledger editor.Ledger
	tabs   tabs
	// sent holds what an earlier attempt at this bundle inserted, by plaintext.
	// Encrypting a text twice would show the server which symbols mean the same.
	sent map[string][][]uint16
}

// reuse makes the encoder repeat the ciphertext of an earlier attempt, if there was one.
func (e *encoder) reuse(earlier *sentBundle) {
	e.sent = nil
	if earlier == nil {
		return
	}
	e.sent = map[string][][]uint16{}
	for _, s := range flatten(earlier.commands) {
		if s.role == inserts {
			stored := s.Get("s").Units()
			plain, _ := e.key.Decrypt(nil, stored)
			text := rawjson.FromUnits(plain)
			e.sent[text] = append(e.sent[text], stored)
		}
	}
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
			if mayChangeText(s.Value) && e.tabs.hasWide() {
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
		if text := s.Get("s").Text(); len(e.sent[text]) > 0 {
			stored.Insert, e.sent[text] = e.sent[text][0], e.sent[text][1:]
		} else {
			stored.Insert = e.encrypt(shown.Insert, placeholders)
		}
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

// encrypt leaves alone the placeholders, and the private-use characters that
// stand for chips, breaks and page numbers.
func (e *encoder) encrypt(plain []uint16, placeholders []int) []uint16 {
	stored, done := make([]uint16, 0, len(plain)), 0
	for at, unit := range plain {
		if len(placeholders) > 0 && placeholders[0] == at {
			placeholders = placeholders[1:]
		} else if unit < 0xE000 || unit > 0xF8FF {
			continue
		}
		stored, done = append(e.ledger.Encrypt(stored, plain[done:at]), unit), at+1
	}
	return e.ledger.Encrypt(stored, plain[done:])
}
