package gslides

import (
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
	"inkveil/internal/google"
	"inkveil/internal/screen"
)

// maxAltUnits is Google's cap on a title and on a description.
const maxAltUnits = 100_000

// Text that no position points into.
var (
	altText = field{rule: screen.Text{Spelling: cipher.AsCompact, MaxUnits: maxAltUnits}.Seal, isTyped: true, isWords: true}
	wordArt = field{rule: screen.Text{Spelling: cipher.AsCompact}.Seal, isTyped: true, isWords: true}
	link    = field{rule: screen.Text{Spelling: cipher.AsURL}.Seal, isTyped: true}
	// Slides fills in the source of a picture by itself, and names come with Google's themes.
	address = field{rule: link.rule}
	label   = field{rule: screen.Text{Spelling: cipher.AsCompact, Compared: true}.Seal, isWords: true}
	// A date's pattern can quote words.
	datePattern = field{rule: wordArt.rule, isWords: true}
	glyph       = field{rule: google.Glyph.Seal, isWords: true}
	font        = field{rule: google.Font.Seal, isWords: true}
)

// Formatting.
var (
	scalar = field{rule: screen.Scalar}
	index  = field{rule: func(_ *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
		n, isWhole := v.Int()
		return isWhole && n >= 0
	}}
	// geometry is numbers and colours, in lists of any depth.
	geometry      = field{rule: screen.Nested(screen.Form(`#[0-9a-fA-F]{6}([0-9a-fA-F]{2})?`))}
	locale        = field{rule: google.Locale}
	listOperation = field{rule: screen.OneOf("set insert delete reference mark_deleted unmark_deleted")}
)

// notesSuffix makes the id of a slide that of its speaker notes.
const notesSuffix = ":notes"

// isGenerated knows the ids of pages and shapes that the editor, an import and Google's API make.
var isGenerated = screen.Whole(`[pmlni]\d{0,6}(_i\d{1,6})?|n:(slide|text)|([a-z][0-9a-f]{6,16}|SLIDES_API\d{1,20})(_\d{1,8}){1,3}`)

// Ids. One that no program seems to have made is sealed, the same way every time.
var (
	objectID = field{rule: sealObjectID}
	otherID  = field{rule: google.AnyID.Seal}
	listID   = field{rule: idUnless(func(id string) bool { return id == "bodyPlaceholderListEntity" || google.IsGenerated(id) })}
	// A slide names its layout by this.
	layoutName = field{rule: idUnless(screen.Whole(`(BIG_NUMBER|BLANK|CAPTION_ONLY|COMPARISON|CUSTOM|DEFAULT|LIST|MAIN_POINT|` +
		`OBJECT(_ONLY|_WITH_CAPTION_TEXT)?|ONE_COLUMN_TEXT|PICTURE_WITH_CAPTION_TEXT|SECTION_(HEADER|TITLE_AND_DESCRIPTION)|` +
		`SPLIT_TITLE_AND_BODY|TITLE(_AND_BODY|_AND_TWO_COLUMNS|_ONLY)?|TWO_OBJECTS(_WITH_TEXT)?|` +
		`VERTICAL_(TITLE_AND_VERTICAL_)?TEXT)(_\d{1,4})*`)), isWords: true}
)

func idUnless(isKnown func(string) bool) screen.Rule {
	return screen.Text{Spelling: cipher.AsText, Unless: isKnown, Compared: true}.Seal
}

// sealObjectID leaves the suffix outside, where the server looks for it.
func sealObjectID(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	slide, isNotes := strings.CutSuffix(v.Text(), notesSuffix)
	if !isNotes {
		return idUnless(isGenerated)(s, name, v)
	}
	sealed := rawjson.NewText(slide)
	idUnless(isGenerated)(s, name, sealed)
	*v = *rawjson.NewText(sealed.Text() + notesSuffix)
	return true
}

var textProperties = (&propertyTable{name: "text"}).
	add(geometry, 3, 4, 19, 32).
	add(font, 5, 21).
	add(link, 8).
	add(listID, 27).
	add(glyph, 36, 37).
	add(datePattern, 40).
	add(locale, 41).
	add(listOf(otherID), 49).
	add(otherID, 50, 51, 54).
	// Spelling, autocorrection, dictation and composing hold words of the text, and their ranges show where words end.
	add(field{isUnsaved: true}, 34, 35, 38, 52, 53, 55, 58, 59, 60, 61, 63, 64, 65, 66, 67, 68, 69, 70)

// shapeProperties are also those of a background, a table, a cell, a border and a clip.
var shapeProperties = func() *propertyTable {
	t := &propertyTable{name: "shape"}
	own := t.values()
	// Each part of a table's style has its text, its fill and six borders.
	tableStyle := listOf(record(textProperties.values(), own, own, own, own, own, own, own))
	return t.
		add(geometry, 10, 11, 12, 15, 19, 40, 42, 48, 53, 61, 106, 107, 127, 138, 142, 160, 161, 167).
		add(wordArt, 33).
		add(font, 34).
		add(address, 39, 92).
		add(link, 72).
		// The ends of a connector.
		add(record(objectID, scalar), 51, 52).
		add(tableStyle, 64).
		// Pictures, videos, and the sources of linked charts, tables and slides.
		add(otherID, 49, 58, 91, 146, 148, 149, 150, 154, 155, 168)
}()

var (
	pageProperties = (&propertyTable{name: "page"}).
			add(record(label, geometry), 0).
			add(objectID, 1, 4).
			add(layoutName, 2).
			add(label, 5, 7, 8, 11, 12, 13, 15).
			add(geometry, 14)
	deckProperties       = (&propertyTable{name: "deck"}).add(locale, 0).add(label, 3).add(geometry, 4, 5)
	transitionProperties = (&propertyTable{name: "transition"}).add(otherID, 2)
	animationProperties  = &propertyTable{name: "animation"}
)

// maxEntityNumber is above any size or enumeration, and below any date.
const maxEntityNumber = 1 << 20

// entityValue is the Rule for a property of an entity in the text. None has been seen, so every string counts as text.
func entityValue(s *screen.Screen, name screen.Name, v *rawjson.Value) bool {
	switch v.Kind() {
	case rawjson.Object:
		return s.Members(v, func(key string) screen.Rule {
			if google.IsPropertyName(key) {
				return entityValue
			}
			return nil
		}, nil)
	case rawjson.Array:
		return screen.Slots(entityValue)(s, name, v)
	case rawjson.Number:
		n, isWhole := v.Int()
		return isWhole && -maxEntityNumber < n && n < maxEntityNumber
	default:
		return screen.Scalar(s, name, v) || wordArt.rule(s, name, v)
	}
}
