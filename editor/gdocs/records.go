package gdocs

import (
	"slices"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// Tabs, votes and comments are records in positional arrays. Only the places of
// their text are listed: any other string in them is taken for an id.
var (
	ids     = screen.Nested(google.AnyID.Seal)
	numbers = screen.Nested(screen.Scalar)

	namespace = screen.Slots(screen.OneOf("ksm dtvc"), ids)
	user      = screen.Object(screen.Table{"ui": screen.Object(screen.Table{"ui_oi": google.AnyID.Seal, "ui_ri": screen.Form(`-?\d{1,20}`)})})

	// The server sees to it that titles differ. An emoji's cap is 100 bytes.
	tabTitle      = screen.Text{Spelling: cipher.AsCompact, MaxUnits: 50, Stable: true}
	tabProperties = pairs(map[int]screen.Rule{1: tabTitle.Seal, 2: prose(34).text.Seal})

	// A comment's thread holds a quote, and a suggestion's a summary with several.
	threadRecord = pairs(map[int]screen.Rule{1: screen.Nested(commentText.Seal)})
	postRecord   = pairs(map[int]screen.Rule{
		1: screen.Nested(comparedName.Seal), 4: commentText.Seal, 9: sealedEmail.Seal, 11: signature(160),
		15: commentText.Seal, 16: commentText.Seal,
	})
	reactionRecord = pairs(map[int]screen.Rule{2: comparedText.Seal})
	personRecord   = pairs(map[int]screen.Rule{1: signature(76), 2: screen.Nested(comparedText.Seal)})

	commentText  = screen.Text{Spelling: cipher.AsCompact, MaxUnits: commentUnits}
	comparedText = screen.Text{Spelling: cipher.AsCompact, MaxUnits: commentUnits, Compared: true}
	comparedName = screen.Text{Spelling: cipher.AsCompact, MaxUnits: commentUnits, Compared: true, Unless: google.IsGenerated}
)

// commentUnits is the longest compact token within Google's cap of 4,096 bytes.
const commentUnits = 1366

// signature is the Rule for one that is needed. Any but the server's own is sealed, within a cap in bytes.
func signature(maxBytes int) screen.Rule {
	return screen.Text{Spelling: cipher.AsCompact, MaxUnits: (maxBytes + 2) / 3, Compared: true}.Seal
}

// pairs is the Rule for a flat list of numbered keys, each before its value.
func pairs(text map[int]screen.Rule) screen.Rule {
	return func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
		if v.Kind() != rawjson.Array || len(v.Items)%2 != 0 {
			return ids(s, name, v)
		}
		var kept []*rawjson.Value
		for pair := range slices.Chunk(v.Items, 2) {
			key, _ := pair[0].Int()
			rule := text[key]
			if rule == nil {
				rule = ids
			}
			if s.Admit(ids, name, pair[0]) && s.Admit(rule, name, pair[1]) {
				kept = append(kept, pair...)
			}
		}
		v.Items = kept
		return true
	}
}

// delta is the Rule for a change of a record: the keys to remove, the pairs to set, and edits of lists.
func delta(record screen.Rule) screen.Rule { return screen.Slots(ids, record, ids) }

// change is the Rule for a change of a set of records. Its first number says which.
func change(record screen.Rule) screen.Rule {
	const add, update, remove, removeItem = 1, 2, 3, 6
	byKind := map[int]screen.Rule{
		add: screen.Slots(ids, ids, record, ids), update: screen.Slots(ids, ids, delta(record), ids),
		remove: screen.Slots(ids, ids, record, ids), removeItem: screen.Slots(ids, ids, ids, ids, record, ids),
	}
	return func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
		if kind, _ := v.At(0).Int(); byKind[kind] != nil {
			return byKind[kind](s, name, v)
		}
		return ids(s, name, v)
	}
}

// vote is the Rule for a command of a voting chip: its kind, then voters, an emoji and a signature.
var vote = screen.Slots(
	screen.OneOf("voting-chip-populate populate-suggested-voting-chip add-vote remove-vote"),
	func(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
		switch v.Kind() {
		case rawjson.Object:
			return user(s, name, v)
		case rawjson.Array:
			return screen.Slots(user)(s, name, v)
		default:
			return screen.Scalar(s, name, v) || comparedName.Seal(s, name, v)
		}
	},
)
