//go:build !(linux || netbsd || openbsd)

package keystore

import (
	"context"
	"errors"

	"github.com/zalando/go-keyring"
)

// keychain is the operating system's vault.
type keychain struct{}

func (keychain) get(ctx context.Context, name string) (string, error) {
	return callKeychain(ctx, func() (string, error) { return keyring.Get(service, name) })
}

func (keychain) set(ctx context.Context, name, value string) error {
	_, err := callKeychain(ctx, func() (string, error) { return "", keyring.Set(service, name, value) })
	return err
}

func (keychain) delete(ctx context.Context, name string) error {
	_, err := callKeychain(ctx, func() (string, error) { return "", keyring.Delete(service, name) })
	if errors.Is(err, errAbsent) {
		return nil
	}
	return err
}

func explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, keyring.ErrNotFound):
		return errAbsent
	case errors.Is(err, keyring.ErrUnsupportedPlatform):
		return errNoKeychain
	}
	return refusal(err)
}

// hangUp has no connection to close: these systems end a call when its prompt closes.
func hangUp() {}
