package keystore

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/zalando/go-keyring"
)

const (
	service = "inkveil"
	// defaultWait bounds each wait whose context has no deadline. It leaves time
	// to type a password into the keychain's own prompt.
	defaultWait = 20 * time.Second
	// abandonAfter is when a call that never came back is cut off, so that a
	// long-lived host can use the keychain again.
	abandonAfter = 2 * time.Minute
	// maxValue stays under the 2,560 bytes that Windows allows a secret. On macOS
	// its base64 and the name must fit a command of 4,096 bytes.
	maxValue = 2400
)

// What every keychain stores unchanged. GNOME Keyring writes a value unescaped
// into a text file, macOS trims and quotes, and Windows ignores case in names.
var (
	safeName  = regexp.MustCompile(`^[a-z]+/[a-z0-9]{1,64}$`)
	safeValue = regexp.MustCompile(`^[A-Za-z0-9+/=:-]+$`)
)

func checkEntry(name, value string) error {
	if !safeName.MatchString(name) || !safeValue.MatchString(value) || len(value) > maxValue {
		return fmt.Errorf("the entry %q is not safe to store in a keychain, and was not; please report this", name)
	}
	return nil
}

// A vault holds short secret texts by name: the keychain, or the key file.
// get fails with errAbsent only when it is certain; delete accepts an absent name.
type vault interface {
	get(ctx context.Context, name string) (string, error)
	set(ctx context.Context, name, value string) error
	delete(ctx context.Context, name string) error
}

// setAndVerify reads back, because a keychain can report success for a write
// that the user dismissed.
func setAndVerify(ctx context.Context, v vault, name, value string) error {
	if err := checkEntry(name, value); err != nil {
		return err
	}
	if err := v.set(ctx, name, value); err != nil {
		return err
	}
	got, err := v.get(ctx, name)
	if err != nil && !errors.Is(err, errAbsent) {
		return err
	}
	if got != value {
		return fmt.Errorf("%w: the keychain did not keep what was written; unlock it, allow Inkveil to use it and try again", ErrLocked)
	}
	return nil
}

func deleteAndVerify(ctx context.Context, v vault, name string) error {
	if err := v.delete(ctx, name); err != nil {
		return err
	}
	_, err := v.get(ctx, name)
	switch {
	case errors.Is(err, errAbsent):
		return nil
	case err != nil:
		return err
	}
	return fmt.Errorf("%w: the keychain did not delete the entry; unlock it, allow Inkveil to use it and try again", ErrLocked)
}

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

// keychainTurn admits one call at a time in the whole process: go-keyring shares
// one connection, and takes any prompt's answer for its own.
var keychainTurn = make(chan struct{}, 1)

var errNoAnswer = fmt.Errorf("%w: the keychain did not answer in time; unlock it, or answer its prompt, and try again", ErrLocked)

// callKeychain gives a deadline to a call that cannot be cancelled. A call that
// is left behind keeps its turn until it ends.
func callKeychain(ctx context.Context, call func() (string, error)) (string, error) {
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	if ctx.Err() != nil {
		return "", errNoAnswer
	}
	select {
	case keychainTurn <- struct{}{}:
	case <-ctx.Done():
		return "", errNoAnswer
	}
	var value string
	done := make(chan error, 1)
	go func() {
		watchdog := time.AfterFunc(abandonAfter, hangUp)
		var err error
		value, err = withoutPanic(call)
		err = explain(err)
		watchdog.Stop()
		<-keychainTurn
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return "", errNoAnswer
	}
}

// withoutPanic survives go-keyring's panic when the bus closes during a prompt.
func withoutPanic(call func() (string, error)) (value string, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the connection to it broke")
		}
	}()
	return call()
}

func explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, keyring.ErrNotFound):
		return errAbsent
	case errors.Is(err, keyring.ErrUnsupportedPlatform) || keychainMissing():
		return errNoKeychain
	}
	return fmt.Errorf("%w: the keychain refused (%w); unlock it and try again", ErrLocked, err)
}

func withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if _, ok := ctx.Deadline(); ok {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, defaultWait)
}
