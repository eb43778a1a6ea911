package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"inkveil/internal/keyops"
	"inkveil/keystore"
)

// passphraseTries is how often a person at a terminal may mistype.
const passphraseTries = 3

var errNoPassphrase = fmt.Errorf("%w; run this at a terminal, or give it with --passphrase-file", keystore.ErrNeedPassphrase)

// A passphraseSource is where a script put a passphrase, if anywhere.
type passphraseSource struct {
	file  string    // from --passphrase-file
	piped io.Reader // nil where stdin is a terminal or carries something else
}

func (a *app) passphraseSource(file string) passphraseSource {
	if isTerminal(a.stdin) {
		return passphraseSource{file: file}
	}
	return passphraseSource{file: file, piped: a.stdin}
}

// read returns "" if the passphrase has to be asked for.
func (s passphraseSource) read() (string, error) {
	if s.file != "" {
		return keystore.PassphraseFromFile(s.file)
	}
	if s.piped == nil {
		return "", nil
	}
	passphrase, err := keystore.ReadPassphrase(s.piped)
	if errors.Is(err, keystore.ErrNeedPassphrase) {
		return "", nil
	}
	return passphrase, err
}

// uncheckedPassphrase gets a passphrase that nothing can check, so a person types it twice.
func (a *app) uncheckedPassphrase(from passphraseSource, prompt string) (string, error) {
	passphrase, err := from.read()
	switch {
	case err != nil:
		return "", err
	case passphrase != "":
		a.warnIfWeak(passphrase)
		return passphrase, nil
	case !a.attended():
		return "", errNoPassphrase
	}
	return a.askNewPassphrase(prompt)
}

// withPassphrase calls use, which checks the passphrase.
func (a *app) withPassphrase(from passphraseSource, prompt string, use func(string) error) error {
	passphrase, err := from.read()
	switch {
	case err != nil:
		return err
	case passphrase != "":
		return use(passphrase)
	case !a.attended():
		return errNoPassphrase
	}
	return a.tryPassphrase(prompt, use)
}

func (a *app) tryPassphrase(prompt string, use func(string) error) error {
	for try := 1; ; try++ {
		passphrase, err := a.tty.readSecret(prompt)
		if err != nil {
			return err
		}
		if err = use(passphrase); !errors.Is(err, keystore.ErrPassphrase) || try == passphraseTries {
			return err
		}
		a.notef("That is not the passphrase. Try again.")
	}
}

func (a *app) askNewPassphrase(prompt string) (string, error) {
	for range passphraseTries {
		first, err := a.tty.readSecret(prompt)
		if err != nil {
			return "", err
		}
		if strings.TrimSpace(first) == "" {
			return "", fmt.Errorf("%w, and it cannot be blank", keystore.ErrNeedPassphrase)
		}
		a.warnIfWeak(first)
		second, err := a.tty.readSecret("Type it again: ")
		if err != nil || first == second {
			return second, err
		}
		a.notef("The two differ.")
	}
	return "", fmt.Errorf("%w: it was never typed the same way twice", keystore.ErrPassphrase)
}

func (a *app) warnIfWeak(passphrase string) {
	if warning, weak := keystore.WeakPassphrase(passphrase); weak && passphrase != "" {
		a.notef("warning: %s", warning)
	}
}

// readInvite also returns the line that was piped after the invite, where a script may have put the passphrase.
func (a *app) readInvite() (inv *keystore.Invite, lineAfter string, err error) {
	if isTerminal(a.stdin) && a.attended() {
		text, err := a.tty.readInvite()
		if err != nil {
			return nil, "", err
		}
		inv, err = keyops.ParseInvite(text)
		return inv, "", err
	}
	data, err := io.ReadAll(io.LimitReader(a.stdin, keystore.MaxInviteText+1))
	if err != nil {
		return nil, "", fmt.Errorf("cannot read the invite: %w", err)
	}
	if inv, err = keyops.ParseInvite(string(data)); err != nil {
		return nil, "", err
	}
	if !inv.NeedsPassphrase && !keyops.OpensAsPrinted(string(data)) {
		// It is in someone's letter, whose last line is a greeting.
		return inv, "", nil
	}
	return inv, lineAfterInvite(string(data)), nil
}

// lineAfterInvite returns the last line of text if the invite ends on the line
// before. More than one line is a message around the invite, not a passphrase.
func lineAfterInvite(text string) string {
	text = strings.TrimRight(text, " \t\r\n")
	cut := strings.LastIndexByte(text, '\n') + 1
	before := text[:strings.LastIndexByte(text[:max(cut-1, 0)], '\n')+1]
	_, errWithout := keystore.ParseInvite(text[:cut])
	if _, errEarlier := keystore.ParseInvite(before); errWithout != nil || errEarlier == nil || strings.ContainsRune(text, 0) {
		return ""
	}
	return text[cut:]
}

// confirm asks a question whose safe answer is no.
func (a *app) confirm(question string) error {
	var answer string
	var err error
	if isTerminal(a.stdin) && a.attended() {
		if answer, err = a.tty.readLine(question + " [y/N] "); err != nil {
			return err
		}
	} else if answer, _ = bufio.NewReader(io.LimitReader(a.stdin, 64)).ReadString('\n'); answer == "" {
		return usagef("there is nobody to ask, so nothing was changed; add --force to go ahead")
	}
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
		return errCancelled
	}
	return nil
}
