package standin

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
)

const (
	// maxBodyBytes holds the largest document with every unit escaped twice.
	maxBodyBytes = 64 << 20
	// maxEncodings is how many layers of encoding Search looks through.
	maxEncodings = 5
)

// A Request is one request as the server received it.
type Request struct {
	Method string
	Host   string
	URL    string // the path and the query
	Header http.Header
	Body   []byte
	Frames [][]byte // the messages that followed, if it opened a WebSocket
}

// Path returns the URL without its query.
func (r Request) Path() string {
	path, _, _ := strings.Cut(r.URL, "?")
	return path
}

// String names the request, for a test's messages.
func (r Request) String() string { return r.Method + " " + r.Host + r.Path() }

type record struct {
	mu       sync.Mutex
	request  Request
	readings []string // the request under each decoding, made by the first search
}

// record reads and stores a request, and leaves its body ready to be read again.
func (s *Server) record(w http.ResponseWriter, r *http.Request) (*record, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	r.Body = io.NopCloser(bytes.NewReader(body))
	entry := &record{request: Request{Method: r.Method, Host: r.Host, URL: r.RequestURI, Header: r.Header.Clone(), Body: body}}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.records = append(s.records, entry)
	return entry, err
}

func (r *record) addFrame(frame []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.request.Frames, r.readings = append(slices.Clip(r.request.Frames), frame), nil
}

// Requests returns every request so far, oldest first. Do not change their contents.
func (s *Server) Requests() []Request {
	return s.requestsWhere(func(*record) bool { return true })
}

// Search returns the requests that hold a word anywhere, in any letter case,
// also under layers of URL, JSON and multipart encoding.
func (s *Server) Search(word string) []Request {
	word = fold(word)
	return s.requestsWhere(func(r *record) bool {
		if r.readings == nil {
			r.readings = readings(r.request)
		}
		return slices.ContainsFunc(r.readings, func(text string) bool { return strings.Contains(text, word) })
	})
}

func (s *Server) requestsWhere(wanted func(*record) bool) []Request {
	s.mu.Lock()
	records := slices.Clip(s.records)
	s.mu.Unlock()
	var found []Request
	for _, r := range records {
		r.mu.Lock()
		if wanted(r) {
			found = append(found, r.request)
		}
		r.mu.Unlock()
	}
	return found
}

// Forms spell a space "+", and multipart spells a newline "\r\n". Multipart
// changes nothing else, so its parts need no decoder of their own.
var formSpellings = strings.NewReplacer("+", " ", "\r", "")

func fold(s string) string { return formSpellings.Replace(strings.ToLower(s)) }

// readings undoes URL and JSON escapes in every order. The decoders skip what
// they cannot read, so that one bad escape hides nothing.
func readings(r Request) []string {
	var whole strings.Builder
	fmt.Fprintf(&whole, "%s\x00%s\x00%s\x00%v\x00%s", r.Method, r.Host, r.URL, r.Header, r.Body)
	for _, frame := range r.Frames {
		fmt.Fprintf(&whole, "\x00%s", frame)
	}
	all := []string{whole.String()}
	for layer, from := 0, 0; layer < maxEncodings; layer++ {
		newest := all[from:]
		from = len(all)
		for _, text := range newest {
			for _, decoded := range []string{unescapeURL(text), unescapeJSON(text)} {
				if !slices.Contains(all, decoded) {
					all = append(all, decoded)
				}
			}
		}
	}
	for i, text := range all {
		all[i] = fold(text)
	}
	return all
}

func unescapeURL(s string) string {
	return unescape(s, "%", func(rest string) (string, int) {
		if b, ok := hexPrefix(rest, 2); ok {
			return string([]byte{byte(b)}), 2
		}
		return "%", 0
	})
}

func unescapeJSON(s string) string {
	return unescape(s, `\`, func(rest string) (string, int) {
		if first, ok := unitEscape(rest); ok {
			if second, ok := unitEscape(strings.TrimPrefix(rest[5:], `\`)); ok && utf16.IsSurrogate(first) && rest[5] == '\\' {
				return string(utf16.Decode([]uint16{uint16(first), uint16(second)})), 11
			}
			return string(first), 5
		}
		if rest != "" {
			if i := strings.IndexByte(`"\/bfnrt`, rest[0]); i >= 0 {
				return "\"\\/\b\f\n\r\t"[i : i+1], 1
			}
		}
		return `\`, 0
	})
}

// unescape replaces each marker, and as many bytes after it as decode says it read.
func unescape(s, marker string, decode func(rest string) (string, int)) string {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(s, marker)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		decoded, size := decode(rest)
		out.WriteString(decoded)
		s = rest[size:]
	}
}

func unitEscape(s string) (rune, bool) {
	digits, isEscape := strings.CutPrefix(s, "u")
	unit, ok := hexPrefix(digits, 4)
	return unit, isEscape && ok
}

func hexPrefix(s string, digits int) (rune, bool) {
	if len(s) < digits {
		return 0, false
	}
	n, err := strconv.ParseUint(s[:digits], 16, 16)
	return rune(n), err == nil
}
