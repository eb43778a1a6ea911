package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"golang.org/x/term"

	"inkveil/keystore"
)

// A terminal talks to the person at the keyboard, whatever stdin and stdout carry.
type terminal struct {
	in *os.File
	// editor outlives each prompt, because it may have read ahead.
	editor *term.Terminal
}

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// attended reports whether there is someone to ask. A job whose input and
// messages are both redirected must fail rather than wait for an answer.
func (a *app) attended() bool {
	if a.tty == nil && (isTerminal(a.stdin) || isTerminal(a.stderr)) {
		a.tty = a.openTerminal()
	}
	return a.tty != nil
}

func (a *app) openTerminal() *terminal {
	inName, outName := "/dev/tty", "/dev/tty"
	if runtime.GOOS == "windows" {
		inName, outName = "CONIN$", "CONOUT$"
	}
	in, inErr := os.OpenFile(inName, os.O_RDWR, 0)
	out, outErr := os.OpenFile(outName, os.O_WRONLY, 0)
	switch {
	case inErr == nil && outErr == nil:
		return newTerminal(in, out)
	case isTerminal(a.stdin): // a terminal, but not the controlling one
		return newTerminal(a.stdin.(*os.File), a.stderr)
	}
	return nil
}

func newTerminal(in *os.File, out io.Writer) *terminal {
	return &terminal{in: in, editor: term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{in, out}, "")}
}

// raw runs read with echo off. Ctrl-C then arrives as a key rather than as a
// signal, so the terminal is always put back.
func (t *terminal) raw(read func() (string, error)) (string, error) {
	saved, err := term.MakeRaw(int(t.in.Fd()))
	if err != nil {
		return "", fmt.Errorf("cannot use the terminal: %w", err)
	}
	defer func() { _ = term.Restore(int(t.in.Fd()), saved) }()
	text, err := read()
	if errors.Is(err, io.EOF) {
		_, _ = t.editor.Write([]byte("\n"))
		return "", errCancelled
	}
	return text, err
}

func (t *terminal) readSecret(prompt string) (string, error) {
	return t.raw(func() (string, error) { return t.editor.ReadPassword(prompt) })
}

func (t *terminal) readLine(prompt string) (string, error) {
	t.editor.SetPrompt(prompt)
	return t.raw(t.editor.ReadLine)
}

// readInvite reads until it has an invite or an empty line, since mail may
// have wrapped the invite. Where the terminal marks a paste it takes all of it,
// so that the rest of a pasted message does not reach the shell.
func (t *terminal) readInvite() (string, error) {
	return t.raw(func() (text string, _ error) {
		if runtime.GOOS != "windows" { // its older consoles would print the request
			t.editor.SetBracketedPasteMode(true)
			defer t.editor.SetBracketedPasteMode(false)
		}
		for prompt := "Paste the invite and press Enter (it is not shown): "; ; {
			line, err := t.editor.ReadPassword(prompt)
			text += line + "\n"
			if errors.Is(err, term.ErrPasteIndicator) {
				prompt = ""
				continue
			}
			if err != nil {
				return "", err
			}
			if _, err := keystore.ParseInvite(text); err == nil || strings.TrimSpace(line) == "" {
				return text, nil
			}
			prompt = "Not a whole invite yet; paste the rest, or press Enter: "
		}
	})
}
