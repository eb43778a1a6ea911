package rawjson

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

var needsEscape = func() (table [256]bool) {
	for c := range 0x20 {
		table[c] = true
	}
	table['"'], table['\\'] = true, true
	return table
}()

// unescapedLen returns how many bytes s starts with that need no escape.
func unescapedLen(s string) (n int) {
	// Eight at a time: subtracting from a byte sets its high bit only if it was less.
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	for ; n+8 <= len(s); n += 8 {
		w := binary.LittleEndian.Uint64([]byte(s[n : n+8]))
		if ((w-0x20*ones)|((w^'"'*ones)-ones)|((w^'\\'*ones)-ones))&^w&highBits != 0 {
			break
		}
	}
	for n < len(s) && !needsEscape[s[n]] {
		n++
	}
	return n
}

// unescape reads the escape that s starts with. A size of 0 means that it is invalid.
func unescape(s string) (unit rune, size int) {
	if len(s) < 2 || s[0] != '\\' {
		return 0, 0
	}
	if s[1] == '"' { // JSON inside a string has little else
		return '"', 2
	}
	if i := strings.IndexByte(`"\/bfnrt`, s[1]); i >= 0 {
		return rune("\"\\/\b\f\n\r\t"[i]), 2
	}
	if s[1] == 'u' && len(s) >= 6 {
		if n, err := strconv.ParseUint(s[2:6], 16, 16); err == nil {
			return rune(n), 6
		}
	}
	return 0, 0
}

// unquote decodes a string literal that the parser has accepted.
func unquote(literal string) string {
	s := literal[1 : len(literal)-1]
	next := strings.IndexByte(s, '\\')
	if next < 0 {
		return s
	}
	var out strings.Builder
	out.Grow(len(s))
	for ; next >= 0; next = strings.IndexByte(s, '\\') {
		out.WriteString(s[:next])
		r, size := unescape(s[next:])
		s = s[next+size:]
		if r < utf8.RuneSelf {
			out.WriteByte(byte(r))
			continue
		}
		if utf16.IsSurrogate(r) {
			low, lowSize := unescape(s)
			if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
				r, s = pair, s[lowSize:]
			}
		}
		var buffer [utf8.UTFMax]byte
		out.Write(appendRune(buffer[:0], r))
	}
	out.WriteString(s)
	return out.String()
}

func appendRune(dst []byte, r rune) []byte {
	if utf16.IsSurrogate(r) {
		return append(dst, 0xED, 0x80|byte(r>>6)&0x3F, 0x80|byte(r)&0x3F)
	}
	return utf8.AppendRune(dst, r)
}

// threeByteUnit reads the form that ciphertext and lone surrogates take. A
// result under 0x800 means that s starts with something else.
func threeByteUnit(s string) uint16 {
	if len(s) < 3 || s[0]&0xF0 != 0xE0 || s[1]&0xC0 != 0x80 || s[2]&0xC0 != 0x80 {
		return 0
	}
	return uint16(s[0])<<12 | uint16(s[1]&0x3F)<<6 | uint16(s[2]&0x3F)
}

// decodeRune is utf8.DecodeRuneInString for WTF-8.
func decodeRune(s string) (rune, int) {
	if unit := threeByteUnit(s); unit >= 0x800 {
		return rune(unit), 3
	}
	return utf8.DecodeRuneInString(s)
}

// ToUnits converts WTF-8 to UTF-16. An invalid byte becomes U+FFFD, as in a browser.
func ToUnits(text string) []uint16 { return appendUnits(make([]uint16, 0, CountUnits(text)), text) }

// unquoteUnits is ToUnits(unquote(literal)) without the copy between the two.
func unquoteUnits(literal string) []uint16 {
	s := literal[1 : len(literal)-1]
	units := make([]uint16, 0, CountUnits(s))
	for {
		next := strings.IndexByte(s, '\\')
		if next < 0 {
			return appendUnits(units, s)
		}
		unit, size := unescape(s[next:])
		units, s = append(appendUnits(units, s[:next]), uint16(unit)), s[next+size:]
	}
}

func appendUnits(units []uint16, text string) []uint16 {
	for i := 0; i < len(text); {
		if text[i] < utf8.RuneSelf {
			units, i = append(units, uint16(text[i])), i+1
		} else if unit := threeByteUnit(text[i:]); unit >= 0x800 {
			units, i = append(units, unit), i+3
		} else {
			r, size := utf8.DecodeRuneInString(text[i:])
			units, i = utf16.AppendRune(units, r), i+size
		}
	}
	return units
}

var unitsOpenedBy = func() (table [256]uint8) {
	for c := range table {
		switch {
		case c >= 0xF0:
			table[c] = 2
		case c&0xC0 != 0x80:
			table[c] = 1
		}
	}
	return table
}()

// CountUnits returns the JavaScript length of valid WTF-8.
func CountUnits(text string) (n int) {
	for i := range len(text) {
		n += int(unitsOpenedBy[text[i]])
	}
	return n
}

// CutUnits splits valid WTF-8 after n UTF-16 units. It fails if text is
// shorter, or if the cut would fall inside a character.
func CutUnits(text string, n int) (head, tail string, ok bool) {
	for i := range len(text) {
		opened := int(unitsOpenedBy[text[i]])
		if n <= 0 && opened > 0 {
			return text[:i], text[i:], n == 0
		}
		n -= opened
	}
	return text, "", n == 0
}

// FromUnits converts UTF-16 to WTF-8.
func FromUnits(units []uint16) string {
	text := make([]byte, 0, 3*len(units))
	for i := 0; i < len(units); {
		r, size := nextRune(units[i:])
		text = appendRune(text, r)
		i += size
	}
	return string(text)
}

func nextRune(units []uint16) (rune, int) {
	if r := rune(units[0]); utf16.IsSurrogate(r) && len(units) > 1 {
		if pair := utf16.DecodeRune(r, rune(units[1])); pair != utf8.RuneError {
			return pair, 2
		}
	}
	return rune(units[0]), 1
}

// AppendQuoted appends WTF-8 as a JSON string in valid UTF-8.
func AppendQuoted(dst []byte, text string) []byte {
	dst = append(slices.Grow(dst, len(text)+len(text)/16+2), '"')
	isValid := utf8.ValidString(text)
	for {
		n := unescapedLen(text)
		if isValid {
			dst = append(dst, text[:n]...)
		} else {
			dst = appendValid(dst, text[:n])
		}
		if n == len(text) {
			return append(dst, '"')
		}
		dst, text = appendEscape(dst, rune(text[n])), text[n+1:]
	}
}

// appendValid escapes only what is not UTF-8.
func appendValid(dst []byte, text string) []byte {
	if utf8.ValidString(text) {
		return append(dst, text...)
	}
	for text != "" {
		r, size := decodeRune(text)
		if utf16.IsSurrogate(r) || r == utf8.RuneError && size == 1 {
			dst = appendEscape(dst, r)
		} else {
			dst = append(dst, text[:size]...)
		}
		text = text[size:]
	}
	return dst
}

func appendQuotedUnits(dst []byte, units []uint16) []byte {
	// Ciphertext takes three bytes a unit, and most plaintext one.
	size := len(units)
	if size > 0 && units[size/2] >= 0x800 {
		size *= 3
	}
	dst = append(slices.Grow(dst, size+len(units)/16+2), '"')
	for i := 0; i < len(units); i++ {
		switch u := units[i]; {
		case u < utf8.RuneSelf && !needsEscape[u]:
			dst = append(dst, byte(u))
		case u >= 0x800 && u < 0xD800:
			dst = append(dst, 0xE0|byte(u>>12), 0x80|byte(u>>6)&0x3F, 0x80|byte(u)&0x3F)
		default:
			r, size := nextRune(units[i:])
			if r < utf8.RuneSelf || utf16.IsSurrogate(r) {
				dst = appendEscape(dst, r)
			} else {
				dst = utf8.AppendRune(dst, r)
			}
			i += size - 1
		}
	}
	return append(dst, '"')
}

func appendEscape(dst []byte, r rune) []byte {
	const hex = "0123456789abcdef"
	if r == '"' {
		return append(dst, '\\', '"')
	}
	if i := strings.IndexRune("\"\\\b\f\n\r\t", r); i >= 0 {
		return append(dst, '\\', `"\bfnrt`[i])
	}
	return append(dst, '\\', 'u', hex[r>>12&15], hex[r>>8&15], hex[r>>4&15], hex[r&15])
}
