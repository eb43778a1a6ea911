// Package secretservice is a client of the freedesktop.org Secret Service, which
// GNOME Keyring, KWallet and KeePassXC provide.
//
// It exists because go-keyring looks in one collection only, cannot look without
// prompting, and launches a bus where there is none.
package secretservice

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/godbus/dbus/v5"
)

const (
	busName     = "org.freedesktop.secrets"
	servicePath = dbus.ObjectPath("/org/freedesktop/secrets")
	loginPath   = servicePath + "/collection/login"
	// none stands for no object in a reply.
	none = dbus.ObjectPath("/")

	interfaces = "org.freedesktop.Secret."
)

// ErrNoService means that there is no session bus, or no Secret Service on it.
var ErrNoService = errors.New("there is no Secret Service")

// A Client is a connection to the session bus. It is safe for concurrent use,
// and outlives restarts of the service.
type Client struct {
	bus *dbus.Conn
	// readings holds the last reading of each collection, by its path.
	readings sync.Map
}

// Connect joins the session's bus, and never launches one.
func Connect(ctx context.Context) (*Client, error) {
	bus, err := dbus.SessionBusPrivateNoAutoStartup()
	if err != nil {
		return nil, ErrNoService
	}
	defer context.AfterFunc(ctx, func() { _ = bus.Close() })()
	if err = bus.Auth(nil); err == nil {
		err = bus.Hello()
	}
	if err != nil {
		_ = bus.Close()
		return nil, err
	}
	return &Client{bus: bus}, nil
}

// Connected reports whether the Client can still be used.
func (c *Client) Connected() bool { return c.bus.Connected() }

// Close ends all pending calls and prompts.
func (c *Client) Close() { _ = c.bus.Close() }

// IsGNOME reports whether the service is GNOME Keyring.
func (c *Client) IsGNOME(ctx context.Context) bool { return c.providedBy(ctx, "org.gnome.keyring") }

// providedBy reports whether the program with a name is the service. It can run beside another that is.
func (c *Client) providedBy(ctx context.Context, name string) bool {
	program, err := c.ownerOf(ctx, name)
	provider, _ := c.ownerOf(ctx, busName)
	return err == nil && program == provider
}

// ownerOf returns the connection that has a name, and starts no service.
func (c *Client) ownerOf(ctx context.Context, name string) (owner string, err error) {
	err = c.bus.BusObject().CallWithContext(ctx, "org.freedesktop.DBus.GetNameOwner", 0, name).Store(&owner)
	return owner, err
}

// Collections returns all collections in a fixed order: login, the default, then the others.
func (c *Client) Collections(ctx context.Context) ([]Collection, error) {
	service := object{c, servicePath, "Service"}
	var preferred, temporary dbus.ObjectPath
	var paths []dbus.ObjectPath
	if err := service.call(ctx, "ReadAlias", "default").Store(&preferred); err != nil {
		if refusal, ok := errors.AsType[dbus.Error](err); ok && refusal.Name == "org.freedesktop.DBus.Error.ServiceUnknown" {
			return nil, ErrNoService
		}
		return nil, err
	}
	_ = service.call(ctx, "ReadAlias", "session").Store(&temporary) // only some services have that alias
	if err := service.property(ctx, "Collections", &paths); err != nil {
		return nil, err
	}
	if preferred == temporary || !slices.Contains(paths, preferred) {
		preferred = loginPath
	}
	slices.Sort(paths)
	var collections []Collection
	for _, path := range slices.Concat([]dbus.ObjectPath{loginPath, preferred}, paths) {
		next := Collection{object{c, path, "Collection"}, path == preferred}
		if slices.Contains(paths, path) && !slices.Contains(collections, next) {
			collections = append(collections, next)
		}
	}
	return collections, nil
}

// An object is the service, a collection, an item, a session or a prompt.
type object struct {
	client *Client
	path   dbus.ObjectPath
	kind   string
}

func (o object) at(path dbus.ObjectPath, kind string) object { return object{o.client, path, kind} }

func (o object) call(ctx context.Context, method string, args ...any) *dbus.Call {
	return o.client.bus.Object(busName, o.path).CallWithContext(ctx, interfaces+o.kind+"."+method, 0, args...)
}

func (o object) property(ctx context.Context, name string, value any) error {
	return o.client.bus.Object(busName, o.path).
		CallWithContext(ctx, "org.freedesktop.DBus.Properties.Get", 0, interfaces+o.kind, name).Store(value)
}
