package google

import (
	"errors"
	"strconv"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// maxLengthDigits allows frames of up to 100 million units, past any message limit.
const maxLengthDigits = 8

var errFraming = errors.New("the stream is not in frames")

// splitFrames cuts the whole frames off the start of a stream. Each is a length
// in UTF-16 units, a separator and a payload. It reports how many units they
// take, and how many the next one needs at least.
func splitFrames(stream, separator string) (payloads []string, consumed, need int, err error) {
	for {
		header, rest, whole := strings.Cut(stream, separator)
		if len(header) > maxLengthDigits || strings.Trim(header, "0123456789") != "" || whole && header == "" {
			return nil, 0, 0, errFraming
		}
		if !whole {
			return payloads, consumed, len(header) + 1, nil
		}
		length, _ := strconv.Atoi(header)
		payload, rest, whole := rawjson.CutUnits(rest, length)
		if !whole && rest != "" {
			return nil, 0, 0, errFraming
		}
		if !whole {
			return payloads, consumed, len(header) + 1 + length, nil
		}
		payloads, consumed, stream = append(payloads, payload), consumed+len(header)+1+length, rest
	}
}

// receiveFrames decodes what has arrived of the bind channel or of rows. The page keeps
// the unconsumed end, so nothing is read twice and nothing is held here.
func (s *session) receiveFrames(t editor.Traffic, r route) (editor.Result, error) {
	separator, prefix := "\n", ""
	if r.Purpose == StreamingRows {
		const opening = scriptGuard + "\n"
		if separator = "&"; strings.HasPrefix(t.Body, opening) {
			prefix = opening
		} else if strings.HasPrefix(opening, t.Body) {
			return editor.Result{Rewritten: true, Need: len(opening)}, nil
		}
	}
	payloads, consumed, need, err := splitFrames(t.Body[len(prefix):], separator)
	if err != nil {
		return editor.Result{}, editor.Block("stream:" + editor.Unnamed)
	}
	messages := make([]*rawjson.Value, len(payloads))
	all := rawjson.NewArray()
	for i, payload := range payloads {
		if messages[i], err = rawjson.Parse(payload); errors.Is(err, rawjson.ErrLimit) {
			return editor.Result{}, err
		}
		if messages[i] != nil {
			all.Items = append(all.Items, messages[i])
		}
	}
	s.Given.AddStrings(all, s.app.TextMember)
	var result editor.Result
	if err := s.receive(r, all, &result); err != nil {
		return result, err
	}

	var frames strings.Builder
	frames.WriteString(prefix)
	for i, payload := range payloads {
		if messages[i] != nil {
			payload = messages[i].String()
		}
		frames.WriteString(strconv.Itoa(rawjson.CountUnits(payload)) + separator + payload)
	}
	result.Rewritten, result.Body, result.Consumed, result.Need = true, frames.String(), len(prefix)+consumed, need
	return result, nil
}
