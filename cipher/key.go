// Package cipher encrypts text one UTF-16 unit at a time, so that an editor can
// insert, delete and merge ciphertext as if it were the text itself.
//
// Start with [New]. A [Key] decrypts and seals; a [Writer] made from it
// encrypts, and keeps the [Counts] from which some schemes pick their symbols.
// Each plaintext unit becomes a cell that decodes without context: a narrow cell
// is one symbol of a homophonic cipher, and a wide cell is four symbols under
// FF1. Text that no position points into is sealed whole with [Key.Seal], and
// a date that must stay one is hidden with [Key.HideInstant].
//
// The package does no I/O and knows no editor. docs/format.md specifies what it
// writes.
package cipher

import (
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"
)

// A Key reads one document's ciphertext. It is immutable and safe for
// concurrent use.
type Key struct {
	params Params
	book   *codebook
	narrow *[1 << 16]uint16 // by stored unit: its character, or 0 if it is no narrow cell
	cells  *ff1
	fields cipher.AEAD
	nonces [32]byte // the HMAC key from which fields and dates get their nonces
	// instants and days hide the numbers of dates.
	instants, days *ff1

	reservesPrivateUse bool
}

// New derives a document's key from its master key, which must be uniformly
// random or the output of a key derivation function.
func New(master [32]byte, p Params) (*Key, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	fields, err := cipher.NewGCM(newAES(subkey(master, "seal", p)))
	if err != nil {
		return nil, fmt.Errorf("cannot set up AES-GCM: %w", err)
	}
	k := &Key{
		params: p,
		book:   newCodebook(layoutFor(p), narrowSymbols, subkey(master, "narrow", p)),
		narrow: new([1 << 16]uint16),
		cells:  newCellCipher(subkey(master, "wide", p)),
		fields: fields,
		nonces: [32]byte(subkey(master, "nonce", p)),
	}
	dates := subkey(master, "date", p)
	k.instants, k.days = newFF1(dates, nil, 2, instantBits), newFF1(dates, nil, 2, dayBits)
	for slot, char := range k.book.owner {
		k.narrow[symbolUnit(int(k.book.symbolAt[slot]))] = k.book.units[char]
	}
	return k, nil
}

// subkey binds the scheme and the language as well as the purpose. A secret
// that is used under two schemes then makes unrelated keys, and breaking the
// weaker says nothing about the other.
func subkey(master [32]byte, purpose string, p Params) []byte {
	label := fmt.Sprintf("inkveil/v1/%s/%s/%s", purpose, p.Scheme, p.Lang)
	key, err := hkdf.Key(sha256.New, master[:], nil, label, 32)
	if err != nil {
		panic(err) // only for an output that is too long
	}
	return key
}

// Params returns the scheme and language that the key was made for.
func (k *Key) Params() Params { return k.params }

// String keeps key material out of anything that prints a Key.
func (k *Key) String() string { return fmt.Sprintf("%s key", k.params.Scheme) }

// ReservingPrivateUse returns the same key for an editor that marks objects with
// U+E000 to U+F8FF. Those units become structure: they pass unencrypted, and no
// cell decodes to one.
func (k *Key) ReservingPrivateUse() *Key {
	reserving := *k
	reserving.reservesPrivateUse = true
	return &reserving
}

// passes reports whether u is structure under this key.
func (k *Key) passes(u uint16) bool {
	return IsStructure(u) || k.reservesPrivateUse && isPrivateUse(u)
}

// A Tally says what stored text was made of. No cell is counted twice.
type Tally struct {
	Narrow, Wide int // cells that decoded
	Damaged      int // cells that read as U+FFFD
	// Clear counts units that someone wrote without encryption. It leaves out
	// what editors write themselves: structure, private use, *, # and -.
	Clear int
}

// Add adds another tally to t.
func (t *Tally) Add(other Tally) {
	t.Narrow += other.Narrow
	t.Wide += other.Wide
	t.Damaged += other.Damaged
	t.Clear += other.Clear
}

// Decrypt appends to dst exactly one unit for each cell of stored, as [CellLen]
// cuts them. A unit that is no symbol reads as itself, and a cell that does not
// decode reads as U+FFFD. To decrypt in place, pass stored[:0] as dst.
func (k *Key) Decrypt(dst, stored []uint16) ([]uint16, Tally) {
	if len(stored) < sharedUnits {
		return k.decrypt(dst, stored)
	}
	// Wide cells are slow enough to share with another core. A lead always starts a cell.
	middle := len(stored) / 2
	lead := slices.IndexFunc(stored[middle:], IsLead)
	if lead < 0 {
		return k.decrypt(dst, stored)
	}
	head, tail := stored[:middle+lead], stored[middle+lead:]
	var plainTail []uint16
	var tailTally Tally
	var other sync.WaitGroup
	other.Go(func() { plainTail, tailTally = k.decrypt(make([]uint16, 0, len(tail)/3), tail) })
	dst, tally := k.decrypt(dst, head)
	other.Wait()
	tally.Add(tailTally)
	return append(dst, plainTail...), tally
}

// sharedUnits take about two milliseconds to decrypt, if their cells are wide.
const sharedUnits = 32 << 10

func (k *Key) decrypt(dst, stored []uint16) ([]uint16, Tally) {
	var tally Tally
	var queue *cellQueue // made at the first wide cell; most text has none
	for len(stored) > 0 {
		u, length := stored[0], 1
		switch {
		case k.narrow[u] != 0:
			dst = slices.Grow(dst, len(stored))
			length = k.decryptNarrow(dst[len(dst):cap(dst)], stored)
			dst = dst[:len(dst)+length]
			tally.Narrow += length
		case IsSymbol(u):
			length = CellLen(stored)
			v, ok := readCell(stored[:length])
			dst = append(dst, replacement)
			if !ok {
				tally.Damaged++
				break
			}
			if queue == nil {
				queue = new(cellQueue)
			}
			if queue.add(v, len(dst)-1); queue.full() {
				queue.decryptInto(dst, k, &tally)
			}
		default:
			dst = append(dst, u)
			if !IsStructure(u) && !isPrivateUse(u) && u != '*' && u != '#' && u != '-' {
				tally.Clear++
			}
		}
		stored = stored[length:]
	}
	if queue != nil {
		queue.decryptInto(dst, k, &tally)
	}
	return dst, tally
}

// decryptNarrow decodes the narrow cells that stored starts with, and returns
// how many there are.
func (k *Key) decryptNarrow(plain, stored []uint16) int {
	plain, narrow := plain[:len(stored)], k.narrow
	for i, u := range stored {
		if narrow[u] == 0 {
			return i
		}
		plain[i] = narrow[u]
	}
	return len(stored)
}
