package keystore

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
)

const (
	// maxWorkFactor caps what a file can ask of scrypt, at 1 GiB of memory.
	maxWorkFactor = 20
	// scryptBlockSize is in bytes. Each step of the work factor doubles the number of blocks.
	scryptBlockSize = 1024
	// maxAgeFile holds some 80,000 ordinary keys.
	maxAgeFile = 16 << 20
)

// workFactor is age's own default: 256 MiB, and about a second.
var workFactor = 18

// lockWith encrypts plain as an age file under a passphrase.
func lockWith(passphrase string, plain []byte) (file []byte, err error) {
	if passphrase, err = normalise(passphrase); err != nil {
		return nil, err
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return nil, err
	}
	recipient.SetWorkFactor(workFactor)
	memoryHard(scryptBlockSize<<workFactor, func() { file, err = ageEncrypt(recipient, plain) })
	return file, err
}

// unlockWith reverses lockWith.
func unlockWith(passphrase string, file []byte) (plain []byte, err error) {
	if passphrase, err = normalise(passphrase); err != nil {
		return nil, err
	}
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return nil, err
	}
	identity.SetMaxWorkFactor(maxWorkFactor)
	memoryHard(scryptBlockSize<<workFactor, func() { plain, err = ageDecrypt(identity, file) })
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return nil, ErrPassphrase
	}
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", errDamaged, err)
	}
	return plain, nil
}

func ageEncrypt(to age.Recipient, plain []byte) ([]byte, error) {
	var file bytes.Buffer
	w, err := age.Encrypt(&file, to)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(plain); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return file.Bytes(), nil
}

func ageDecrypt(with age.Identity, file []byte) ([]byte, error) {
	r, err := age.Decrypt(bytes.NewReader(file), with)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}
