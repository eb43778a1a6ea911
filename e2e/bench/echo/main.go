// Echo is the floor's host: it writes each native message back as it came.
package main

import (
	"bufio"
	"encoding/binary"
	"io"
	"os"
	"slices"
)

func main() {
	in := bufio.NewReaderSize(os.Stdin, 64<<10)
	var frame []byte
	for {
		length, err := in.Peek(4)
		if err != nil {
			return
		}
		size := 4 + int(binary.NativeEndian.Uint32(length))
		frame = slices.Grow(frame[:0], size)[:size]
		if _, err := io.ReadFull(in, frame); err != nil {
			return
		}
		if _, err := os.Stdout.Write(frame); err != nil {
			return
		}
	}
}
