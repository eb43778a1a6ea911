package cipher

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"encoding/binary"
	"strings"
)

// A Spelling dresses a sealed field so that the editor's validation accepts it.
type Spelling int

// The spellings. Their host is under .invalid, which never resolves.
const (
	AsText    Spelling = iota // the token alone
	AsURL                     // https://sealed.invalid/token
	AsEmail                   // token@sealed.invalid
	AsCompact                 // padded, and in symbols, for a field with a cap on its length
)

// A token is letters and digits only, so exports to Markdown or HTML leave it
// alone. Base 32 has no 0 or 1, so its ends are plain inside other text.
const (
	tokenStart  = "inkveil1"
	tokenDigits = "abcdefghijklmnopqrstuvwxyz234567"
	tokenEnd    = "0"

	urlStart = "https://sealed.invalid/"
	emailEnd = "@sealed.invalid"
)

// A box is AES-GCM's nonce, ciphertext and tag.
const (
	nonceBytes  = 12
	boxOverhead = nonceBytes + 16
)

var tokenEncoding = base32.NewEncoding(tokenDigits).WithPadding(base32.NoPadding)

// Seal encrypts and authenticates a whole field, which may hold any bytes. The
// result differs on each call. It shows the field's length in bytes, or with
// AsCompact only roughly.
func (k *Key) Seal(text string, f Spelling) string { return k.SealIn(rand.Text(), text, f) }

// SealIn is Seal with the same result for the same context and text. It is for
// a save that is sent again, and for a value that a server compares. Whoever
// sees two results can tell whether both context and text were equal.
func (k *Key) SealIn(context, text string, f Spelling) string {
	if f == AsCompact {
		return spellCompact(k.box(context, pad(text), compactLabel))
	}
	token := tokenStart + tokenEncoding.EncodeToString(k.box(context, []byte(text), nil)) + tokenEnd
	switch f {
	case AsURL:
		return urlStart + token
	case AsEmail:
		return token + emailEnd
	default:
		return token
	}
}

func (k *Key) box(context string, plain, label []byte) []byte {
	nonce := k.nonce(context, label, plain)[:nonceBytes:nonceBytes]
	return k.fields.Seal(nonce, nonce, plain, label)
}

func (k *Key) unbox(box, label []byte) ([]byte, error) {
	return k.fields.Open(nil, box[:nonceBytes], box[nonceBytes:], label)
}

// nonce depends on all that is encrypted under it, so no two messages share one.
func (k *Key) nonce(context string, label, plain []byte) []byte {
	mac := hmac.New(sha256.New, k.nonces[:])
	for _, part := range [][]byte{[]byte(context), label, plain} {
		mac.Write(binary.BigEndian.AppendUint64(nil, uint64(len(part))))
		mac.Write(part)
	}
	return mac.Sum(nil)
}

// Unseal opens s if the whole of it is a field that this key sealed, in any
// spelling. Otherwise it returns "" and false.
func (k *Key) Unseal(s string) (string, bool) {
	if f, ok := k.nextField(s, 0); ok && f.opened && f.start == 0 && f.end == len(s) {
		return f.text, true
	}
	return "", false
}

// UnsealAll replaces each sealed field in s, with its spelling, by its text, and
// returns how many it opened. It leaves tokens that do not open as they are, and
// does not search the opened text.
func (k *Key) UnsealAll(s string) (string, int) {
	var out strings.Builder
	opened, copied := 0, 0
	for _, f := range k.findFields(s) {
		if f.opened {
			out.WriteString(s[copied:f.start])
			out.WriteString(f.text)
			opened, copied = opened+1, f.end
		}
	}
	if opened == 0 {
		return s, 0
	}
	out.WriteString(s[copied:])
	return out.String(), opened
}

// A field is a token with its spelling, inside a longer text.
type field struct {
	start, end int // byte offsets
	text       string
	opened     bool // false if it is damaged, or was sealed with another key
}

// findFields returns the sealed fields of s in order. They do not overlap.
func (k *Key) findFields(s string) []field {
	var fields []field
	for f, ok := k.nextField(s, 0); ok; f, ok = k.nextField(s, f.end) {
		fields = append(fields, f)
	}
	return fields
}

func (k *Key) nextField(s string, from int) (field, bool) {
	start, end, found := FindSealed(s[from:])
	if !found {
		return field{}, false
	}
	f := field{start: from + start, end: from + end}
	spelt := s[f.start:f.end]
	if strings.HasPrefix(spelt, compactStart) {
		f.text, f.opened = k.openCompact(spelt)
	} else {
		token := strings.TrimSuffix(strings.TrimPrefix(spelt, urlStart), emailEnd)
		f.text, f.opened = k.open(token[len(tokenStart) : len(token)-len(tokenEnd)])
	}
	return f, true
}

// FindSealed returns the byte offsets of the first sealed field in s, with its
// spelling. It needs no key.
func FindSealed(s string) (start, end int, found bool) {
	for start = range len(s) {
		if c := s[start]; c != tokenStart[0] && c != compactStart[0] {
			continue
		}
		if n := compactLen(s[start:]); n > 0 {
			return start, start + n, true
		}
		if end = start + tokenLen(s[start:]); end == start {
			continue
		}
		if strings.HasSuffix(s[:start], urlStart) {
			start -= len(urlStart)
		} else if strings.HasPrefix(s[end:], emailEnd) {
			end += len(emailEnd)
		}
		return start, end, true
	}
	return len(s), len(s), false
}

// tokenLen returns the length of the token that s starts with, or 0.
func tokenLen(s string) int {
	body, started := strings.CutPrefix(s, tokenStart)
	if !started {
		return 0
	}
	after := strings.TrimLeft(body, tokenDigits)
	if !strings.HasPrefix(after, tokenEnd) || len(body)-len(after) < tokenEncoding.EncodedLen(boxOverhead) {
		return 0
	}
	return len(s) - len(after) + len(tokenEnd)
}

func (k *Key) open(digits string) (string, bool) {
	sealed, err := tokenEncoding.DecodeString(digits)
	// The decoder forgives spare bits and digits; a field has one spelling.
	if err != nil || tokenEncoding.EncodeToString(sealed) != digits || len(sealed) < boxOverhead {
		return "", false
	}
	plain, err := k.unbox(sealed, nil)
	return string(plain), err == nil
}
