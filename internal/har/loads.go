package har

import (
	"cmp"
	"strings"
	"time"
)

// A load is one life of the page.
type load struct {
	number  int
	address string
	// began is when it replaced the one before, which could send until then, and ended when its last response did.
	began, ended time.Time
	before       *load
}

// loads tells which load made a request. Chromium lists a page for each load, and Firefox one for all.
type loads struct {
	addresses map[string]string
	isListed  map[string]bool
	// latest is by the page's id, and the last of all is under "".
	latest map[string]*load
	count  int
}

func newLoads(pages []page) *loads {
	l := &loads{addresses: map[string]string{}, isListed: map[string]bool{}, latest: map[string]*load{}}
	for _, p := range pages {
		if address, _, _ := strings.Cut(p.Title, "#"); strings.HasPrefix(address, "http") {
			l.addresses[p.ID], l.isListed[address] = p.Title, true
		}
	}
	return l
}

// isPage reports whether an address may be that of the page, and not of a frame in it.
func (l *loads) isPage(address string) bool { return l.isListed[address] || len(l.isListed) == 0 }

// of must be given the exchanges in order.
func (l *loads) of(x exchange) *load {
	found := l.latest[x.Page]
	if x.kind == Document || found == nil {
		found = &load{number: l.count, address: l.addresses[x.Page], before: found}
		if x.kind == Document {
			found.began = x.began
			// Only the list of pages has the fragment.
			if !strings.HasPrefix(found.address, x.Request.URL+"#") {
				found.address = x.Request.URL
			}
		}
		// A recording that began after the page had loaded may list no page.
		found.address = cmp.Or(found.address, x.Request.Headers.get("Referer"), x.Request.Headers.get("Origin"))
		l.latest[x.Page], l.latest[""] = found, found
		l.count++
	} else if found.before != nil && x.start.Before(found.began) {
		return found.before
	}
	return found
}
