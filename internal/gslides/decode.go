package gslides

import (
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/engine"
	"inkveil/internal/google"
)

func (model) Decode(d *google.Decoder, commands *rawjson.Value) {
	if d.IsSnapshot {
		mendCutCells(flatten(commands))
	}
	for _, s := range flatten(commands) {
		switch s.role {
		case inserts, deletes, rewrites:
			decodeEdit(d, s)
			continue
		case replaces:
			d.Replaced = true
			mendCutCells(flatten(s.children()))
		default:
		}
		// The texts go by the stored ids, so those are opened last.
		d.Lost = !deck{d.Texts}.follow(s, false) || d.Lost
		unsealFields(s, d.Key, &d.InClear)
	}
}

func decodeEdit(d *google.Decoder, s step) {
	stored, isEdit := s.edit()
	name, isNamed := deck{d.Texts}.prepare(s, func(string) int { return stored.At + stored.Remove })
	change, fits := editor.Change{}, false
	if isEdit && isNamed {
		change, fits = d.Edit(name, stored, google.IsPrivateUse)
	}
	if fits && s.role == rewrites {
		d.Lost = !deck{d.Texts}.mapPositions(s, false) || d.Lost
	}
	unsealFields(s, d.Key, &d.InClear)
	switch {
	case !fits:
		d.Unplaced(s.text())
	case change.Torn || s.role == inserts && len(change.Insert) == 0:
		s.replace(s.spell(change.Edit)...)
	default:
		s.setEdit(change.Edit)
	}
}

func mendCutCells(steps []step) {
	cuts := google.Cuts{}
	for _, s := range steps {
		switch s.role {
		case inserts:
			cuts.Mend(s.address(), s.At(3), s.text())
		case deletes, rewrites, arranges, replaces:
			clear(cuts)
		default:
		}
	}
}

// unsealFields opens the sealed fields of a command, and gathers what someone typed into one in clear.
func unsealFields(s step, key *cipher.Key, inClear *engine.Clear) {
	s.eachString(func(f field, v *rawjson.Value) {
		stored := v.Text()
		token := strings.TrimSuffix(stored, notesSuffix)
		switch text, isSealed := key.Unseal(token); {
		case isSealed && (f.isWords || !google.IsScriptAddress(text)):
			*v = *rawjson.NewText(text + stored[len(token):])
		case !isSealed && f.isTyped:
			inClear.Add(stored)
		}
	})
}
