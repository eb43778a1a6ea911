package host

import (
	"crypto/rand"
	"regexp"
	"strings"

	"inkveil/editor"
	"inkveil/editor/gdocs"
)

// A provider is what the popup needs to know of the service that stores a document.
type provider struct {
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

// googleAccount finds which of several signed-in accounts a page uses.
var googleAccount = regexp.MustCompile(`^https://docs\.google\.com(?:/document)?(/u/\d{1,2})/`)

// providerOf describes the provider of doc, which is open at address.
func providerOf(doc editor.Document, address string) provider {
	g := guarded(doc)
	p := provider{Name: "the server", Site: g.Guard.Site, Export: g.Guard.Export}
	if doc.Editor != (gdocs.Editor{}).Name() {
		// A pad comes into being when it is opened. Whoever knows its name can open it too.
		p.Create = g.Address[:strings.LastIndex(g.Address, "/")+1] + strings.ToLower(rand.Text())
		return p
	}
	documents := p.Site + "/document"
	if account := googleAccount.FindStringSubmatch(address); account != nil {
		p.Export = strings.Replace(p.Export, documents, documents+account[1], 1)
		documents += account[1]
	}
	p.Name, p.Create, p.Assigns = "Google", documents+"/create", true
	return p
}
