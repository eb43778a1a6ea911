// Package state remembers, for each document, which ciphertext symbols have been
// used and a few flags. It holds no plaintext and no secret, and losing it loses
// no text: fresh then writes wide cells, which need no counts.
//
// [Open] a Store, then take a [Ledger] to encrypt with. Several hosts and the
// command line may share one folder.
//
// # The file
//
// state.db is a bbolt file with 4,096-byte pages, which every later release must
// read. The bucket "documents" has up to three entries for each document's name.
//
//	value        01 || body || CRC-32C(key || 01 || body), the checksum big-endian
//	counts/NAME  the watermark; then for each symbol in use, in order: how many
//	             symbols were skipped before it, seen, total
//	reach/NAME   a byte for the key's origin (0 unknown, 1 joined, 2 made here at
//	             random); a byte that is 1 if the document is wide; the revision
//	             up to which none was missed; how many symbols are in use
//	marks/NAME   for each flag that is on, in byte order: its length, its bytes
//
// Numbers in a body are varints as in Protocol Buffers. The watermark and both
// numbers of reach are signed (zigzag), and a revision is -1 before there is any.
// The first release ignores reach. For example:
//
//	counts/gdocs:example  01 0e 00 02 02 c701 01 01 6037ed4a  revision 7; symbol 0 twice, 200 once
//	reach/gdocs:example   01 02 00 0e 04 d4863c44             made here, narrow, counted to 7, two symbols
//	marks/gdocs:example   01 04 776f726e 7a64ab0e             the flag "worn"
//
// A value with a valid checksum and another first byte is from a later version,
// and is never overwritten. A damaged file is renamed to state.db.damaged, and the
// values that still check are carried over. bbolt does not wipe freed pages, so a
// removed document's name may stay in the file.
//
// # Counting each use once
//
// Seen counts ciphertext that is known to have left, and the watermark is the
// highest revision that it has taken in. Total, which picks use, also covers this
// machine's own picks. A flush merges memory and file in both directions, by the
// larger count. So counts can fall short, but no revision counts twice.
package state
