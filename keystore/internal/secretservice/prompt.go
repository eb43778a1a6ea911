package secretservice

import (
	"context"
	"errors"

	"github.com/godbus/dbus/v5"
)

// ErrLocked means that something stayed locked, or that the user declined.
var ErrLocked = errors.New("it is locked, or its prompt was dismissed")

// Locked reports whether a collection or an item must be unlocked before use.
func (o object) Locked(ctx context.Context) (locked bool, err error) {
	err = o.property(ctx, "Locked", &locked)
	return locked, err
}

// Unlock unlocks a collection or an item. It asks the user only if mayPrompt is set.
func (o object) Unlock(ctx context.Context, mayPrompt bool) error {
	if locked, err := o.Locked(ctx); err != nil || !locked {
		return err
	}
	// Only GNOME Keyring ever opens without a prompt: where there is no password.
	if !mayPrompt && !o.client.IsGNOME(ctx) {
		return ErrLocked
	}
	var unlocked []dbus.ObjectPath
	var prompt dbus.ObjectPath
	if err := o.at(servicePath, "Service").call(ctx, "Unlock", []dbus.ObjectPath{o.path}).Store(&unlocked, &prompt); err != nil {
		return err
	}
	if prompt != none && !mayPrompt {
		return ErrLocked // the unshown prompt ends with the connection
	}
	if err := o.show(ctx, prompt); err != nil {
		return err
	}
	locked, err := o.Locked(ctx)
	if err == nil && locked {
		return ErrLocked
	}
	return err
}

// show waits for the user's answer to a prompt, if there is one.
func (o object) show(ctx context.Context, prompt dbus.ObjectPath) error {
	if prompt == none {
		return nil
	}
	bus := o.client.bus
	for _, match := range [][]dbus.MatchOption{
		{dbus.WithMatchObjectPath(prompt), dbus.WithMatchInterface(interfaces + "Prompt")},
		{dbus.WithMatchMember("NameOwnerChanged"), dbus.WithMatchArg(0, busName)},
	} {
		if err := bus.AddMatchSignalContext(ctx, match...); err != nil {
			return err
		}
		defer func() { _ = bus.RemoveMatchSignalContext(ctx, match...) }()
	}
	signals := make(chan *dbus.Signal, 8)
	bus.Signal(signals)
	defer bus.RemoveSignal(signals)
	if err := o.at(prompt, "Prompt").call(ctx, "Prompt", "").Err; err != nil {
		return err
	}
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case signal := <-signals:
			switch {
			case signal == nil || signal.Name == "org.freedesktop.DBus.NameOwnerChanged":
				return errors.New("it went away during its prompt")
			case signal.Path != prompt || len(signal.Body) == 0:
			case signal.Body[0] == true:
				return ErrLocked
			default:
				return nil
			}
		}
	}
}
