package host

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// The browsers' own limits on a native message.
const (
	maxRequestBytes = 64 << 20
	maxReplyBytes   = 1 << 20
)

const lengthBytes = 4

var errFrameTooLarge = fmt.Errorf("a message is larger than the limit of %d MiB", maxRequestBytes>>20)

// readFrame reads a byte count in native order, and that many bytes. It returns
// io.EOF only if the input ends between frames.
func readFrame(r io.Reader) ([]byte, error) {
	var length [lengthBytes]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return nil, err
	}
	n := binary.NativeEndian.Uint32(length[:])
	if n > maxRequestBytes {
		return nil, errFrameTooLarge
	}
	frame := make([]byte, n)
	_, err := io.ReadFull(r, frame)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return frame, err
}

// newFrame returns a buffer to append a message to, with room for its length.
func newFrame(capacity int) []byte { return make([]byte, lengthBytes, lengthBytes+capacity) }

// writeFrame sends a buffer from newFrame in one write.
func writeFrame(w io.Writer, frame []byte) error {
	binary.NativeEndian.PutUint32(frame, uint32(len(frame)-lengthBytes))
	_, err := w.Write(frame)
	return err
}
