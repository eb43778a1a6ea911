package main

import (
	"bytes"
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"filippo.io/age"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/internal/keyops"
	"inkveil/keystore"
	"inkveil/state"
)

const passphrase = "this key file guards nothing"

// A workshop is a throwaway folder with the built programs and a key file.
type workshop struct {
	dir  string
	keys *keystore.Store
}

func newWorkshop(dir string) (*workshop, error) {
	w := &workshop{dir: dir}
	build := exec.Command("go", "build", "-ldflags=-s", "-buildvcs=false", "-o", filepath.Join(dir, "bin")+"/",
		"inkveil/cmd/inkveil", "inkveil/e2e/bench/echo", "inkveil/e2e/bench/empty", "inkveil/e2e/bench/stretch")
	built := make(chan error, 1)
	go func() {
		output, err := build.CombinedOutput()
		if err != nil {
			err = fmt.Errorf("cannot build the programs: %w\n%s", err, output)
		}
		built <- err
	}()
	return w, errors.Join(w.makeKeyFile(), <-built)
}

func (w *workshop) program(name string) string { return filepath.Join(w.dir, "bin", name) }

// home is the data folder of one of the programs.
func (w *workshop) home(program string) string { return filepath.Join(w.dir, program, "data") }

// env lets a host unlock the key file.
func (w *workshop) env() []string {
	return []string{keystore.PassphraseFileVariable + "=" + filepath.Join(w.dir, "passphrase")}
}

// makeKeyFile makes a key file that is cheap to unlock, and so stands for a
// keychain. A real one would add scrypt's second and its 256 MiB to each cold
// start. Argon2id, which stretches each document's secret, is not affected.
func (w *workshop) makeKeyFile() error {
	w.keys = keystore.Open(w.home("inkveil"))
	if err := w.keys.CreateKeyFile(passphrase); err != nil {
		return err
	}
	file, err := os.ReadFile(w.keys.KeyFilePath())
	if err != nil {
		return err
	}
	wrapped, entries := pem.Decode(file)
	if wrapped.Bytes, err = rewrapCheaply(wrapped.Bytes); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(w.keys.KeyFilePath(), append(pem.EncodeToMemory(wrapped), entries...), 0o600),
		os.WriteFile(filepath.Join(w.dir, "passphrase"), []byte(passphrase), 0o600),
		w.keys.Unlock(passphrase),
	)
}

func rewrapCheaply(wrapped []byte) ([]byte, error) {
	// These fail only for an empty passphrase.
	identity, _ := age.NewScryptIdentity(passphrase)
	recipient, _ := age.NewScryptRecipient(passphrase)
	recipient.SetWorkFactor(1)
	plain, err := age.Decrypt(bytes.NewReader(wrapped), identity)
	if err != nil {
		return nil, err
	}
	cheap, err := age.EncryptReader(plain, recipient)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(cheap)
}

// protect gives a document a key of the default scheme.
func (w *workshop) protect(document editor.Document) (*keystore.Record, error) {
	keys := keyops.Keys{Store: w.keys, State: state.Open(w.home("inkveil"))}
	return keys.Make(context.Background(), document, cipher.Default, "")
}
