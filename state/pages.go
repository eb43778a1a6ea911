package state

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/fnv"
	"io"
	"io/fs"
	"os"

	"go.etcd.io/bbolt"
)

// bbolt trusts its pages. One changed byte can send it round a cycle until the
// stack overflows, or make it allocate until memory runs out, and Go recovers
// from neither. So the links between pages are checked before bbolt follows
// them. These are the parts of its file format, version 2, that this takes.
const (
	pageSize    = 4096 // fixed, so that a file can move between machines
	headerSize  = 16   // page number (8), kind (2), entries (2), further pages (4)
	elementSize = 16

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	bucketEntry  = 0x01

	// Offsets in each of the two meta pages, which come first in the file.
	metaRoot, metaFreelist, metaPages, metaTransaction, metaChecksum = 32, 48, 56, 64, 72

	longFreelist = 0xFFFF // as the number of entries: the real one comes first
	maxDepth     = 32     // of the tree; a real one has three or four levels
)

var native = binary.NativeEndian

// checkPages returns errDamaged unless every page that bbolt can reach lies
// inside the file, is reached once, and keeps its entries in order and within
// itself. With keys out of order, bbolt would write values that it cannot find.
func checkPages(path string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	c := pageCheck{file: file}
	if !c.sound(info.Size()) && c.err == nil {
		return errDamaged
	}
	return c.err
}

type pageCheck struct {
	file    io.ReaderAt
	claimed []bool // by page
	err     error  // the disk's failure to read, which says nothing of the file
}

// read gives zeros for what it cannot read, and no check accepts a zeroed page.
func (c *pageCheck) read(at, length uint64) []byte {
	b := make([]byte, length)
	if _, err := c.file.ReadAt(b, int64(at)); err != nil && !errors.Is(err, io.EOF) {
		c.err = err
	}
	return b
}

func (c *pageCheck) sound(size int64) bool {
	// bbolt uses the later of the meta pages whose checksums hold.
	var meta []byte
	for page := range uint64(2) {
		m := c.read(page*pageSize, metaChecksum+8)
		sum := fnv.New64a()
		sum.Write(m[headerSize:metaChecksum])
		if sum.Sum64() == native.Uint64(m[metaChecksum:]) &&
			(meta == nil || native.Uint64(m[metaTransaction:]) > native.Uint64(meta[metaTransaction:])) {
			meta = m
		}
	}
	if meta == nil || native.Uint64(meta[metaPages:]) > uint64(size)/pageSize {
		return false
	}
	c.claimed = make([]bool, native.Uint64(meta[metaPages:]))
	return c.claim(0) && c.claim(1) &&
		c.freelist(native.Uint64(meta[metaFreelist:])) && c.tree(native.Uint64(meta[metaRoot:]), 0, keyRange{})
}

func (c *pageCheck) claim(page uint64) bool {
	if page >= uint64(len(c.claimed)) || c.claimed[page] {
		return false
	}
	c.claimed[page] = true
	return true
}

// span claims a page with those that it runs on into, and returns their extent.
func (c *pageCheck) span(page uint64) (at, size uint64, ok bool) {
	if !c.claim(page) {
		return 0, 0, false
	}
	header := c.read(page*pageSize, headerSize)
	further := uint64(native.Uint32(header[12:]))
	for i := range further {
		if !c.claim(page + 1 + i) {
			return 0, 0, false
		}
	}
	return page * pageSize, (1 + further) * pageSize, native.Uint64(header) == page
}

func (c *pageCheck) freelist(page uint64) bool {
	at, size, ok := c.span(page)
	if !ok {
		return false
	}
	b := c.read(at, size)
	kind, count, list := native.Uint16(b[8:]), uint64(native.Uint16(b[10:])), b[headerSize:]
	if count == longFreelist {
		count, list = native.Uint64(list), list[8:]
	}
	if kind != freelistPage || count > uint64(len(list))/8 {
		return false
	}
	for i := range count {
		if !c.claim(native.Uint64(list[8*i:])) {
			return false
		}
	}
	return true
}

// A keyRange is what a branch says of the keys in one of its children. Either end
// is nil if it is open.
type keyRange struct{ first, limit []byte }

func (c *pageCheck) tree(page uint64, depth int, keys keyRange) bool {
	at, size, ok := c.span(page)
	return ok && c.node(at, size, depth, keys)
}

// node checks a branch or a leaf, and all that is below it.
func (c *pageCheck) node(at, size uint64, depth int, keys keyRange) bool {
	header := c.read(at, headerSize)
	kind, count := native.Uint16(header[8:]), uint64(native.Uint16(header[10:]))
	if depth > maxDepth || headerSize+count*elementSize > size || kind != leafPage && (kind != branchPage || count == 0) {
		return false
	}
	elements := c.read(at+headerSize, count*elementSize)
	// From the last entry back, so that each key is the limit of the one before.
	limit := keys.limit
	for i := count; i > 0; i-- {
		e := readElement(elements[(i-1)*elementSize:], kind)
		keyAt := headerSize + (i-1)*elementSize + e.offset
		if e.keySize == 0 || e.keySize > bbolt.MaxKeySize || keyAt+e.keySize+e.valueSize > size {
			return false
		}
		key := c.read(at+keyAt, e.keySize)
		switch {
		case limit != nil && bytes.Compare(key, limit) >= 0,
			kind == branchPage && !c.tree(e.child, depth+1, keyRange{key, limit}),
			e.isBucket && !c.bucket(at+keyAt+e.keySize, e.valueSize, depth+1):
			return false
		}
		limit = key
	}
	return keys.first == nil || bytes.Equal(keys.first, limit)
}

// An element describes one entry. Its key is offset bytes on from the element,
// and its value follows the key.
type element struct {
	offset, keySize, valueSize uint64
	child                      uint64 // in a branch
	isBucket                   bool   // in a leaf
}

func readElement(b []byte, kind uint16) element {
	word := func(n int) uint64 { return uint64(native.Uint32(b[4*n:])) }
	if kind == branchPage {
		return element{offset: word(0), keySize: word(1), child: native.Uint64(b[8:])}
	}
	return element{isBucket: word(0)&bucketEntry != 0, offset: word(1), keySize: word(2), valueSize: word(3)}
}

// bucket checks a value that names a bucket's root page, or holds a small
// bucket's only leaf.
func (c *pageCheck) bucket(at, size uint64, depth int) bool {
	const bucketHeaderSize = 16
	if size < bucketHeaderSize {
		return false
	}
	if root := native.Uint64(c.read(at, 8)); root != 0 {
		return c.tree(root, depth, keyRange{})
	}
	return c.node(at+bucketHeaderSize, size-bucketHeaderSize, depth, keyRange{})
}
