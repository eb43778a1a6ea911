package main

import (
	"errors"
	"slices"
	"time"

	"inkveil/cipher"
	"inkveil/e2e/browser"
	"inkveil/editor/rawjson"
)

const (
	// maxSealedCharacters is what Docs can hold at four units each.
	maxSealedCharacters = 250_000
	// pushDelay lets the call that waits for a frame reach the page before the frame does.
	pushDelay = 2 * time.Millisecond
	// blankDelay lets the browser and the host finish with the page that was left.
	blankDelay = 50 * time.Millisecond
)

// A contender is one way to open and edit a document.
type contender struct {
	entry
	url      string
	document *document
	tab      *browser.Tab
	key      *cipher.Key
	// program is the host that the browser starts.
	program string
	texts   map[int]text
	// middle is where edits are made, as the editor and as the server count.
	middle struct{ shown, stored int }
}

// A text is the same characters as the editor and as the server have them.
type text struct{ shown, stored string }

// A sample is one measurement, in milliseconds.
type sample struct {
	// Held is how long the text was kept from the network or from the editor.
	Held float64
	// Whole is a save until its reply is read, or a navigation until the editor has the text.
	Whole float64
	// Digest is that of the text that the editor was given.
	Digest uint32
	// peak is the host's memory in MB.
	peak float64
}

var errWrongText = errors.New("the editor was given the wrong text")

func (s sample) check(want string) error {
	if s.Digest != digest(want) {
		return errWrongText
	}
	return nil
}

// fit returns the size that stands in for a document of so many characters.
func (e entry) fit(characters int) int {
	if e.scheme == cipher.Sealed {
		return min(characters, maxSealedCharacters)
	}
	return characters
}

func encrypt(key *cipher.Key, plain string) string {
	return rawjson.FromUnits(key.NewWriter(nil).Encrypt(nil, rawjson.ToUnits(plain)))
}

func (c *contender) text(characters int) (t text, err error) {
	if t, ok := c.texts[characters]; ok {
		return t, nil
	}
	t.shown = prose(characters)
	switch t.stored = t.shown; {
	case c.head != "":
		if t.stored, err = c.encryptInPage(t.shown); err != nil {
			return t, err
		}
	case c.key != nil:
		t.stored = encrypt(c.key, t.shown)
	}
	if c.host == "echo" {
		t.shown = t.stored
	}
	c.texts[characters] = t
	return t, nil
}

// encryptInPage asks the paper's script, which alone knows its key.
func (c *contender) encryptInPage(plain string) (stored string, err error) {
	if len(c.texts) == 0 {
		c.document.reset("", 0)
		if err := c.tab.Navigate(c.url); err != nil {
			return "", err
		}
	}
	err = c.tab.Eval(&stored, "paperEncrypt($1)", plain)
	return stored, err
}

// A start says in what state a document is opened.
type start struct {
	cold bool
	// delay is how long the page takes to come to the document's text.
	delay time.Duration
}

func (c *contender) open(characters int, from start) (s sample, err error) {
	half, err := c.text(c.fit(characters) / 2)
	if err != nil {
		return s, err
	}
	c.middle.shown, c.middle.stored = rawjson.CountUnits(half.shown)+1, rawjson.CountUnits(half.stored)+1
	c.document.reset(half.stored+half.stored, from.delay)
	if err := c.tab.Navigate("about:blank"); err != nil {
		return s, err
	}
	time.Sleep(blankDelay)
	if from.cold {
		endProcessesOf(c.program)
	}
	// Tab.Navigate would poll the page while it is being timed.
	if err := c.tab.DevTools("Page.navigate", map[string]any{"url": c.url}, nil); err != nil {
		return s, err
	}
	const opened = `new Promise((resolve) => globalThis.editor ? resolve() : addEventListener("DOMContentLoaded", resolve)).then(() => editor.opened)`
	if err := c.tab.Eval(&s, opened); err != nil {
		return s, err
	}
	if from.cold {
		for _, id := range processesOf(c.program) {
			if s.peak, err = megabytes(id, residentPeak); err != nil {
				return s, err
			}
		}
	}
	return s, s.check(half.shown + half.shown)
}

// listen starts a new bind stream.
func (c *contender) listen() error { return c.tab.Eval(nil, "editor.listen()") }

// send types or pastes.
func (c *contender) send(characters int) (s sample, err error) {
	t, err := c.text(characters)
	if err == nil {
		err = c.tab.Eval(&s, "editor.save($1, $2)", c.middle.shown, t.shown)
	}
	if err != nil {
		return s, err
	}
	// The paper's first block is ASCII itself, so one character may stay as it was.
	saved := c.document.lastSaved()
	if rawjson.CountUnits(saved) != rawjson.CountUnits(t.stored) || characters > 1 && t.stored != t.shown && saved == t.shown {
		return s, errors.New("the server was not sent the scheme's ciphertext")
	}
	return s, s.check(t.shown)
}

// receive has someone else type or paste, some number of times at once.
func (c *contender) receive(characters, times int) (sample, error) {
	t, err := c.text(characters)
	if err != nil {
		return sample{}, err
	}
	s, err := c.push(slices.Repeat([]string{insertion(c.middle.stored, t.stored)}, times)...)
	if err != nil {
		return s, err
	}
	return s, s.check(t.shown)
}

// undo takes a paste out again, so that the document and its stream do not grow.
func (c *contender) undo(characters int) error {
	if err := c.listen(); err != nil {
		return err
	}
	_, err := c.push(deletion(c.middle.stored, rawjson.CountUnits(c.texts[characters].stored)))
	return err
}

func (c *contender) push(commands ...string) (s sample, err error) {
	frames, revision := c.document.revise(commands...)
	time.AfterFunc(pushDelay, func() { c.document.frames <- frames })
	err = c.tab.Eval(&s, "editor.receive($1)", revision)
	return s, err
}
