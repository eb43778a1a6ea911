package recipe

import (
	"net/url"

	"inkveil/editor/rawjson"
)

// These parts of the language are for whoever writes a recipe by program, and must read traffic as it will be read.

// IsName reports whether a recipe may be called so.
func IsName(name string) bool { return isName(name) }

// IsID reports whether $id lets a string pass.
func IsID(text string) bool { return isID(text) }

// IsNumeral reports whether a string spells a number that $number lets pass.
func IsNumeral(text string) bool { return isNumeral(text) }

// Unframe returns the packets in a body, and whether it has that layer. The mark is that of lengths, byte-lengths or split.
func Unframe(name, mark, body string) ([]string, bool) {
	packets, join := layer{name: name, mark: mark}.split(body, false)
	return packets, join != nil
}

// ReadPacket returns a packet as templates see it.
func ReadPacket(packet string) (*rawjson.Value, error) { return readPacket(packet) }

// AddressParts returns the values that a page's address gives.
func AddressParts(page *url.URL) []string { return addressParts(page) }

// Hash returns what a hole such as $md5-before holds for a text.
func Hash(hole string, units []uint16) string { return textOf(units).hash(hole) }

// Count returns the length of a text in the unit of that name.
func Count(unit string, text []uint16) int { return units[unit].toTheirs(textOf(text), 0, len(text)) }

// Span returns how many UTF-16 units the first count of a text take, in the unit of that name, and whether it has exactly so many.
func Span(unit string, text []uint16, count int) (int, bool) {
	return units[unit].toOwn(textOf(text), 0, count)
}

func textOf(units []uint16) text { return text{len(units), func() []uint16 { return units }} }
