// Package sheetvalue seals the value of a spreadsheet's cell whole, with its
// type, into a string. Start with Seal and Open.
//
// The string is a compact token (cipher.AsCompact) of these bytes:
//
//	0xFF, the Kind, the payload, 0x01, and zeros up to 31 bytes in all
//
// No text holds the byte 0xFF, so no ordinary sealed field reads as a value. The
// payload is big-endian: a text's UTF-16 units, a number's IEEE 754 double, or
// one byte for a boolean. Every number, boolean and text of up to 14 units so
// gives a token of the same length. A token is always longer than its text, so
// an offset into the text is also one into the token.
//
// A token is not bound to a place, since rows move.
package sheetvalue

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"inkveil/cipher"
	"inkveil/editor/rawjson"
)

// A Kind is the type of a Value.
type Kind byte

// Date, Time and DateTime are numbers that had such a format when they were
// written. They count days from 30 December 1899.
const (
	Text     Kind = 's'
	Boolean  Kind = 'b'
	Number   Kind = 'n'
	Date     Kind = 'd'
	Time     Kind = 't'
	DateTime Kind = 'm'
)

// IsNumber reports whether a Value of this Kind is in its Number.
func (k Kind) IsNumber() bool { return k == Number || k == Date || k == Time || k == DateTime }

// A Value is what a cell holds. Only the fields of its Kind are set.
type Value struct {
	Kind   Kind
	Text   string // WTF-8
	Number float64
	Bool   bool
	// Quoted marks a Text that was typed behind an apostrophe, to keep it from being read as a number.
	Quoted bool
}

const (
	// CellUnits is Google Sheets' cap on the length of a cell.
	CellUnits = 50_000
	// MaxText is how many UTF-16 units the longest text has whose token fits in a cell.
	MaxText = 46_851

	start, end = "\xff", "\x01"
	// quoted stands in the place of Text for a Value that is Quoted.
	quoted Kind = 'q'
	// minBytes fills a compact token of four groups.
	minBytes = 31
)

// ErrTooLong is Seal's error for a text of more than MaxText units.
var ErrTooLong = fmt.Errorf("an encrypted cell holds at most %d characters", MaxText)

// Seal returns the token for v. Context is as for cipher.Key.SealIn.
func Seal(key *cipher.Key, context string, v Value) (string, error) {
	inner := append([]byte(start), byte(v.Kind))
	switch {
	case v.Kind == Text:
		units := rawjson.ToUnits(v.Text)
		if len(units) > MaxText {
			return "", ErrTooLong
		}
		if v.Quoted {
			inner[len(start)] = byte(quoted)
		}
		inner, _ = binary.Append(inner, binary.BigEndian, units)
	case v.Kind == Boolean:
		inner, _ = binary.Append(inner, binary.BigEndian, v.Bool)
	case v.Kind.IsNumber() && isFinite(v.Number):
		inner = binary.BigEndian.AppendUint64(inner, math.Float64bits(v.Number))
	default:
		return "", errors.New("a cell holds a text, a finite number or a boolean")
	}
	inner = append(inner, end...)
	inner = append(inner, make([]byte, max(0, minBytes-len(inner)))...)
	return key.SealIn(context, string(inner), cipher.AsCompact), nil
}

// Open returns the value of a token, if the whole of it is one that this key sealed.
func Open(key *cipher.Key, token string) (Value, bool) {
	inner, _ := key.Unseal(token)
	return Parse(inner)
}

// Parse reads what cipher.Key.Unseal returned. It reports false for an ordinary sealed text.
func Parse(inner string) (Value, bool) {
	inner, started := strings.CutPrefix(inner, start)
	inner, ended := strings.CutSuffix(strings.TrimRight(inner, "\x00"), end)
	if !started || !ended || inner == "" {
		return Value{}, false
	}
	switch kind, payload := Kind(inner[0]), []byte(inner[1:]); {
	case (kind == Text || kind == quoted) && len(payload)%2 == 0:
		units := make([]uint16, len(payload)/2)
		_, _ = binary.Decode(payload, binary.BigEndian, units)
		return Value{Kind: Text, Text: rawjson.FromUnits(units), Quoted: kind == quoted}, true
	case kind == Boolean && len(payload) == 1 && payload[0] <= 1:
		return Value{Kind: kind, Bool: payload[0] == 1}, true
	case kind.IsNumber() && len(payload) == 8:
		if n := math.Float64frombits(binary.BigEndian.Uint64(payload)); isFinite(n) {
			return Value{Kind: kind, Number: n}, true
		}
	}
	return Value{}, false
}

func isFinite(n float64) bool { return !math.IsNaN(n) && !math.IsInf(n, 0) }
