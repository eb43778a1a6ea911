package gdocs

import (
	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// An encoder rewrites screened commands for the server, and follows them in tabs.
type encoder struct {
	key    *cipher.Key
	ledger editor.Ledger
	tabs   tabs
	// What an earlier attempt at this bundle sent, by plaintext. Encrypting a
	// text twice would show the server which symbols mean the same.
	sentTexts  map[string][][]uint16
	sentFields map[string][]string
}

// reuse makes the encoder repeat the ciphertext of earlier commands, or of none.
func (e *encoder) reuse(commands *rawjson.Value) {
	e.sentTexts, e.sentFields = nil, nil
	if commands == nil {
		return
	}
	e.sentTexts, e.sentFields = map[string][][]uint16{}, map[string][]string{}
	for _, s := range flatten(commands) {
		if s.role == inserts {
			stored := s.Get("s").Units()
			plain, _ := e.key.Decrypt(nil, stored)
			text := rawjson.FromUnits(plain)
			e.sentTexts[text] = append(e.sentTexts[text], stored)
		}
		eachString(s, func(_ string, v *rawjson.Value) {
			if text, ok := e.key.Unseal(v.Text()); ok {
				e.sentFields[text] = append(e.sentFields[text], v.Text())
			}
		})
	}
}

func takeFirst[T any](queues map[string][]T, key string) (first T, ok bool) {
	if len(queues[key]) == 0 {
		return first, false
	}
	first, queues[key] = queues[key][0], queues[key][1:]
	return first, true
}

func (e *encoder) encode(steps []step) error {
	kept := placeholders(steps)
	for i, s := range steps {
		sealFields(s, e.seal)
		var err error
		switch s.role {
		case inserts, deletes:
			err = e.encodeEdit(s, kept[i])
		case replaces:
			e.tabs.reset(s)
		case unknown:
			if hasUnknownPositions(s) && e.tabs.hasWide() {
				err = errUnmappable
			}
		default:
			err = ruler{layout: e.tabs[s.textTab()], outward: true}.mapPositions(s.Value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) seal(text string, spelling cipher.Spelling) string {
	if sealed, ok := takeFirst(e.sentFields, text); ok {
		return sealed
	}
	return e.key.Seal(text, spelling)
}

func (e *encoder) encodeEdit(s step, placeholders []int) error {
	shown, err := s.edit()
	if err != nil {
		return err
	}
	layout := e.tabs[s.textTab()]
	from, to := layout.ToStored(shown.At), layout.ToStored(shown.At+shown.Remove)
	if layout, err = e.tabs.reaching(s.textTab(), to); err != nil {
		return err
	}
	padding := editor.Edit{At: from, Insert: layout.Padding(e.key, from)}
	stored := editor.Edit{At: from + len(padding.Insert), Remove: to - from}
	if s.role == inserts {
		var sent bool
		if stored.Insert, sent = takeFirst(e.sentTexts, s.Get("s").Text()); !sent {
			stored.Insert = e.encrypt(shown.Insert, placeholders)
		}
	}
	s.setEdit(stored)
	if padding.Insert != nil {
		layout = layout.Apply(padding)
		command := *s.Value
		*s.Value = *newGroup(newEdit(padding), &command)
	}
	e.tabs[s.textTab()] = layout.Apply(stored)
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
