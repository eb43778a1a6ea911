package keystore

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"runtime/debug"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/internal/lazy"
)

// The second setting that RFC 9106 recommends. It is part of the format.
const (
	argonPasses    = 3
	argonMemoryKiB = 64 * 1024
	argonLanes     = 4
)

const (
	secretSize = 32
	checkSize  = 16
	// maxName keeps a key, which may name two documents, within the 2,560 bytes
	// that the smallest keychain allows.
	maxName = 600
)

// An Entry is what is known of a protected document without its secret.
type Entry struct {
	Document editor.Document
	// Origin is the document that the key was made for. It differs from
	// Document in a copy.
	Origin editor.Document
	// Params is zero while the key has only been seen in a locked keychain.
	Params cipher.Params
	// Passphrase says that the secret came from a passphrase.
	Passphrase bool
}

var editorName = lazy.MustCompile(`^[a-z][a-z0-9]*$`)

// checkName refuses names that would break a line of the list or act on a terminal.
func checkName(doc editor.Document) error {
	switch {
	case len(doc.String()) > maxName:
		return fmt.Errorf("the document's name is longer than %d bytes; use a shorter address", maxName)
	case !editorName.MatchString(doc.Editor) || doc.ID == "":
		return fmt.Errorf("%q does not name a document", doc)
	case !utf8.ValidString(doc.ID) || strings.ContainsFunc(doc.ID, unicode.IsControl):
		return fmt.Errorf("the document's name %q holds characters that are not text", doc)
	}
	return nil
}

func (e Entry) validate() error {
	for _, doc := range []editor.Document{e.Document, e.Origin} {
		if err := checkName(doc); err != nil {
			return err
		}
	}
	return e.Params.Validate()
}

// A Record is a document's key. It is safe for concurrent use, and prints
// without its secret.
type Record struct {
	Entry
	secret [secretSize]byte
	master func() [32]byte
}

func newRecord(e Entry, secret [secretSize]byte) *Record {
	return &Record{Entry: e, secret: secret, master: sync.OnceValue(func() (master [32]byte) {
		salt := labelled(sha256.New(), "salt", e.Origin.String())
		memoryHard(argonMemoryKiB<<10, func() {
			master = [32]byte(argon2.IDKey(secret[:], salt[:], argonPasses, argonMemoryKiB, argonLanes, 32))
		})
		return master
	})}
}

// Master returns the key for cipher.New. The first call runs Argon2id.
func (r *Record) Master() [32]byte { return r.master() }

// WithParams returns the key that the same secret gives under another scheme or language.
// The master key does not depend on those, so the two records share one run of Argon2id.
func (r *Record) WithParams(p cipher.Params) (*Record, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	other := *r
	other.Params = p
	return &other, nil
}

// Identity is equal for two records exactly when they are the same key with the
// same settings. It is cheap, and so allows fast guessing of a passphrase: keep
// it in memory, and show Fingerprint instead.
func (r *Record) Identity() [32]byte {
	return labelled(hmac.New(sha256.New, r.secret[:]), "identity", r.Origin.String(), string(r.Params.Scheme), r.Params.Lang)
}

// Fingerprint returns 80 bits for two people to compare aloud.
func (r *Record) Fingerprint() string {
	sum := r.fromMaster("fingerprint")
	s := strings.ToUpper(base32Text.EncodeToString(sum[:10]))
	return s[:4] + "-" + s[4:8] + "-" + s[8:12] + "-" + s[12:]
}

// Invite returns the line that gives another person or machine this key. Where
// the key came from a passphrase, they need the passphrase too.
func (r *Record) Invite() string {
	if r.Passphrase {
		return encodeLine(kindCheck, r.Entry, r.check())
	}
	return r.line()
}

// Format keeps the secret out of logs, whatever the verb.
func (r *Record) Format(f fmt.State, _ rune) { _, _ = fmt.Fprintf(f, "key of %s", r.Document) }

// check lets the holder of an invite test a passphrase, at the price of one run
// of Argon2id for each guess.
func (r *Record) check() []byte {
	sum := r.fromMaster("check")
	return sum[:checkSize]
}

func (r *Record) fromMaster(label string) [32]byte {
	master := r.Master()
	return labelled(hmac.New(sha256.New, master[:]), label, string(r.Params.Scheme), r.Params.Lang)
}

// line returns the form in which the keychain and backups hold the record: an
// invite that needs no passphrase.
func (r *Record) line() string {
	if r.Passphrase {
		return encodeLine(kindHashedPassphrase, r.Entry, r.secret[:])
	}
	return encodeLine(kindGenerated, r.Entry, r.secret[:])
}

// parseRecord reverses Record.line. It fails with errNewer or errDamaged.
func parseRecord(line string) (*Record, error) {
	inv, err := ParseInvite(line)
	if errors.Is(err, errNewer) {
		return nil, errNewer
	}
	if err != nil || inv.NeedsPassphrase {
		return nil, errDamaged
	}
	return inv.Open(inv.Document, "")
}

// labelled hashes a label and some fields, each after its length, so that no
// two uses can meet.
func labelled(h hash.Hash, label string, fields ...string) [32]byte {
	_, _ = h.Write(appendFields(appendFields(nil, "inkveil/v1/keys/"+label), fields...))
	return [32]byte(h.Sum(nil))
}

func appendFields(dst []byte, fields ...string) []byte {
	for _, field := range fields {
		dst = append(binary.AppendUvarint(dst, uint64(len(field))), field...)
	}
	return dst
}

var memoryHardTurn sync.Mutex

// memoryHard runs one Argon2id or scrypt at a time, and returns its size bytes to
// the system: a host lives as long as the browser, and ten tabs may open at once.
func memoryHard(size int, work func()) {
	memoryHardTurn.Lock()
	defer memoryHardTurn.Unlock()
	preferHugePages(size)
	work()
	debug.FreeOSMemory()
}
