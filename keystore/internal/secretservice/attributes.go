package secretservice

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

// inFlight is well under the replies that a bus lets one client wait for.
const inFlight = 32

// Attributes returns the attributes of each item. Their collection must be
// unlocked: GNOME Keyring hashes them until then.
//
// Each item costs a call. With remember set, the Client answers from its last
// reading of the same items from the same service. That can be stale, since
// KWallet gives a deleted item's path to the next.
func (c Collection) Attributes(ctx context.Context, items []Item, remember bool) ([]map[string]string, error) {
	owner, err := c.client.ownerOf(ctx, busName)
	if err != nil {
		return nil, err
	}
	if kept, ok := c.client.readings.Load(c.path); ok && remember {
		if last := kept.(reading); last.owner == owner && slices.Equal(last.items, items) {
			return last.attributes, nil
		}
	}
	attributes, errs := make([]map[string]string, len(items)), make([]error, inFlight)
	var group sync.WaitGroup
	for first := range min(inFlight, len(items)) {
		group.Go(func() {
			for i := first; i < len(items) && errs[first] == nil; i += inFlight {
				errs[first] = items[i].property(ctx, "Attributes", &attributes[i])
			}
		})
	}
	group.Wait()
	if err := cmp.Or(errs...); err != nil {
		return attributes, err
	}
	c.client.readings.Store(c.path, reading{owner, items, attributes})
	return attributes, nil
}

// A reading is the attributes of some items, as one run of the service gave them.
type reading struct {
	owner      string
	items      []Item
	attributes []map[string]string
}
