package host

import (
	"encoding/base64"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A packed body is ASCII, which browsers carry at half the cost of ciphertext. Each run of
// other characters up to U+FFFF stands between two tildes, as UTF-16LE in base64 without
// padding. A tilde counts among those characters. Surrogates stay as they are.
const packedMark = "~"

// minPackedBytes is about where packing begins to pay.
const minPackedBytes = 6 << 10

var errPacking = fault(codeBadRequest, "a message's body is not packed as it says")

// pack returns the body as it is, and false, unless packing makes it shorter.
func pack(body string) (string, bool) {
	if len(body) < minPackedBytes {
		return body, false
	}
	var packed, run []byte
	for rest := body; ; {
		plain := 0
		for plain < len(rest) && (rest[plain] < packedMark[0] || !isInRun(utf8.DecodeRuneInString(rest[plain:]))) {
			plain++
		}
		if plain == len(body) {
			return body, false
		}
		if packed == nil {
			packed = make([]byte, 0, len(body))
		}
		if packed, rest = append(packed, rest[:plain]...), rest[plain:]; len(packed) >= len(body) {
			return body, false
		}
		if rest == "" {
			return string(packed), true
		}
		run, rest = cutRun(run[:0], rest)
		packed = append(base64.RawStdEncoding.AppendEncode(append(packed, packedMark...), run), packedMark...)
	}
}

// isInRun is false for a lone surrogate too, which does not decode.
func isInRun(r rune, size int) bool { return size == 2 || size == 3 || r == rune(packedMark[0]) }

// cutRun appends the run that text starts with, in UTF-16LE.
func cutRun(dst []byte, text string) (run []byte, rest string) {
	for {
		r, size := utf8.DecodeRuneInString(text)
		if !isInRun(r, size) {
			return dst, text
		}
		dst, text = binary.LittleEndian.AppendUint16(dst, uint16(r)), text[size:]
	}
}

func unpack(packed string) (string, error) {
	var body strings.Builder
	body.Grow(len(packed) + len(packed)/8)
	var run, text []byte
	for {
		plain, rest, isOpened := strings.Cut(packed, packedMark)
		if body.WriteString(plain); !isOpened {
			return body.String(), nil
		}
		spelt, rest, isClosed := strings.Cut(rest, packedMark)
		var err error
		if run, err = base64.RawStdEncoding.AppendDecode(run[:0], []byte(spelt)); err != nil || !isClosed || len(run)%2 != 0 {
			return "", errPacking
		}
		text = text[:0]
		for i := 0; i < len(run); i += 2 {
			r := rune(binary.LittleEndian.Uint16(run[i:]))
			if utf16.IsSurrogate(r) {
				return "", errPacking
			}
			text = utf8.AppendRune(text, r)
		}
		body.Write(text)
		packed = rest
	}
}
