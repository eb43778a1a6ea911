package host

import (
	"context"
	"errors"
	"slices"

	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/internal/keyops"
	"inkveil/keystore"
)

// management holds the members of the requests that the popup and the
// extension's other pages send. The manage*.go files answer them.
type management struct {
	Scheme     string `json:"scheme"`
	Lang       string `json:"lang"`
	Invite     string `json:"invite"`
	Passphrase string `json:"passphrase"`
	// Locale is the browser's language, for a new key whose Lang is not given.
	Locale string `json:"locale"`
	// Fetched means that Body is the server's own copy of the document.
	// Without it an empty Body says nothing.
	Fetched bool `json:"fetched"`
	// Untouched means that nobody has edited the document since its server made it.
	Untouched bool `json:"untouched"`
	// Accept lists the codes of the concerns that the user has overruled.
	Accept []string `json:"accept"`
}

// A concern answers a request that was not carried out, because the user should
// know something first.
type concern struct {
	Code  string `json:"code"`
	Title string `json:"title"`
	Text  string `json:"text"`
	// Accept labels the choice to go on regardless. Without it there is no such choice.
	Accept string `json:"accept,omitempty"`
	// Instead is the better way: "create" a document, "join", or "follow" the invite to its own document.
	Instead string `json:"instead,omitempty"`
}

// firstOpen returns the first of the concerns, which may be nil, that the user has not overruled.
func (m *management) firstOpen(concerns ...*concern) *concern {
	for _, c := range concerns {
		if c != nil && (c.Accept == "" || !slices.Contains(m.Accept, c.Code)) {
			return c
		}
	}
	return nil
}

func (c *concern) reply() reply { return reply{fields: map[string]*concern{"concern": c}} }

func (s *server) ops() keyops.Keys { return keyops.Keys{Store: s.Keys, State: s.state} }

// managed adapts a handler to serverOps. The extension's worker already keeps
// these requests from pages; one that names a page's session is refused here too.
func managed(handle func(*server, context.Context, *request) (reply, error)) func(*server, *request) (reply, error) {
	return func(s *server, r *request) (reply, error) {
		if r.Session != 0 {
			return reply{}, fault(codeBadRequest, "a page may not manage keys")
		}
		ctx, cancel := r.context()
		defer cancel()
		result, err := handle(s, ctx, r)
		if err != nil {
			return reply{}, s.forBrowser(err)
		}
		return result, nil
	}
}

// browserWords replace the keystore's messages, whose next steps are commands for a terminal.
var browserWords = map[string]string{
	"no-key": "there is no key here yet; protect a document, or join one with its invite",
	"key-exists": "this document already has a different key here, which was kept; to use another, save this one's invite and then remove it: " +
		"text written with a removed key cannot be read without it",
	"key-lost": "this document is protected, but its key was not found on this computer; if it is in another keychain, wallet or database, " +
		"open that one, or else join again with its invite, or restore a backup",
	"no-keychain": "this computer has no keychain; start one, such as GNOME Keyring or KWallet, or keep your keys in a key file",
	"locked":      "your keychain is locked or did not answer; unlock it, or answer its prompt, and try again",
}

const codeKeyFileLocked = "key-file-locked"

func (s *server) forBrowser(err error) *protocolError {
	if errors.Is(err, keyops.ErrInviteAsPassphrase) {
		return &protocolError{codeBadRequest, err.Error() + "; paste it where Inkveil asks for an invite"}
	}
	problem := *describe(err)
	if problem.Code == "locked" && s.Keys.UsesKeyFile() {
		return &protocolError{codeKeyFileLocked, "your key file is locked; unlock it with its passphrase"}
	}
	if words, ok := browserWords[problem.Code]; ok {
		problem.Message = words
	}
	if errors.Is(err, keystore.ErrDamagedKeyring) {
		problem.Message = keystore.ErrDamagedKeyring.Error() + " at a terminal"
	}
	return &problem
}

// rebuildList lets the keychain prompt if the list is lost. A page load never does.
func (s *server) rebuildList(ctx context.Context) {
	if !s.Keys.HasList() {
		_ = s.Keys.Rebuild(ctx) // The caller's next question meets the same error.
	}
}

// locateKey finds the document whose key a request is about, and its provider.
func (s *server) locateKey(ctx context.Context, r *request) (editor.Document, editor.Provider, error) {
	doc, p, err := locateForManaging(r)
	if err == nil {
		doc = s.keyHolder(ctx, doc)
	}
	return doc, p, err
}

// locateForManaging finds a request's document and its provider.
func locateForManaging(r *request) (editor.Document, editor.Provider, error) {
	doc, err := editors.Locate(r.Address)
	if err != nil {
		return doc, editor.Provider{}, err
	}
	adapter, _ := editors.For(doc)
	return doc, adapter.Provider(doc.ID, r.Address), nil
}
