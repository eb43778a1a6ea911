package host

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/keystore"
	"inkveil/state"
)

const (
	// flushEvery keeps the disk off a keystroke's path. Counts that a crash
	// loses are learned again from the document's history.
	flushEvery = 2 * time.Second
	// maxMarkBytes is well above the longest name of a route.
	maxMarkBytes = 256
	// tidyAfter is how much garbage is worth a collection of its own.
	tidyAfter = 16 << 20
)

// A document is what the pages that have one document open share.
type document struct {
	name        editor.Document
	key         *cipher.Key
	fingerprint string
	passphrase  bool
	ledger      *state.Ledger
	// marks holds what the user has allowed, confirmed or been warned of.
	marks sync.Map
	// busy means that there was traffic since the last flush.
	busy atomic.Bool
	// wear is set once, for the next reply to carry.
	wear atomic.Pointer[editor.Notice]
	// fill is nil unless the provider limits the document's size.
	fill atomic.Pointer[editor.Fill]

	pages  int
	closed chan struct{}
	// flushed is closed after the last write of its counts.
	flushed chan struct{}
}

func (d *document) marked(mark string) bool {
	_, ok := d.marks.Load(mark)
	return ok
}

// stretched is a key after Argon2id.
type stretched struct {
	master      [32]byte
	fingerprint string
}

type documentKey struct {
	name     editor.Document
	identity [32]byte
}

// openDocuments shares documents between pages and lets go of them after the last.
type openDocuments struct {
	keys  *keystore.Store
	state *state.Store
	// users counts the documents that have yet to write their counts.
	users sync.WaitGroup
	// tidied is how many bytes had been allocated at the last tidy.
	tidied atomic.Uint64
	// everRead holds the name of each document whose key this host has read.
	everRead sync.Map

	mu   sync.Mutex
	open map[documentKey]*document
	// stretch outlives the documents, so that Argon2id runs once for each key.
	stretch map[[32]byte]func() stretched
}

func newOpenDocuments(keys *keystore.Store, counts *state.Store) *openDocuments {
	return &openDocuments{
		keys: keys, state: counts,
		open: map[documentKey]*document{}, stretch: map[[32]byte]func() stretched{},
	}
}

func (o *openDocuments) stretched(record *keystore.Record) stretched {
	o.everRead.Store(record.Document, true)
	identity := record.Identity()
	o.mu.Lock()
	if o.stretch[identity] == nil {
		o.stretch[identity] = sync.OnceValue(func() stretched { return stretched{record.Master(), record.Fingerprint()} })
	}
	stretch := o.stretch[identity]
	o.mu.Unlock()
	return stretch()
}

// prepare runs Argon2id ahead of acquire, if the key can be had without asking.
func (o *openDocuments) prepare(ctx context.Context, name editor.Document) {
	// Some keychains tell the user of each reading.
	if _, isRead := o.everRead.Load(name); isRead {
		return
	}
	if record, err := o.keys.Peek(ctx, name); err == nil {
		o.stretched(record)
	}
}

// acquire reads a document's key. The caller must release the result.
func (o *openDocuments) acquire(ctx context.Context, name editor.Document) (*document, error) {
	record, err := o.keys.Load(ctx, name)
	if err != nil {
		return nil, err
	}
	id := documentKey{name, record.Identity()}
	if d := o.share(id, nil); d != nil {
		return d, nil
	}

	secret := o.stretched(record)
	d := &document{name: name, fingerprint: secret.fingerprint, passphrase: record.Passphrase}
	d.closed, d.flushed = make(chan struct{}), make(chan struct{})
	if d.key, err = cipher.New(secret.master, record.Params); err != nil {
		return nil, err
	}
	// Without its counts or marks a document still opens, and is no less protected.
	d.ledger, _ = o.state.WaryLedger(name.String(), d.key)
	if record.Origin != record.Document {
		d.ledger.Widen() // The original's key is in use where this copy cannot see.
	}
	marks, _ := o.state.Marks(name.String())
	for _, mark := range marks {
		d.marks.Store(mark, true)
	}
	return o.share(id, d), nil
}

// share returns the document that is open under id, and otherwise opens fresh, if any.
func (o *openDocuments) share(id documentKey, fresh *document) *document {
	o.mu.Lock()
	defer o.mu.Unlock()
	d := o.open[id]
	if d == nil {
		if fresh == nil {
			return nil
		}
		d, o.open[id] = fresh, fresh
		o.users.Go(func() { o.maintain(d) })
	}
	d.pages++
	return d
}

func (o *openDocuments) release(d *document) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if d.pages--; d.pages > 0 {
		return
	}
	for id, open := range o.open {
		if open == d {
			delete(o.open, id)
		}
	}
	close(d.closed)
}

// maintain writes a document's counts in the background until it is closed.
func (o *openDocuments) maintain(d *document) {
	ticker := time.NewTicker(flushEvery)
	defer ticker.Stop()
	for {
		select {
		case <-d.closed:
			_ = d.ledger.Flush()
			close(d.flushed)
			time.AfterFunc(time.Second, debug.FreeOSMemory)
			return
		case <-ticker.C:
		}
		if !d.busy.Swap(false) {
			o.tidy()
			continue
		}
		if d.ledger.Flush() != nil {
			d.busy.Store(true)
		}
		if !d.marked(wornMark) {
			d.checkWear()
		}
	}
}

// tidy hands garbage back to the system during a pause. Left alone, Go would
// keep up to twice what is in use.
func (o *openDocuments) tidy() {
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	last := o.tidied.Load()
	metrics.Read(allocated)
	if now := allocated[0].Value.Uint64(); now-last > tidyAfter && o.tidied.CompareAndSwap(last, now) {
		debug.FreeOSMemory()
	}
}

func (d *document) checkWear() {
	if wear := d.ledger.Wear(); wear.Level == cipher.WearWorn {
		notice := wornNotice(wear)
		d.wear.Store(&notice)
	}
}

// setMark takes effect in open pages even if it cannot be stored.
func (o *openDocuments) setMark(name editor.Document, mark string, on bool) error {
	if mark == "" || len(mark) > maxMarkBytes {
		return fault(codeBadRequest, "a mark needs a short name")
	}
	o.mu.Lock()
	for _, d := range o.open {
		if d.name == name && on {
			d.marks.Store(mark, true)
		} else if d.name == name {
			d.marks.Delete(mark)
		}
	}
	o.mu.Unlock()
	return o.state.SetMark(name.String(), mark, on)
}
