package main

import (
	"errors"
	"fmt"

	"inkveil/keystore"
)

// The exit codes. Scripts depend on them; docs/commands.md lists them.
const (
	exitOK = iota
	exitFailure
	exitUsage
	exitNoKey
	exitExists
	exitNoKeychain
	exitLocked
	exitWrongSecret
	exitWouldNotWork
)

const exitCodeHelp = `Exit codes: 0 done, 1 failed, 2 bad arguments, 3 no key, 4 would overwrite,
5 no keychain, 6 keys locked, 7 wrong invite, passphrase or key,
8 the checked editor would not work.`

var (
	errFileExists   = errors.New("already exists")
	errWrongKey     = errors.New("wrong key")
	errWouldNotWork = errors.New("editing would not work")
	errCancelled    = errors.New("cancelled; nothing was changed")
)

// A usageError is a mistake in the arguments.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func exitCode(err error) int {
	if _, ok := errors.AsType[usageError](err); ok {
		return exitUsage
	}
	for _, known := range []struct {
		err  error
		code int
	}{
		{keystore.ErrInvite, exitWrongSecret},
		{keystore.ErrPassphrase, exitWrongSecret},
		{keystore.ErrNeedPassphrase, exitWrongSecret},
		{errWrongKey, exitWrongSecret},
		{keystore.ErrNoKey, exitNoKey},
		{keystore.ErrLost, exitNoKey},
		{keystore.ErrExists, exitExists},
		{keystore.ErrOtherKey, exitExists},
		{errFileExists, exitExists},
		{keystore.ErrUnavailable, exitNoKeychain},
		{keystore.ErrLocked, exitLocked},
		{errWouldNotWork, exitWouldNotWork},
	} {
		if errors.Is(err, known.err) {
			return known.code
		}
	}
	return exitFailure
}
