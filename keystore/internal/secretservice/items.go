package secretservice

import (
	"context"
	"slices"

	"github.com/godbus/dbus/v5"
)

// A Collection is a keyring, a wallet or a database.
type Collection struct {
	object
	// Main marks the one for new items: the default, or else login. It is never
	// the session's own collection, which is lost at logout.
	Main bool
}

// An Item is one secret, with attributes to find it by.
type Item struct{ object }

type secret struct {
	Session           dbus.ObjectPath
	Parameters, Value []byte
	ContentType       string
}

// Search returns the items that have the attributes. Unlike a search of the
// whole service, it makes no KeePassXC prompt.
func (c Collection) Search(ctx context.Context, attributes map[string]string) ([]Item, error) {
	var paths []dbus.ObjectPath
	if err := c.call(ctx, "SearchItems", attributes).Store(&paths); err != nil {
		return nil, err
	}
	slices.Sort(paths)
	items := make([]Item, len(paths))
	for i, path := range paths {
		items[i] = Item{c.at(path, "Item")}
	}
	return items, nil
}

// Opaque reports whether Search may miss items until the collection is unlocked.
// GNOME Keyring and KWallet search what is locked; KeePassXC shows nothing of it.
func (c Collection) Opaque(ctx context.Context) bool {
	if locked, err := c.Locked(ctx); err != nil || !locked || c.client.IsGNOME(ctx) {
		return false
	}
	var items []dbus.ObjectPath
	return c.property(ctx, "Items", &items) != nil || len(items) == 0
}

// Create adds an item, and replaces none.
func (c Collection) Create(ctx context.Context, label string, attributes map[string]string, value string) error {
	properties := map[string]dbus.Variant{
		interfaces + "Item.Label": dbus.MakeVariant(label), interfaces + "Item.Attributes": dbus.MakeVariant(attributes),
	}
	return c.inSession(ctx, func(session dbus.ObjectPath) error {
		var item, prompt dbus.ObjectPath
		if err := c.call(ctx, "CreateItem", properties, plain(session, value), false).Store(&item, &prompt); err != nil {
			return err
		}
		return c.show(ctx, prompt)
	})
}

// Value returns the secret of an unlocked item.
func (i Item) Value(ctx context.Context) (string, error) {
	var s secret
	err := i.inSession(ctx, func(session dbus.ObjectPath) error { return i.call(ctx, "GetSecret", session).Store(&s) })
	return string(s.Value), err
}

// SetValue replaces the secret of an unlocked item.
func (i Item) SetValue(ctx context.Context, value string) error {
	return i.inSession(ctx, func(session dbus.ObjectPath) error { return i.call(ctx, "SetSecret", plain(session, value)).Err })
}

// Delete deletes an unlocked item. The service may ask the user first.
func (i Item) Delete(ctx context.Context) error {
	var prompt dbus.ObjectPath
	if err := i.call(ctx, "Delete").Store(&prompt); err != nil {
		return err
	}
	return i.show(ctx, prompt)
}

func plain(session dbus.ObjectPath, value string) secret {
	return secret{session, []byte{}, []byte(value), "text/plain; charset=utf8"}
}

// inSession needs no encryption: whoever can watch the user's bus can also ask for the secret.
func (o object) inSession(ctx context.Context, use func(session dbus.ObjectPath) error) error {
	var output dbus.Variant
	var session dbus.ObjectPath
	if err := o.at(servicePath, "Service").call(ctx, "OpenSession", "plain", dbus.MakeVariant("")).Store(&output, &session); err != nil {
		return err
	}
	defer o.at(session, "Session").call(ctx, "Close")
	return use(session)
}
