package keystore

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base32"
	"encoding/binary"
	"errors"
	"fmt"
	"html"
	"strings"

	"golang.org/x/text/unicode/norm"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/internal/lazy"
)

// MaxInviteText is the most text, in bytes, that ParseInvite searches.
const MaxInviteText = 64 << 10

const (
	inviteWord    = "inkveil"
	inviteVersion = "1"
	// maxInviteBody is above the longest body that valid fields can make.
	maxInviteBody = 2400
	// minChecksum bytes let one mistake in four billion through.
	minChecksum = 4
)

// What follows the fields of an invite.
const (
	kindGenerated        byte = iota // a random secret
	kindCheck                        // a check value: the secret comes from a passphrase
	kindHashedPassphrase             // the secret that a passphrase gave; only ever stored
)

// Letters and digits of one case are all that mail, chat and Markdown are sure
// to leave alone. This is Crockford's alphabet, which has no i, l, o or u.
var (
	base32Text = base32.NewEncoding("0123456789abcdefghjkmnpqrstvwxyz").WithPadding(base32.NoPadding)
	lookalikes = strings.NewReplacer("i", "1", "l", "1", "o", "0")
	markup     = lazy.MustCompile(`(?i)</?(br|wbr|p|div|span)( [^<>]*)?/?>`)
)

// An Invite is a parsed invite. One made by hand, with NeedsPassphrase set,
// stands for a passphrase that was shared without an invite; Join cannot tell
// whether that passphrase is right.
type Invite struct {
	Document        editor.Document
	Params          cipher.Params
	NeedsPassphrase bool

	origin  editor.Document // zero in an Invite made by hand
	kind    byte
	payload string // the secret or the check value
}

// Format keeps the secret out of logs, whatever the verb.
func (inv *Invite) Format(f fmt.State, _ rune) { _, _ = fmt.Fprintf(f, "invite to %s", inv.Document) }

// ParseInvite finds the invite in text that has been through mail or chat. It
// ignores case, spaces, line breaks, punctuation and the words around it.
// Errors wrap ErrInvite and never quote the text.
func ParseInvite(text string) (*Invite, error) {
	if len(text) > MaxInviteText {
		return nil, fmt.Errorf("%w: the text is over %d KiB; paste only the invite", ErrInvite, MaxInviteText>>10)
	}
	var found *Invite
	problem := errors.New("found none; an invite is one long word that starts with " + inviteWord + inviteVersion)
	for rest := lettersAndDigits(text); ; {
		var more bool
		if _, rest, more = strings.Cut(rest, inviteWord); !more {
			break
		}
		if rest == "" || rest[0] < '1' || rest[0] > '9' {
			continue
		}
		inv, err := decodeLine(rest[:1], rest[1:])
		switch {
		case err != nil:
			problem = err
		case found != nil && *found != *inv:
			return nil, fmt.Errorf("%w: the text holds more than one; paste one at a time", ErrInvite)
		default:
			found = inv
		}
	}
	if found == nil {
		return nil, fmt.Errorf("%w: %w", ErrInvite, problem)
	}
	return found, nil
}

func lettersAndDigits(text string) string {
	text = norm.NFKC.String(html.UnescapeString(markup.ReplaceAllString(text, "")))
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(text))
}

func encodeLine(kind byte, e Entry, payload []byte) string {
	body := appendFields([]byte{kind}, e.Document.String(), e.originField(), string(e.Params.Scheme), e.Params.Lang, string(payload))
	return inviteWord + inviteVersion + base32Text.EncodeToString(append(body, checksum(body)...))
}

// checksum also fills the last group of five bytes, so that every character of
// an invite counts.
func checksum(body []byte) []byte {
	sum := labelled(sha256.New(), "invite", string(body))
	return sum[:minChecksum+(5-(len(body)+minChecksum)%5)%5]
}

var errMistyped = errors.New("it is mistyped or cut short; copy all of it again")

// decodeLine reads the invite at the start of text. The lengths inside an
// invite say where it ends.
func decodeLine(version, text string) (*Invite, error) {
	if version != inviteVersion {
		return nil, errNewer
	}
	text, _, _ = strings.Cut(text[:min(len(text), maxInviteBody)], "u")
	data, err := base32Text.DecodeString(lookalikes.Replace(text[:len(text)/8*8]))
	if err != nil || len(data) == 0 {
		return nil, errMistyped
	}
	var fields [5]string
	rest := data[1:]
	for i := range fields {
		size, n := binary.Uvarint(rest)
		if n <= 0 || size > uint64(len(rest[n:])) {
			return nil, errMistyped
		}
		fields[i], rest = string(rest[n:][:size]), rest[n:][size:]
	}
	if !bytes.HasPrefix(rest, checksum(data[:len(data)-len(rest)])) {
		return nil, errMistyped
	}
	return newInvite(data[0], fields)
}

// newInvite checks fields that have passed the checksum.
func newInvite(kind byte, fields [5]string) (*Invite, error) {
	e, err := parseEntry(fields[0], fields[1], fields[2], fields[3])
	if err != nil {
		return nil, err
	}
	if kind > kindHashedPassphrase || e.Params.Validate() != nil {
		return nil, errNewer
	}
	size := secretSize
	if kind == kindCheck {
		size = checkSize
	}
	if len(fields[4]) != size {
		return nil, errDamaged
	}
	return &Invite{
		Document: e.Document, Params: e.Params, NeedsPassphrase: kind == kindCheck,
		origin: e.Origin, kind: kind, payload: fields[4],
	}, nil
}

// Open returns the invite's key without storing it. The key is bound to doc: a
// copy of the invite's document or, if zero, that document itself. A passphrase
// is never ignored: with an invite that needs none, Open fails with ErrOwnKey.
func (inv *Invite) Open(doc editor.Document, passphrase string) (*Record, error) {
	if doc == (editor.Document{}) {
		doc = inv.Document
	}
	e := Entry{Document: doc, Origin: inv.origin, Params: inv.Params, Passphrase: inv.NeedsPassphrase || inv.kind != kindGenerated}
	if e.Origin == (editor.Document{}) {
		e.Origin = inv.Document
	}
	if err := e.validate(); err != nil {
		return nil, err
	}
	if !inv.NeedsPassphrase {
		if len(inv.payload) != secretSize {
			return nil, fmt.Errorf("%w: it holds no secret", ErrInvite)
		}
		if passphrase != "" {
			return nil, ErrOwnKey
		}
		return newRecord(e, [secretSize]byte([]byte(inv.payload))), nil
	}
	passphrase, err := normalise(passphrase)
	if err != nil {
		return nil, err
	}
	rec := newRecord(e, labelled(sha256.New(), "passphrase", e.Origin.String(), passphrase))
	if inv.payload != "" && subtle.ConstantTimeCompare(rec.check(), []byte(inv.payload)) != 1 {
		return nil, fmt.Errorf("%w for this invite; capitals matter, so ask for its exact spelling", ErrPassphrase)
	}
	return rec, nil
}
