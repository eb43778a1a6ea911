package keystore

import (
	"context"
	"errors"
	"fmt"

	"inkveil/internal/lazy"
)

// maxValue stays under the 2,560 bytes that Windows allows a secret. On macOS
// its base64 and the name must fit a command of 4,096 bytes.
const maxValue = 2400

// A vault holds short secret texts by name: the keychain, or the key file.
// get fails with errAbsent only when it is certain; delete accepts an absent name.
type vault interface {
	get(ctx context.Context, name string) (string, error)
	set(ctx context.Context, name, value string) error
	delete(ctx context.Context, name string) error
}

// A searchable vault is made of collections, each a vault, and can be searched
// without a prompt. It gets from the first that holds a name, sets and deletes in
// all that do, and fails with errHidden for an entry that stays locked.
type searchable interface {
	vault
	// main returns the collection that takes new entries.
	main(ctx context.Context) (vault, error)
	// holders returns the collections that show an entry, locked or not, in get's order.
	holders(ctx context.Context, name string) ([]vault, error)
	// names returns the names of all entries or, with an error, of those that it could read.
	names(ctx context.Context) ([]string, error)
	// reveal unlocks the collections that show nothing while they are locked.
	reveal(ctx context.Context) error
	isGNOME(ctx context.Context) bool
}

func mainOf(ctx context.Context, v vault) (vault, error) {
	if k, ok := v.(searchable); ok {
		return k.main(ctx)
	}
	return v, nil
}

func holdersOf(ctx context.Context, v vault, name string) ([]vault, error) {
	if k, ok := v.(searchable); ok {
		return k.holders(ctx, name)
	}
	return []vault{v}, nil
}

// What every keychain stores unchanged. GNOME Keyring writes a value unescaped
// into a text file, macOS trims and quotes, and Windows ignores case in names.
var (
	safeName  = lazy.MustCompile(`^[a-z]+/[a-z0-9]{1,64}$`)
	safeValue = lazy.MustCompile(`^[A-Za-z0-9+/=:-]+$`)
)

func checkEntry(name, value string) error {
	if !safeName.MatchString(name) || !safeValue.MatchString(value) || len(value) > maxValue {
		return fmt.Errorf("the entry %q is not safe to store in a keychain, and was not; please report this", name)
	}
	return nil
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
