package cipher

import (
	"bytes"
	"encoding/binary"
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A compact token spells its box in symbols of 15 bits, between two letters
// that are not symbols. The shortest has 26 units, where a plain token has 54.
const (
	compactStart = "ǁ"
	compactEnd   = "ǂ"

	digitBits = 15
	// A group is the fewest bytes that make whole digits. Padding fills the last.
	groupBytes  = 15
	groupDigits = 8
	// minGroups gives every text of up to 16 bytes the same length.
	minGroups = 3

	// barredSymbol, a swastika, is refused in some of Google's fields. The digits skip it.
	barredSymbol = 0x5350
	barredDigit  = hanIndex + barredSymbol - hanFirst

	symbolBytes = 3
)

// The last byte that is not zero ends a padded text, and says how it is encoded.
const (
	endsUTF8  = 1
	endsUTF16 = 2
)

// compactLabel keeps a box from opening in the other spelling, with its padding.
var compactLabel = []byte("compact")

// CompactBytes returns how many bytes of text a compact token of maxUnits holds.
// Text counts in UTF-8 or in UTF-16, whichever is shorter.
func CompactBytes(maxUnits int) int {
	const markerUnits = 2
	groups := (maxUnits - markerUnits) / groupDigits
	if groups < minGroups {
		return 0
	}
	return groups*groupBytes - boxOverhead - 1
}

// CompactPrefix returns as much of text as a compact token of maxUnits holds.
func CompactPrefix(text string, maxUnits int) string {
	room := CompactBytes(maxUnits)
	prefix := func(n int) string {
		for n > 0 && n < len(text) && !utf8.RuneStart(text[n]) {
			n--
		}
		return text[:n]
	}
	// Two bytes of UTF-16 stand for at most three of UTF-8.
	tooLong := sort.Search(min(len(text), 2*room)+1, func(n int) bool {
		encoded, _ := shortest(prefix(n))
		return len(encoded) > room
	})
	return prefix(tooLong - 1)
}

func shortest(text string) (encoded []byte, ending byte) {
	if utf8.ValidString(text) {
		for _, unit := range utf16.Encode([]rune(text)) {
			encoded = binary.BigEndian.AppendUint16(encoded, unit)
		}
		if len(encoded) < len(text) {
			return encoded, endsUTF16
		}
	}
	return []byte(text), endsUTF8
}

func pad(text string) []byte {
	encoded, ending := shortest(text)
	groups := max(minGroups, (boxOverhead+len(encoded)+groupBytes)/groupBytes)
	padded := make([]byte, groups*groupBytes-boxOverhead)
	padded[copy(padded, encoded)] = ending
	return padded
}

func unpad(padded []byte) (string, bool) {
	padded = bytes.TrimRight(padded, "\x00")
	if text, ok := bytes.CutSuffix(padded, []byte{endsUTF8}); ok {
		return string(text), true
	}
	encoded, ok := bytes.CutSuffix(padded, []byte{endsUTF16})
	if !ok || len(encoded)%2 != 0 {
		return "", false
	}
	units := make([]uint16, len(encoded)/2)
	for i := range units {
		units[i] = binary.BigEndian.Uint16(encoded[2*i:])
	}
	return string(utf16.Decode(units)), true
}

func spellCompact(box []byte) string {
	token := []byte(compactStart)
	var pending, bits int
	for _, b := range box {
		pending, bits = pending<<8|int(b), bits+8
		if bits < digitBits {
			continue
		}
		bits -= digitBits
		digit := pending >> bits
		if pending &= 1<<bits - 1; digit >= barredDigit {
			digit++
		}
		token = utf8.AppendRune(token, rune(symbolUnit(digit)))
	}
	return string(token) + compactEnd
}

func compactDigit(r rune) (int, bool) {
	digit, ok := SymbolIndex(uint16(r))
	if digit > barredDigit {
		digit--
	}
	return digit, ok && r <= 0xFFFF && r != barredSymbol && digit < 1<<digitBits
}

// compactLen returns the length of the compact token that s starts with, or 0.
func compactLen(s string) int {
	body, started := strings.CutPrefix(s, compactStart)
	if !started {
		return 0
	}
	after := strings.TrimLeftFunc(body, func(r rune) bool { return r <= 0xFFFF && IsSymbol(uint16(r)) })
	if !strings.HasPrefix(after, compactEnd) || len(body)-len(after) < minGroups*groupDigits*symbolBytes {
		return 0
	}
	return len(s) - len(after) + len(compactEnd)
}

func (k *Key) openCompact(token string) (string, bool) {
	var box []byte
	var pending, bits int
	for _, r := range token[len(compactStart) : len(token)-len(compactEnd)] {
		digit, ok := compactDigit(r)
		if !ok {
			return "", false
		}
		for pending, bits = pending<<digitBits|digit, bits+digitBits; bits >= 8; pending &= 1<<bits - 1 {
			bits -= 8
			box = append(box, byte(pending>>bits))
		}
	}
	padded, err := k.unbox(box, compactLabel)
	if err != nil || bits > 0 {
		return "", false
	}
	return unpad(padded)
}
