//go:build linux || netbsd || openbsd

package keystore

import (
	"context"
	"errors"

	"github.com/godbus/dbus/v5"
)

// keychainMissing tells a session with no keychain from one whose keychain is
// locked, which go-keyring's errors do not. In doubt there is a keychain.
func keychainMissing() bool {
	ctx, cancel := withDeadline(context.Background())
	defer cancel()
	bus, err := dbus.SessionBusPrivateNoAutoStartup(dbus.WithContext(ctx))
	if err != nil {
		return true
	}
	defer func() { _ = bus.Close() }()
	if bus.Auth(nil) != nil || bus.Hello() != nil {
		return false
	}
	var collection dbus.ObjectPath
	err = bus.Object("org.freedesktop.secrets", "/org/freedesktop/secrets").
		CallWithContext(ctx, "org.freedesktop.Secret.Service.ReadAlias", 0, "default").Store(&collection)
	if refusal, ok := errors.AsType[dbus.Error](err); ok {
		return refusal.Name == "org.freedesktop.DBus.Error.ServiceUnknown"
	}
	// A service can run with no keyring behind it, as it does on servers.
	return err == nil && collection == "/"
}

// hangUp ends go-keyring's pending call. Its next call connects afresh.
func hangUp() {
	if bus, err := dbus.SessionBus(); err == nil {
		_ = bus.Close()
	}
}
