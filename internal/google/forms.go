package google

import (
	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// The fields that the editors' commands have in common.
var (
	// Locale is the Rule for a language.
	Locale = screen.Form(`[a-z]{2,3}([-_][A-Z][a-z]{3})?([-_]([A-Za-z]{2}|\d{3}))?`)
	// Font is formatting until someone types their own.
	Font = screen.Text{Spelling: cipher.AsCompact, MaxUnits: 256, Unless: screen.Whole(`[\pL\pN .-]{1,48}(;[1-9]00)?`)}
	// Glyph is a list's bullet or number, which can have a prefix such as "Witness %0".
	Glyph = screen.Text{Spelling: cipher.AsCompact, Unless: screen.Whole(`(%\d|[^\pL\pN]){1,32}|o`)}
	// EntityType is the Rule for the kind of a thing in the text.
	EntityType = screen.OneOf(`anchored bookmark bookmark-range button comment date dropdown dropdown-definition
		emoji-voting first-party-link footnote header-footer inline list markup named-range person placeholder positioned
		stopwatch third-party-link timer variable-definition`)
	// IsPropertyName asks for a prefix. A key without one could be a word in a map.
	IsPropertyName = screen.Whole(`[a-z][a-z0-9]{0,11}[_-][\w-]{1,24}`)
)

// IsPrivateUse is the Marker of the characters that stand for chips, breaks and page numbers.
func IsPrivateUse(_ int, unit uint16) bool { return 0xE000 <= unit && unit <= 0xF8FF }

// SetInt keeps the spelling of a number that does not change.
func SetInt(v *rawjson.Value, n int) {
	if old, _ := v.Int(); old != n {
		*v = *rawjson.NewInt(n)
	}
}
