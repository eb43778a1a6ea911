package state

import (
	"iter"
	"slices"
	"sync"

	"inkveil/cipher"
)

// A Ledger encrypts for one document and keeps its counts: from its own picks,
// from what it is shown of the document, and from other processes. Only Flush
// touches the disk. A Ledger is safe for concurrent use.
type Ledger struct {
	store  *Store
	doc    string
	params cipher.Params
	isWary bool

	flushing sync.Mutex // held across disk I/O, by Flush alone

	mu        sync.Mutex
	writer    *cipher.Writer // holds the record's total
	seen      cipher.Counts
	watermark int64
	unsaved   additions
	// origin and counted are the record's. The writer knows whether it is wide.
	origin  Origin
	counted int64
	// ahead is the latest run of revisions that were counted beyond a gap.
	ahead span
}

// additions are the uses added to seen since the last flush. Another process
// may have counted other uses of the same symbols meanwhile, and taking the
// larger count would drop one or the other. Nil counts are all zero.
type additions struct {
	files, edits cipher.Counts
	firstEdit    int64 // the lowest revision in edits
}

// addTo adds what r cannot have counted yet.
func (a additions) addTo(r *record) {
	addAll(r.seen, a.files)
	if r.watermark < a.firstEdit {
		addAll(r.seen, a.edits)
	}
}

// Ledger returns a ledger for the document, starting from its stored counts. The
// Ledger is usable even with an error, which says only that it starts from none;
// a later Flush brings them in.
func (s *Store) Ledger(doc string, key *cipher.Key) (*Ledger, error) {
	r, err := s.load(doc)
	l := &Ledger{
		store: s, doc: doc, params: key.Params(),
		writer: key.NewWriter(r.total), seen: r.seen, watermark: r.watermark,
		counted: noRevision, ahead: span{noRevision, noRevision},
	}
	l.adoptReach(r.reach)
	return l, err
}

// Encrypt is [cipher.Writer.Encrypt] with the document's counts.
func (l *Ledger) Encrypt(dst, plain []uint16) []uint16 {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.isWary && l.mayHaveMissed() && slices.ContainsFunc(plain, func(u uint16) bool { return !cipher.IsStructure(u) }) {
		l.writer.Widen()
	}
	return l.writer.Encrypt(dst, plain)
}

// EncryptWide is [cipher.Writer.EncryptWide].
func (l *Ledger) EncryptWide(dst []uint16, u uint16) []uint16 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.writer.EncryptWide(dst, u)
}

// LearnSnapshot takes in the whole document as loaded. Loading it again, at any
// revision, counts nothing twice.
func (l *Ledger) LearnSnapshot(revision int64, stored []uint16) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.watermark = max(l.watermark, revision)
	if len(stored) == 0 {
		return
	}
	l.noteWide(stored)
	for symbol, n := range usesIn(stored) {
		if n > 0 && l.seen[symbol] == 0 && l.isWary && revision <= l.counted {
			// The history is not the one that was counted.
			l.writer.Widen()
		}
		l.raise(symbol, n)
	}
}

func (l *Ledger) noteWide(stored []uint16) {
	if slices.ContainsFunc(stored, cipher.IsLead) {
		l.writer.Widen()
	}
}

func usesIn(stored []uint16) cipher.Counts {
	uses := cipher.NewCounts()
	for symbol := range narrowCells(stored) {
		uses[symbol]++
	}
	return uses
}

// LearnEdit takes in all the text that one revision inserted, whoever wrote it.
//
// A revision that is not above all those learnt so far may be a replay, so it
// adds nothing. It may also have come late, so its symbols are still marked as
// used, and fresh will not pick them.
func (l *Ledger) LearnEdit(revision int64, stored []uint16) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.noteCounted(revision, revision)
	if revision <= l.watermark {
		l.markUsed(stored)
		return
	}
	l.watermark = revision
	if l.unsaved.edits == nil {
		l.unsaved.firstEdit = revision
	}
	l.count(&l.unsaved.edits, stored)
}

// LearnFile takes in ciphertext that no server will echo, such as the result of
// encrypting a file. Each call counts.
func (l *Ledger) LearnFile(stored []uint16) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.count(&l.unsaved.files, stored)
}

func (l *Ledger) markUsed(stored []uint16) {
	l.noteWide(stored)
	for symbol := range narrowCells(stored) {
		l.raise(symbol, 1)
	}
}

func (l *Ledger) count(unsaved *cipher.Counts, stored []uint16) {
	l.noteWide(stored)
	for symbol := range narrowCells(stored) {
		if *unsaved == nil {
			*unsaved = cipher.NewCounts()
		}
		(*unsaved)[symbol] = add((*unsaved)[symbol], 1)
		l.raise(symbol, add(l.seen[symbol], 1))
	}
}

func (l *Ledger) raise(symbol int, seen uint32) {
	if seen > l.seen[symbol] {
		l.seen[symbol] = seen
		l.writer.Raise(symbol, seen)
	}
}

// narrowCells yields the symbol of each narrow cell in stored.
func narrowCells(stored []uint16) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := 0; at < len(stored); {
			symbol, narrow := cipher.SymbolIndex(stored[at])
			if !narrow {
				at += cipher.CellLen(stored[at:])
				continue
			}
			if !yield(symbol) {
				return
			}
			at++
		}
	}
}

// Flush merges the ledger with the file, in both directions. Encryption goes on
// meanwhile. If it fails the counts stay in memory, and the next Flush saves them.
func (l *Ledger) Flush() error {
	l.flushing.Lock()
	defer l.flushing.Unlock()

	own, saving := l.takeUnsaved()
	var merged *record
	err := l.store.update(l.doc, func(r *record) {
		saving.addTo(r)
		raiseAll(r.seen, own.seen)
		raiseAll(r.total, own.total)
		raiseAll(r.total, r.seen)
		r.watermark, r.reach = max(r.watermark, own.watermark), r.merge(own.reach)
		merged = r
	})
	if err != nil {
		l.putBack(saving)
		return err
	}
	l.adopt(merged)
	return nil
}

func (l *Ledger) takeUnsaved() (*record, additions) {
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.unsaved
	l.unsaved = additions{}
	isWide := l.params.Scheme == cipher.Fresh && l.writer.IsWide()
	return &record{slices.Clone(l.seen), l.watermark, l.writer.Counts(), reach{l.origin, isWide, l.counted}}, taken
}

func (l *Ledger) putBack(earlier additions) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unsaved.files = addAll(l.unsaved.files, earlier.files)
	if earlier.edits != nil {
		l.unsaved.edits = addAll(l.unsaved.edits, earlier.edits)
		l.unsaved.firstEdit = earlier.firstEdit
	}
}

// adopt takes in the file's record, with what was learnt while it was being written.
func (l *Ledger) adopt(r *record) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unsaved.addTo(r)
	for symbol, seen := range r.seen {
		l.raise(symbol, seen)
		l.writer.Raise(symbol, r.total[symbol])
	}
	l.watermark = max(l.watermark, r.watermark)
	l.adoptReach(r.reach)
}

func (l *Ledger) adoptReach(r reach) {
	l.origin = max(l.origin, r.origin)
	l.noteCounted(0, r.counted)
	if r.wide {
		l.writer.Widen()
	}
}

// Wear says how much of its scheme's capacity the document has used.
func (l *Ledger) Wear() cipher.Wear {
	l.mu.Lock()
	counts := l.writer.Counts()
	l.mu.Unlock()
	return cipher.MeasureWear(l.params, counts)
}
