// Package lengths frames packets as LENGTH, a mark and the packet, as Engine.IO 3 does.
package lengths

import (
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
)

// A Framing counts UTF-16 units, unless InBytes is set.
type Framing struct {
	Mark    string
	InBytes bool
}

// Split returns the packets of a body, and reports whether it is so framed to its end.
func (f Framing) Split(body string) (packets []string, ok bool) {
	for body != "" {
		digits, rest, _ := strings.Cut(body, f.Mark)
		length, err := strconv.ParseUint(digits, 10, 31)
		packet, after, isWhole := f.cut(rest, int(length))
		if err != nil || !isWhole {
			return nil, false
		}
		packets, body = append(packets, packet), after
	}
	return packets, true
}

func (f Framing) cut(text string, length int) (head, tail string, ok bool) {
	if !f.InBytes {
		return rawjson.CutUnits(text, length)
	}
	end := min(length, len(text))
	return text[:end], text[end:], end == length
}

// Join reverses Split.
func (f Framing) Join(packets ...string) string {
	var body strings.Builder
	for _, packet := range packets {
		length := len(packet)
		if !f.InBytes {
			length = rawjson.CountUnits(packet)
		}
		body.WriteString(strconv.Itoa(length) + f.Mark)
		body.WriteString(packet)
	}
	return body.String()
}
