package keystore

import (
	"context"
	"errors"
	"fmt"
	"net/url"

	"inkveil/editor"
)

// A browser allows an extension only so many rules, and each protected document
// and each site takes some. Create and Join refuse to go past these limits. A key
// that exists already, in a backup or a keychain, is never refused.
const (
	// MaxDocuments is how many documents can be protected at once.
	MaxDocuments = 2000
	// MaxSites is how many distinct origins their pads can be on.
	MaxSites = 100
)

// ErrLimit means that one more document would pass MaxDocuments or MaxSites.
var ErrLimit = errors.New("the limit is reached")

// CheckRoom fails with ErrLimit where Create would. The zero document stands for one on no new site.
func (s *Store) CheckRoom(ctx context.Context, doc editor.Document) error {
	l, err := s.list(ctx)
	if err != nil {
		return err
	}
	return l.checkRoom(doc)
}

// OverLimit returns a warning if the entries are more than a browser is sure to guard, and otherwise "".
func OverLimit(entries []Entry) string {
	l := make(list, len(entries))
	for _, e := range entries {
		l[e.Document] = e
	}
	switch sites := len(l.sites()); {
	case len(l) > MaxDocuments:
		return fmt.Sprintf("%d documents are protected, and the limit is %d, so some may not open; %s", len(l), MaxDocuments, makeRoom)
	case sites > MaxSites:
		return fmt.Sprintf("pads are protected on %d sites, and the limit is %d, so some may not open; %s", sites, MaxSites, makeRoom)
	}
	return ""
}

const makeRoom = "make a backup of your keys, then remove those that you no longer need; " + removalCost

func (l list) checkRoom(doc editor.Document) error {
	if _, listed := l[doc]; listed {
		return nil
	}
	if len(l) >= MaxDocuments {
		return fmt.Errorf("%w: Inkveil protects at most %d documents, so this one is not protected; %s", ErrLimit, MaxDocuments, makeRoom)
	}
	if sites, site := l.sites(), siteOf(doc); site != "" && !sites[site] && len(sites) >= MaxSites {
		return fmt.Errorf("%w: Inkveil protects pads on at most %d sites, so this one is not protected; "+
			"use a site that has a protected pad already, or free one: %s", ErrLimit, MaxSites, makeRoom)
	}
	return nil
}

func (l list) sites() map[string]bool {
	sites := map[string]bool{}
	for doc := range l {
		sites[siteOf(doc)] = true
	}
	delete(sites, "")
	return sites
}

// siteOf returns the origin of a document whose id is an address, and otherwise "".
func siteOf(doc editor.Document) string {
	address, err := url.Parse(doc.ID)
	if err != nil || address.Host == "" {
		return ""
	}
	return address.Scheme + "://" + address.Host
}
