// Package editor is the contract between the host and the adapter for one
// editor, and the position map that adapters share.
//
// An adapter implements Editor and Session. Layout maps the positions that the
// editor shows to those that its server stores; Timeline keeps one for each
// recent revision.
//
// An adapter keeps four rules:
//
//   - Decide by kind. List what may go out, and in what form. Leave out the rest,
//     and stop a save only if that would change the text. Be liberal with what comes in.
//   - Lose nothing. The refusal of an edit has a Notice, and the text in Unsaved.
//   - Quote nothing. Errors and the names of blocked things hold no text, and the
//     journal holds only what the server has.
//   - Never guess a position. Someone without the key can cut into a wide cell. If
//     the editor's text and the stored text may differ, call the engine's Lose.
package editor

import "inkveil/cipher"

// An Editor describes one kind of collaborative editor. It holds no state.
type Editor interface {
	// Name is stored in invites and never changes.
	Name() string
	// Locate finds the document that an address, as a person would paste it, belongs to.
	Locate(address string) (id string, ok bool)
	// Address returns the page on which the document is edited.
	Address(id string) string
	// Guard describes the network rules that the browser must enforce for the document.
	Guard(id string) Guard
	// Provider describes the service that stores the document, which is open at address.
	Provider(id, address string) Provider
	// Open starts the session of one page.
	Open(id string, env Env) Session
}

// An Aliased Editor has further addresses for a document, which only the document tells. See Result.Alias.
type Aliased interface {
	// MayBeAlias reports whether an id has the form of one.
	MayBeAlias(id string) bool
}

// A Welcoming Editor starts a new document with a text of the server's.
type Welcoming interface {
	// WithoutWelcome returns a document's text without the usual one.
	WithoutWelcome(text string) string
}

// A Session sees all the traffic of one page, from one goroutine.
//
// Whatever is not known to be free of text must be rewritten or left out. An
// error refuses the traffic; a *Refusal also says what to tell the user. No
// error may quote the traffic.
type Session interface {
	Handle(Traffic) (Result, error)
}

// Env is what the host lends to a Session.
type Env struct {
	Key    *cipher.Key
	Ledger Ledger
	// Allowed reports whether the user let this Refusal.Name pass for this document.
	Allowed func(name string) bool
}

// A Ledger encrypts, and counts which symbols a document has used. See state.Ledger.
type Ledger interface {
	Encrypt(dst, plain []uint16) []uint16
	EncryptWide(dst []uint16, unit uint16) []uint16
	LearnSnapshot(revision int64, stored []uint16)
	LearnEdit(revision int64, stored []uint16)
}

// A Guard tells the extension which requests the browser must stop. In a
// protected tab that is all of them, but for those that the host has seen and
// those listed here. Patterns are RE2, and short: browsers cap their size.
// All members but Names and Pages are the same for every document of a site.
type Guard struct {
	// Site is the origin of the editor's pages.
	Site string `json:"site"`
	// Names are declarativeNetRequest URL filters for the requests that name
	// the document. They are stopped in every tab.
	Names []string `json:"names"`
	// Pages are URL filters for the document's pages, on a site that the user
	// must grant access to. They do not load until the extension can run in them.
	Pages []string `json:"pages,omitempty"`
	// Open lists the requests that carry no text and cannot wait for the host.
	Open []Route `json:"open"`
	// Frames match frames that never see the text, and may make any request.
	Frames []string `json:"frames,omitempty"`
	// Redirectors match addresses that tell the provider which link is followed.
	Redirectors []string `json:"redirectors,omitempty"`
	// Lookups match the provider's pages that an editor may open with the user's words in the address.
	Lookups []string `json:"lookups,omitempty"`
	// Others match requests about some other document. They pass from the site's
	// shared and service workers, whose remaining requests are stopped.
	Others []string `json:"others,omitempty"`
}

// A Provider is what the popup needs to know of the service that stores a document.
type Provider struct {
	// Name fits the middle of a sentence.
	Name string `json:"name"`
	Site string `json:"site"`
	// Export gives the server's own copy as plain text.
	Export string `json:"export"`
	// Create opens a new document.
	Create string `json:"create"`
	// Assigns means that the server picks the new document's id, so Create does not name it.
	Assigns bool `json:"assigns"`
}

// A Route is a class of requests, in the terms of declarativeNetRequest.
type Route struct {
	Pattern string   `json:"pattern"`
	Types   []string `json:"types"`
	Method  string   `json:"method"`
	// Host, if set, limits the route to that host and those under it.
	Host string `json:"host,omitempty"`
}
