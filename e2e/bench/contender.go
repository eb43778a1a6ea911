package main

import (
	"fmt"
	"time"

	"inkveil/cipher"
	"inkveil/e2e/browser"
	"inkveil/editor/rawjson"
)

const (
	// pushDelay lets the call that waits for a frame reach the page before the frame does.
	pushDelay = 2 * time.Millisecond
	// blankDelay lets the browser and the host finish with the page that was left.
	blankDelay = 150 * time.Millisecond
)

// A contender is one way to open and edit a document.
type contender struct {
	name string
	// isFloor means that the host only echoes, so that the editor shows what is stored.
	isFloor bool
	// writer is nil if the text is stored in clear.
	writer *cipher.Writer
	invite string

	url      string
	document *document
	tab      *browser.Tab
	meter    *meter
	isOpen   bool
	// program is the host that the browser starts.
	program string
	texts   map[int]text
	// untyped is what the next keystrokes type.
	untyped string
	// middle is where edits are made, as the editor and as the server count.
	middle struct{ shown, stored int }
}

// A sample is one measurement, in milliseconds.
type sample struct {
	// Held is how long the text was kept from the network or from the editor.
	Held float64
	// Whole is a navigation until the editor has the text.
	Whole float64
	// Digest is that of the text that the editor was given.
	Digest uint32
}

func (c *contender) check(s sample, want string) error {
	if s.Digest != digest(want) {
		return fmt.Errorf("%s: the editor was given the wrong text", c.name)
	}
	return nil
}

func (c *contender) text(plain string) text {
	t := text{plain, plain}
	if c.writer != nil {
		t.stored = rawjson.FromUnits(c.writer.Encrypt(nil, rawjson.ToUnits(plain)))
	}
	if c.isFloor {
		t.shown = t.stored
	}
	return t
}

func (c *contender) prose(characters int) text {
	if _, ok := c.texts[characters]; !ok {
		c.texts[characters] = c.text(prose(characters))
	}
	return c.texts[characters]
}

// keystroke types common letters. One letter over and over, or a rare one, would soon run out of narrow symbols.
func (c *contender) keystroke() text {
	if c.untyped == "" {
		c.untyped = "these letters are the ones that most words are made of "
	}
	next := c.untyped[:1]
	c.untyped = c.untyped[1:]
	return c.text(next)
}

func (c *contender) leave() error {
	if !c.isOpen {
		return nil
	}
	c.isOpen = false
	defer time.Sleep(blankDelay)
	return c.tab.Navigate("about:blank")
}

func (c *contender) open(document snapshot, from start) (s sample, err error) {
	c.document.reset(document.chunk, from.delay)
	if err := c.leave(); err != nil {
		return s, err
	}
	if from.isCold {
		endProcessesOf(c.program)
	}
	c.isOpen = true
	defer c.meter.start()()
	// Tab.Navigate would poll the page while it is being timed.
	if err := c.tab.DevTools("Page.navigate", map[string]any{"url": c.url}, nil); err != nil {
		return s, err
	}
	const opened = `new Promise((resolve) => globalThis.editor ? resolve() : addEventListener("DOMContentLoaded", resolve)).then(() => editor.opened)`
	if err := c.tab.Eval(&s, opened); err != nil {
		return s, err
	}
	return s, c.check(s, document.shown)
}

// edit has someone else fill a new document, and leaves a bind stream open. Text
// that came with the page would have no history, which turns the host to wide cells.
func (c *contender) edit(characters int) error {
	if _, err := c.open(newSnapshot(""), warm); err != nil {
		return err
	}
	if err := c.listen(); err != nil {
		return err
	}
	half := c.prose(characters / 2)
	c.middle.shown, c.middle.stored = rawjson.CountUnits(half.shown)+1, rawjson.CountUnits(half.stored)+1
	if _, err := c.push(insertion(1, half.stored+c.text(prose(characters/2)).stored)); err != nil {
		return err
	}
	return c.listen()
}

// listen starts a new bind stream.
func (c *contender) listen() error { return c.tab.Eval(nil, "editor.listen()") }

// send types or pastes, and returns the time held.
func (c *contender) send(t text) (float64, error) {
	defer c.meter.start()()
	var s sample
	if err := c.tab.Eval(&s, "editor.save($1, $2)", c.middle.shown, t.shown); err != nil {
		return 0, err
	}
	saved := c.document.lastSaved()
	if rawjson.CountUnits(saved) != rawjson.CountUnits(t.stored) || t.stored != t.shown && saved == t.shown {
		return 0, fmt.Errorf("%s: the server was not sent that kind of cell, but %.8q", c.name, saved)
	}
	return s.Held, c.check(s, t.shown)
}

// receive has someone else type or paste, and returns the time held.
func (c *contender) receive(t text) (float64, error) {
	defer c.meter.start()()
	s, err := c.push(insertion(c.middle.stored, t.stored))
	if err != nil {
		return 0, err
	}
	return s.Held, c.check(s, t.shown)
}

// undo takes a paste out again, so that the document and its stream do not grow.
func (c *contender) undo(pasted text) error {
	if err := c.listen(); err != nil {
		return err
	}
	_, err := c.push(deletion(c.middle.stored, rawjson.CountUnits(pasted.stored)))
	return err
}

func (c *contender) push(command string) (s sample, err error) {
	frame, revision := c.document.revise(command)
	time.AfterFunc(pushDelay, func() { c.document.frames <- frame })
	err = c.tab.Eval(&s, "editor.receive($1)", revision)
	return s, err
}
