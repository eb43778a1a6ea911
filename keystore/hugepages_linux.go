package keystore

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// hugeSize is the most that preferHugePages has been asked for. memoryHardTurn guards it.
var hugeSize int

// preferHugePages halves the time of Argon2id, which otherwise spends as long on page faults
// as on hashing. The library allocates its own memory, so this marks a stretch of the heap and
// frees it untouched, for the next large allocation to take. If another does, only time is lost.
func preferHugePages(size int) {
	if size <= hugeSize {
		return
	}
	hugeSize = size
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) // A kernel may have no huge pages.
	runtime.GC()
}
