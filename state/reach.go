package state

import (
	"encoding/binary"

	"inkveil/cipher"
)

// An Origin says how a key came to this computer, and so what may have been written with it unseen.
type Origin uint8

const (
	// unknown stands for counts that were lost, or kept by a release that did not note what it missed.
	unknown Origin = iota
	// Joined is for a key that others may have used. The document's history shows what they wrote.
	Joined
	// Made is for a random key that was made here.
	Made
)

// A reach says how far a document's counts can be relied on.
type reach struct {
	origin Origin
	// wide means that the document has had a wide cell, or must have only those.
	wide bool
	// counted is the revision up to which none has been missed.
	counted int64
}

var noReach = reach{counted: noRevision}

// merge needs the counts of the two to be merged as well.
func (r reach) merge(other reach) reach {
	return reach{max(r.origin, other.origin), r.wide || other.wide, max(r.counted, other.counted)}
}

func symbolsUsed(counts cipher.Counts) (used int64) {
	for _, n := range counts {
		used += int64(min(n, 1))
	}
	return used
}

// encode includes how many symbols the counts have, since the entry that holds those can be lost alone.
func (r reach) encode(counts cipher.Counts) []byte {
	b := []byte{byte(r.origin), 0}
	if r.wide {
		b[1] = 1
	}
	return binary.AppendVarint(binary.AppendVarint(b, r.counted), symbolsUsed(counts))
}

func decodeReach(b []byte, counts cipher.Counts) (reach, error) {
	if b == nil {
		return noReach, nil
	}
	if len(b) < 2 || Origin(b[0]) > Made {
		return noReach, errDamaged
	}
	counted, n := binary.Varint(b[2:])
	used, m := binary.Varint(b[2+max(n, 0):])
	if n <= 0 || m <= 0 {
		return noReach, errDamaged
	}
	return reach{Origin(b[0]), b[1] != 0 || symbolsUsed(counts) < used, counted}, nil
}

// Begin starts the counts of a key that is new to this computer. Without it a
// [Store.WaryLedger] takes them for lost. It leaves alone any that there are.
func (s *Store) Begin(doc string, origin Origin) error {
	return s.update(doc, func(r *record) {
		if r.empty() {
			r.origin = origin
		}
	})
}

// WaryLedger is [Store.Ledger] for a caller that may have missed part of the document. Under
// fresh it turns to wide cells, for good, if it must write while its counts may be incomplete.
func (s *Store) WaryLedger(doc string, key *cipher.Key) (*Ledger, error) {
	l, err := s.Ledger(doc, key)
	l.isWary = true
	return l, err
}

// Widen has fresh write only wide cells in the document from now on.
func (l *Ledger) Widen() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.writer.Widen()
}

// IsWide reports whether every cell from now on will be wide.
func (l *Ledger) IsWide() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.writer.IsWide()
}

// mayHaveMissed reports whether a symbol that counts as unused may have been used.
func (l *Ledger) mayHaveMissed() bool {
	return l.origin == unknown || l.counted < l.watermark || l.watermark == noRevision && l.origin != Made
}

// Missing returns the revisions that must be counted before the next narrow cell is
// written. It reports false if there are none, or if counting them would change nothing.
func (l *Ledger) Missing() (first, last int64, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	ok = l.params.Scheme == cipher.Fresh && !l.writer.IsWide() && l.origin != unknown && l.counted < l.watermark
	return l.counted + 1, l.watermark, ok
}

// LearnHistory takes in all the text that the revisions from first to last inserted.
// Any of them may have been counted before.
func (l *Ledger) LearnHistory(first, last int64, stored []uint16) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.markUsed(stored)
	l.noteCounted(first, last)
}

// LearnPicks takes in ciphertext that may yet come as a revision, and is counted then.
func (l *Ledger) LearnPicks(stored []uint16) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.noteWide(stored)
	for symbol := range narrowCells(stored) {
		l.writer.Raise(symbol, 1)
	}
}

// LearnNewest takes in the number of the document's newest revision. One below
// those already seen means that its history began anew, and there is no telling how often.
func (l *Ledger) LearnNewest(revision int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if revision < l.watermark && l.isWary {
		l.writer.Widen()
	}
}

func (l *Ledger) noteCounted(first, last int64) {
	switch {
	case first <= l.counted+1:
		l.counted = max(l.counted, last)
	case first > l.ahead.last+1:
		l.ahead = span{first, last}
	case last+1 >= l.ahead.first:
		l.ahead = span{min(first, l.ahead.first), max(last, l.ahead.last)}
	}
	if l.ahead.first <= l.counted+1 {
		l.counted = max(l.counted, l.ahead.last)
	}
}

// A span of revisions includes both its ends.
type span struct{ first, last int64 }

// FileLedger is [Store.WaryLedger] for encrypting files. Nothing shows it what is typed in
// the document, so it writes narrow cells only under a key that was made here and has not
// been used in a browser. The result must go through [Ledger.Claim].
func (s *Store) FileLedger(doc string, key *cipher.Key) (*Ledger, error) {
	l, err := s.WaryLedger(doc, key)
	if l.watermark != noRevision {
		l.origin = unknown
	}
	return l, err
}

// Claim is LearnFile and Flush in one. It reports false if the ciphertext must not be let out,
// since its symbols cannot be recorded or another process has just used them. Encrypting again then gives wide cells.
func (l *Ledger) Claim(stored []uint16) (ok bool, err error) {
	if uses := usesIn(stored); l.params.Scheme != cipher.Fresh || symbolsUsed(uses) == 0 {
		l.LearnFile(stored)
		return true, l.Flush()
	}
	err = l.store.update(l.doc, func(r *record) {
		ok = !r.wide && r.watermark == noRevision && r.origin == Made
		for symbol := range narrowCells(stored) {
			ok = ok && r.total[symbol] == 0
		}
		if r.wide = !ok || l.IsWide(); ok {
			raiseAll(r.total, addAll(r.seen, usesIn(stored)))
		}
	})
	if ok = ok && err == nil; !ok {
		l.Widen()
	}
	return ok, err
}
