package har

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// MaxSize is the largest file that Read takes, in bytes.
	MaxSize = 256 << 20
	// MaxEvents bounds the memory that a file of tiny entries can claim.
	MaxEvents = 500_000

	howToSave = "save one from the Network panel of the browser's developer tools"
)

var (
	// ErrTooLarge reports a file past MaxSize or MaxEvents.
	ErrTooLarge = fmt.Errorf("a recording may have %d MiB and %d messages: clear the Network panel, reload, and record a shorter one", MaxSize>>20, MaxEvents)
	// ErrFormat is wrapped by the errors about a file that is no recording, or a damaged one.
	ErrFormat = errors.New("this is not a whole HAR file")
)

// Read reads a HAR file, in UTF-8 or in UTF-16 with a byte-order mark. If progress is set, it is told how many bytes have been read.
func Read(r io.Reader, progress func(bytes int64)) (*Recording, error) {
	if file, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := file.Stat(); err == nil && info.Size() > MaxSize {
			return nil, ErrTooLarge
		}
	}
	source := bufio.NewReaderSize(transform.NewReader(&meter{Reader: r, progress: progress}, unicode.BOMOverride(encoding.UTF8Validator)), 1<<16)
	switch head, err := source.Peek(4); {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("\x1f")):
		return nil, fmt.Errorf("%w: it is compressed; unpack it first", ErrFormat)
	case bytes.IndexByte(head, 0) >= 0, errors.Is(err, encoding.ErrInvalidUTF8):
		return nil, errEncoding
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(head) == 0:
		return nil, fmt.Errorf("%w: it is empty; %s", ErrFormat, howToSave)
	}
	f := file{decoder: json.NewDecoder(source)}
	if err := f.members(f.root); err != nil {
		return nil, f.explain(err)
	}
	if !f.hasEntries {
		return nil, fmt.Errorf("%w: it has no list of requests; %s", ErrFormat, howToSave)
	}
	if _, err := f.decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, f.explain(errors.Join(errTrailing, err))
	}
	return f.recording()
}

type meter struct {
	io.Reader
	progress func(int64)
	count    int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	if m.count += int64(n); m.count > MaxSize {
		return 0, ErrTooLarge
	}
	if m.progress != nil {
		m.progress(m.count)
	}
	return n, err
}

// A file is read an entry at a time, since most of it is of no use here.
type file struct {
	decoder    *json.Decoder
	creator    creator
	pages      []page
	entries    []*entry
	hasEntries bool
	events     int
}

var (
	errEncoding = fmt.Errorf("%w: it is not in UTF-8; use the file as the browser saved it", ErrFormat)
	errShape    = errors.New("unexpected JSON")
	errTrailing = errors.New("more follows the JSON")
)

func (f *file) expect(delimiter json.Delim) error {
	token, err := f.decoder.Token()
	if err == nil && token != delimiter {
		return errShape
	}
	return err
}

// members has read take the value of each member of an object.
func (f *file) members(read func(name json.Token) error) error {
	if err := f.expect('{'); err != nil {
		return err
	}
	for f.decoder.More() {
		name, err := f.decoder.Token()
		if err == nil {
			err = read(name)
		}
		if err != nil {
			return err
		}
	}
	return f.expect('}')
}

func (f *file) root(name json.Token) error {
	if name == "log" {
		return f.members(f.log)
	}
	return f.decoder.Decode(new(json.RawMessage))
}

func (f *file) log(name json.Token) error {
	switch name {
	case "creator":
		return f.decoder.Decode(&f.creator)
	case "pages":
		return f.decoder.Decode(&f.pages)
	case "entries":
		return f.readEntries()
	}
	return f.decoder.Decode(new(json.RawMessage))
}

func (f *file) readEntries() error {
	if err := f.expect('['); err != nil {
		return err
	}
	for f.hasEntries = true; f.decoder.More(); {
		e := new(entry)
		if err := f.decoder.Decode(e); err != nil {
			return err
		}
		if f.events += 2 + len(e.Frames); f.events > MaxEvents {
			return ErrTooLarge
		}
		f.entries = append(f.entries, e)
	}
	return f.expect(']')
}

// explain replaces the errors of encoding/json, which quote the file.
func (f *file) explain(err error) error {
	_, isSyntax := errors.AsType[*json.SyntaxError](err)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	_, isUnreadable := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, ErrTooLarge):
		return ErrTooLarge
	case errors.Is(err, encoding.ErrInvalidUTF8):
		return errEncoding
	case isUnreadable:
		return err
	case errors.Is(err, errTrailing):
		return fmt.Errorf("%w: something follows its end; give one recording at a time", ErrFormat)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w: it is cut short; save it again, and let the browser finish", ErrFormat)
	case isMistyped && f.hasEntries:
		return fmt.Errorf("%w: %q of request %d has the wrong type; %s", ErrFormat, mistyped.Field, len(f.entries)+1, howToSave)
	case isSyntax && f.hasEntries:
		return fmt.Errorf("%w: its JSON breaks at request %d; save it again", ErrFormat, len(f.entries)+1)
	}
	return fmt.Errorf("%w: %s", ErrFormat, howToSave)
}
