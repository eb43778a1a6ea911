package state

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"

	"go.etcd.io/bbolt"
)

// One bucket holds everything, under a prefix and the document's name.
const (
	bucketName   = "documents"
	countsPrefix = "counts/"
	reachPrefix  = "reach/"
	marksPrefix  = "marks/"
)

// valueVersion opens every value. Later versions must keep the checksum as it
// is, so that this one can tell their values from damage.
const valueVersion = 1

var errNewer = errors.New("it was written by a newer Inkveil: upgrade this one")

// A table is the bucket, within one transaction. It guards each value with a
// checksum, because bbolt hands back a changed byte as data.
type table struct {
	bucket  *bbolt.Bucket
	changed bool
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, value)
}

func intact(key, value []byte) bool {
	end := len(value) - crc32.Size
	return end > 0 && checksum(key, value[:end]) == binary.BigEndian.Uint32(value[end:])
}

// get returns nil if there is no such key. The bytes last as long as the transaction.
func (t *table) get(key string) ([]byte, error) {
	value := t.bucket.Get([]byte(key))
	switch {
	case value == nil:
		return nil, nil
	case !intact([]byte(key), value):
		return nil, errDamaged
	case value[0] != valueVersion:
		return nil, errNewer
	}
	return value[1 : len(value)-crc32.Size], nil
}

func (t *table) put(key string, body []byte) error {
	value := append([]byte{valueVersion}, body...)
	value = binary.BigEndian.AppendUint32(value, checksum([]byte(key), value))
	if bytes.Equal(value, t.bucket.Get([]byte(key))) {
		return nil
	}
	t.changed = true
	return t.bucket.Put([]byte(key), value)
}

func (t *table) remove(key string) error {
	if t.bucket.Get([]byte(key)) == nil {
		return nil
	}
	t.changed = true
	return t.bucket.Delete([]byte(key))
}

func (t *table) counts(doc string) (*record, error) {
	body, err := t.get(countsPrefix + doc)
	if err != nil {
		return nil, err
	}
	if body == nil {
		return newRecord(), nil
	}
	return decodeRecord(body)
}

func (t *table) record(doc string) (*record, error) {
	r, err := t.counts(doc)
	if err != nil {
		return nil, err
	}
	body, err := t.get(reachPrefix + doc)
	if err == nil {
		r.reach, err = decodeReach(body, r.total)
	}
	return r, err
}

func (t *table) putRecord(doc string, r *record) (err error) {
	if r.hasCounts() {
		err = t.put(countsPrefix+doc, r.encode())
	}
	if err == nil && r.reach != noReach {
		err = t.put(reachPrefix+doc, r.reach.encode(r.total))
	}
	return err
}

func (t *table) marks(doc string) ([]string, error) {
	body, err := t.get(marksPrefix + doc)
	if err != nil {
		return nil, err
	}
	return decodeMarks(body)
}

// readable returns a copy of every entry that is not damaged.
func (t *table) readable() (map[string][]byte, error) {
	entries := make(map[string][]byte)
	err := t.bucket.ForEach(func(key, value []byte) error {
		err := errDamaged
		if doc, ok := bytes.CutPrefix(key, []byte(countsPrefix)); ok {
			_, err = t.counts(string(doc))
		} else if bytes.HasPrefix(key, []byte(reachPrefix)) {
			var body []byte
			if body, err = t.get(string(key)); err == nil {
				_, err = decodeReach(body, nil)
			}
		} else if doc, ok := bytes.CutPrefix(key, []byte(marksPrefix)); ok {
			_, err = t.marks(string(doc))
		} else if intact(key, value) {
			err = errNewer
		}
		if intact(key, value) && !errors.Is(err, errDamaged) {
			entries[string(key)] = bytes.Clone(value)
		}
		return nil
	})
	return entries, err
}
