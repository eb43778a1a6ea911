package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/extension"
	"inkveil/installer"
	"inkveil/keystore"
	"inkveil/state"
)

// version is set by release builds: -ldflags "-X main.version=1.2.3".
var version string

// An app is what every command shares. Data goes to stdout, messages to stderr.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	tty *terminal // opened at the first prompt
}

// version returns the version of this binary.
func (a *app) version() string { return cmp.Or(version, extension.Version) }

// notef prints a line for the user on stderr.
func (a *app) notef(format string, args ...any) { fmt.Fprintf(a.stderr, format+"\n", args...) }

// home returns the per-user data folder, which may not exist yet.
func (a *app) home() (string, error) {
	if home, ok := installer.HomeOfExecutable(); ok {
		return home, nil
	}
	return keystore.Home()
}

// keys returns the user's keys. A key file is left locked, which is enough for List.
func (a *app) keys() (*keystore.Store, error) {
	home, err := a.home()
	if err != nil {
		return nil, err
	}
	return a.keysIn(home), nil
}

// keysIn also keeps the extension's own list of protected documents up to date.
func (a *app) keysIn(home string) *keystore.Store {
	keys := keystore.Open(home)
	keys.OnChange(func(entries []keystore.Entry) {
		docs := make([]editor.Document, len(entries))
		for i, e := range entries {
			docs[i] = e.Document
		}
		if err := installer.Mirror(home, docs); err != nil {
			a.notef("warning: %v; run `inkveil install` again", err)
		}
	})
	return keys
}

// unlockedKeys is keys, after asking for the key file's passphrase if need be.
func (a *app) unlockedKeys() (*keystore.Store, error) {
	keys, err := a.keys()
	if err != nil {
		return nil, err
	}
	if !keys.UsesKeyFile() || os.Getenv(keystore.PassphraseFileVariable) != "" || !a.attended() {
		return keys, nil
	}
	return keys, a.tryPassphrase("Key file passphrase: ", keys.Unlock)
}

// writableKeys is unlockedKeys, after creating a key file if one is wanted and there is none.
func (a *app) writableKeys(ctx context.Context, wantKeyFile bool) (*keystore.Store, error) {
	keys, err := a.keys()
	if err != nil {
		return nil, err
	}
	if !wantKeyFile || keys.UsesKeyFile() {
		return a.unlockedKeys()
	}
	// This is the last chance to rebuild a lost list from the keychain.
	if _, err := keys.List(ctx); err != nil {
		a.notef("warning: documents whose keys are in the keychain will have to be joined again: %v", err)
	}
	var passphrase string
	switch path := os.Getenv(keystore.PassphraseFileVariable); {
	case path != "":
		passphrase, err = keystore.PassphraseFromFile(path)
		a.warnIfWeak(passphrase)
	case a.attended():
		passphrase, err = a.askNewPassphrase("Choose a passphrase for the key file: ")
	default:
		err = fmt.Errorf("%w for the new key file; run this at a terminal, or name a file that holds it in %s",
			keystore.ErrNeedPassphrase, keystore.PassphraseFileVariable)
	}
	if err != nil {
		return nil, err
	}
	switch err := keys.CreateKeyFile(passphrase); {
	case errors.Is(err, keystore.ErrExists): // another process got there first
		return keys, keys.Unlock(passphrase)
	case err != nil:
		return nil, err
	}
	a.notef("Keys are now kept in %s. Nobody can recover its passphrase.", keys.KeyFilePath())
	return keys, nil
}

// loadKey returns the key of doc, asking for the key file's passphrase if need be.
func (a *app) loadKey(ctx context.Context, doc editor.Document) (*keystore.Record, error) {
	keys, err := a.unlockedKeys()
	if err != nil {
		return nil, err
	}
	return keys.Load(ctx, doc)
}

// state returns the store of symbol counts.
func (a *app) state() (*state.Store, error) {
	home, err := a.home()
	if err != nil {
		return nil, err
	}
	return state.Open(home), nil
}

// locate reads a DOC argument.
func locate(arg string) (editor.Document, error) {
	// A whole invite is too long for an id, but part of one could pass for it.
	if _, err := keystore.ParseInvite(arg); err == nil || strings.HasPrefix(arg, "inkveil1") {
		return editor.Document{}, usagef("an invite cannot be an argument, because other programs can see arguments; " +
			"run `inkveil key join` and paste it at the prompt")
	}
	doc, err := editors.Locate(arg)
	if err != nil {
		return doc, usageError{err}
	}
	return doc, nil
}

// completeDocument offers the protected documents for a first argument, and
// does as rest says for the others.
func (a *app) completeDocument(rest cobra.ShellCompDirective) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		keys, err := a.keys()
		if len(args) > 0 || err != nil {
			return nil, rest
		}
		ctx, cancel := context.WithTimeout(cmd.Context(), time.Second)
		defer cancel()
		entries, _ := keys.List(ctx) // with no list there is nothing to offer
		var ids []cobra.Completion
		for _, e := range entries {
			ids = append(ids, e.Document.ID)
		}
		return ids, cobra.ShellCompDirectiveNoFileComp
	}
}
