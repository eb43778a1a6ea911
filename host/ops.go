package host

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/editor/rawjson"
	"inkveil/extension"
	"inkveil/internal/cookbook"
)

// serverOps belong to no session. The extension sends them on its own behalf, never on a page's.
var serverOps = map[string]func(*server, *request) (reply, error){
	"hello":     (*server).hello,
	"check":     (*server).check,
	"documents": (*server).documents,
	"inspect":   (*server).inspect,
	"mark":      (*server).mark,

	"prepare": managed((*server).prepare),
	"status":  managed((*server).status),
	"setup":   managed((*server).setup),
	"list":    managed((*server).list),
	"survey":  managed((*server).survey),
	"vet":     managed((*server).vet),
	"protect": managed((*server).protect),
	"join":    managed((*server).join),
	"invite":  managed((*server).invite),
	"remove":  managed((*server).remove),
	"backup":  managed((*server).backup),
	"restore": managed((*server).restore),
	"keyfile": managed((*server).createKeyFile),
	"unlock":  managed((*server).unlockKeyFile),
}

// Hello describes a host.
type Hello struct {
	Version  string `json:"version"`
	Protocol int    `json:"protocol"`
	// Keychain is what a check found wrong with the keychain, and the next step.
	Keychain string `json:"keychain,omitempty"`
	// KeychainCode is the error code that goes with Keychain.
	KeychainCode string `json:"keychainCode,omitempty"`
	KeyFile      bool   `json:"keyFile"`
}

func (s *server) describe() Hello {
	return Hello{Version: s.Version, Protocol: Protocol, KeyFile: s.Keys.UsesKeyFile()}
}

func (s *server) hello(*request) (reply, error) { return reply{fields: s.describe()}, nil }

func (s *server) check(r *request) (reply, error) {
	ctx, cancel := r.context()
	defer cancel()
	hello := s.describe()
	if err := s.Keys.Check(ctx); err != nil {
		hello.Keychain, hello.KeychainCode = err.Error(), describe(err).Code
	}
	return reply{fields: hello}, nil
}

// A guardedDocument is what the extension needs to know of a protected document.
type guardedDocument struct {
	editor.Document
	Address string `json:"address"`
	Guard   guard  `json:"guard"`
}

type guard struct {
	editor.Guard
	// ByRecipe tells the page's scripts that no hook is written for its editor.
	ByRecipe bool `json:"byRecipe,omitempty"`
}

func guarded(doc editor.Document) guardedDocument {
	g := guardedDocument{Document: doc, Address: editors.Address(doc)}
	g.Guard.Names = []string{doc.ID}
	if adapter, ok := editors.For(doc); ok {
		g.Guard = guard{adapter.Guard(doc.ID), cookbook.IsDocument(doc)}
	}
	return g
}

// documents lists the protected documents, unless the extension has that list.
func (s *server) documents(r *request) (reply, error) {
	ctx, cancel := r.context()
	defer cancel()
	entries, err := s.Keys.List(ctx)
	if err != nil {
		return reply{}, err
	}
	if len(entries) == 0 && !s.Keys.HasList() {
		return reply{}, errNoList
	}
	list := make([]guardedDocument, len(entries))
	described := map[[2]string]bool{}
	for i, entry := range entries {
		list[i] = guarded(entry.Document)
		guard := &list[i].Guard.Guard
		site := [2]string{entry.Document.Editor, guard.Site}
		if r.Brief && described[site] {
			*guard = editor.Guard{Site: guard.Site, Names: guard.Names, Pages: guard.Pages}
		}
		described[site] = true
	}
	encoded, err := json.Marshal(list)
	if err != nil {
		return reply{}, err
	}
	pages := s.recipePages()
	sum := sha256.Sum256(fmt.Append(encoded, pages))
	digest := hex.EncodeToString(sum[:16])
	result := reply{fields: struct {
		Digest      string             `json:"digest"`
		Release     string             `json:"release"`
		RecipePages []cookbook.Pattern `json:"recipePages,omitempty"`
	}{digest, extension.Version, pages}}
	if digest != r.Digest {
		result.texts = []text{{"body", string(encoded)}}
	}
	return result, nil
}

// inspect looks at a sample of a document that is not listed as protected.
func (s *server) inspect(r *request) (reply, error) {
	var found struct {
		Notices []editor.Notice `json:"notices,omitempty"`
	}
	doc, err := editors.Locate(r.Address)
	if err == nil && cipher.LooksEncrypted(rawjson.ToUnits(r.Body)) {
		ctx, cancel := r.context()
		defer cancel()
		found.Notices = []editor.Notice{needsInviteNotice}
		// The list may have lost a document whose key is still in the keychain.
		if _, err := s.Keys.Load(ctx, doc); err == nil {
			found.Notices = []editor.Notice{keyFoundNotice}
		}
	}
	return reply{fields: found}, nil
}

// prepare stretches the key of a page that is still on its way. It leaves any prompt, and any complaint, to the page.
func (s *server) prepare(ctx context.Context, r *request) (reply, error) {
	if doc, err := editors.Locate(r.Address); err == nil {
		s.open.prepare(ctx, doc)
	}
	return reply{}, nil
}

func (s *server) mark(r *request) (reply, error) {
	ctx, cancel := r.context()
	defer cancel()
	doc, _, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{}, err
	}
	return reply{}, s.open.setMark(doc, r.Mark, r.On)
}
