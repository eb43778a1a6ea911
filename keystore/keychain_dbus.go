//go:build linux || netbsd || openbsd

package keystore

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"

	"inkveil/keystore/internal/secretservice"
)

// manyItems are too many to read the names of afresh at each page load.
const manyItems = 100

// keychain is the Secret Service: all its collections, or only one.
type keychain struct{ only *secretservice.Collection }

// A holder is a collection, and those of its items that a search found.
type holder struct {
	secretservice.Collection
	items []secretservice.Item
}

// A search is one call's view of the keychain.
type search struct {
	collections []secretservice.Collection
	// main is nil if no collection will take new entries.
	main      *secretservice.Collection
	mayPrompt bool
}

// attributes are those that go-keyring gives an entry. The empty name matches any.
func attributes(name string) map[string]string {
	if name == "" {
		return map[string]string{"service": service}
	}
	return map[string]string{"service": service, "username": name}
}

func (s search) find(ctx context.Context, name string) (holders []holder, err error) {
	for _, c := range s.collections {
		items, err := c.Search(ctx, attributes(name))
		if err != nil {
			return nil, err
		}
		if len(items) > 0 {
			holders = append(holders, holder{c, items})
		}
	}
	return holders, nil
}

// findSurely does not take a locked main collection's word that it lacks the entry.
func (s search) findSurely(ctx context.Context, name string) ([]holder, error) {
	if s.main == nil {
		holders, err := s.find(ctx, name)
		if err == nil && len(holders) == 0 {
			// A service can run with no keyring behind it, as it does on servers.
			err = secretservice.ErrNoService
		}
		return holders, err
	}
	locked, err := s.main.Locked(ctx)
	if err != nil {
		return nil, err
	}
	holders, err := s.find(ctx, name)
	if err != nil || len(holders) > 0 || !locked {
		return holders, err
	}
	if err := s.main.Unlock(ctx, s.mayPrompt); err != nil {
		return nil, err
	}
	return s.find(ctx, name)
}

// unlock asks for each item too, since KeePassXC grants access to them one by one.
func (s search) unlock(ctx context.Context, holders ...holder) error {
	for _, h := range holders {
		err := h.Unlock(ctx, s.mayPrompt)
		for _, item := range h.items {
			if err == nil {
				err = item.Unlock(ctx, s.mayPrompt)
			}
		}
		if errors.Is(err, secretservice.ErrLocked) {
			return errHidden
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// each unlocks all the items of holders, and only then acts on them.
func (s search) each(ctx context.Context, holders []holder, act func(secretservice.Item) error) error {
	if err := s.unlock(ctx, holders...); err != nil {
		return err
	}
	for _, h := range holders {
		for _, item := range h.items {
			if err := act(item); err != nil {
				return err
			}
		}
		s.flush(ctx, h.Collection)
	}
	return nil
}

func (s search) flush(ctx context.Context, c secretservice.Collection) {
	if s.mayPrompt { // KWallet can be set to ask about each program
		c.Flush(ctx)
	}
}

func (k keychain) get(ctx context.Context, name string) (string, error) {
	return onBus(ctx, k, func(ctx context.Context, s search) (string, error) {
		holders, err := s.findSurely(ctx, name)
		if err != nil {
			return "", err
		}
		if len(holders) == 0 {
			return "", errAbsent
		}
		if err := s.unlock(ctx, holders[0]); err != nil {
			return "", err
		}
		return holders[0].items[0].Value(ctx)
	})
}

// set changes an entry where it is: KeePassXC would ask before replacing it.
func (k keychain) set(ctx context.Context, name, value string) error {
	_, err := onBus(ctx, k, func(ctx context.Context, s search) (any, error) {
		holders, err := s.findSurely(ctx, name)
		if err != nil {
			return nil, err
		}
		if len(holders) > 0 {
			return nil, s.each(ctx, holders, func(item secretservice.Item) error { return item.SetValue(ctx, value) })
		}
		defer s.flush(ctx, *s.main)
		// KWallet files an item under its label, and takes a slash there for a folder.
		return nil, s.main.Create(ctx, "Inkveil "+strings.ReplaceAll(name, "/", " "), attributes(name), value)
	})
	return err
}

func (k keychain) delete(ctx context.Context, name string) error {
	_, err := onBus(ctx, k, func(ctx context.Context, s search) (any, error) {
		holders, err := s.findSurely(ctx, name)
		if err != nil {
			return nil, err
		}
		return nil, s.each(ctx, holders, func(item secretservice.Item) error { return item.Delete(ctx) })
	})
	return err
}

func (k keychain) main(ctx context.Context) (vault, error) {
	return onBus(ctx, k, func(_ context.Context, s search) (vault, error) {
		if s.main == nil {
			return nil, secretservice.ErrNoService
		}
		return keychain{s.main}, nil
	})
}

func (k keychain) holders(ctx context.Context, name string) ([]vault, error) {
	return onBus(ctx, k, func(ctx context.Context, s search) (vaults []vault, err error) {
		holders, err := s.find(ctx, name)
		for _, h := range holders {
			vaults = append(vaults, keychain{&h.Collection})
		}
		return vaults, err
	})
}

func (k keychain) names(ctx context.Context) ([]string, error) {
	return onBus(ctx, k, func(ctx context.Context, s search) (names []string, locked error) {
		holders, err := s.find(ctx, "")
		if err != nil {
			return nil, err
		}
		for _, h := range holders {
			if err := s.unlock(ctx, holder{Collection: h.Collection}); err != nil {
				locked = err
				continue
			}
			all, err := h.Attributes(ctx, h.items, !s.mayPrompt && len(h.items) > manyItems)
			for _, found := range all {
				names = append(names, found["username"])
			}
			if err != nil {
				return names, err
			}
		}
		return names, locked
	})
}

func (k keychain) reveal(ctx context.Context) error {
	_, err := onBus(ctx, k, func(ctx context.Context, s search) (_ any, locked error) {
		for _, c := range s.collections {
			if c.Opaque(ctx) {
				locked = errors.Join(locked, c.Unlock(ctx, s.mayPrompt))
			}
		}
		return nil, locked
	})
	return err
}

func (keychain) isGNOME(ctx context.Context) bool {
	client, err := connect(ctx)
	return err == nil && client.IsGNOME(ctx)
}

// onBus runs f. A call that may prompt takes its turn and outlives ctx, so that
// the user can finish typing; one that may not waits for nobody's prompt.
func onBus[T any](ctx context.Context, k keychain, f func(context.Context, search) (T, error)) (T, error) {
	s := search{mayPrompt: mayPrompt(ctx)}
	run := func(ctx context.Context) (result T, err error) {
		if k.only != nil {
			s.collections, s.main = []secretservice.Collection{*k.only}, k.only
			return f(ctx, s)
		}
		client, err := connect(ctx)
		if err == nil {
			s.collections, err = client.Collections(ctx)
		}
		if err != nil {
			return result, err
		}
		if i := slices.IndexFunc(s.collections, func(c secretservice.Collection) bool { return c.Main }); i >= 0 {
			s.main = &s.collections[i]
		}
		return f(ctx, s)
	}
	if s.mayPrompt {
		return callKeychain(ctx, func() (T, error) {
			ctx, cancel := context.WithTimeout(context.Background(), 2*abandonAfter)
			defer cancel()
			return run(ctx)
		})
	}
	ctx, cancel := withDeadline(ctx)
	defer cancel()
	result, err := run(ctx)
	return result, explain(err)
}

func explain(err error) error {
	switch {
	case err == nil || errors.Is(err, errAbsent) || errors.Is(err, errHidden):
		return err
	case errors.Is(err, secretservice.ErrNoService):
		return orDamagedKeyring(errNoKeychain)
	case errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled):
		return errNoAnswer
	}
	return refusal(err)
}

// connection is shared by the whole process, since KeePassXC grants access to a connection.
var connection struct {
	sync.Mutex
	client  *secretservice.Client
	address string
}

func connect(ctx context.Context) (*secretservice.Client, error) {
	const variable = "DBUS_SESSION_BUS_ADDRESS"
	usable := func() bool {
		return connection.client != nil && connection.client.Connected() && connection.address == os.Getenv(variable)
	}
	connection.Lock()
	defer connection.Unlock()
	if usable() {
		return connection.client, nil
	}
	connection.Unlock() // a bus that hangs must not hold callers past their own deadlines
	client, err := secretservice.Connect(ctx)
	connection.Lock()
	if err != nil {
		return nil, err
	}
	if !usable() {
		client, connection.client, connection.address = connection.client, client, os.Getenv(variable)
	}
	if client != nil {
		client.Close()
	}
	return connection.client, nil
}

// hangUp ends all pending calls and prompts. The next call connects afresh.
func hangUp() {
	connection.Lock()
	defer connection.Unlock()
	if connection.client != nil {
		connection.client.Close()
	}
}
