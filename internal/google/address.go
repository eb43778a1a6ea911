package google

import (
	"cmp"
	"net/url"
	"strings"

	"inkveil/editor"
	"inkveil/internal/lazy"
)

const site = "https://docs.google.com"

var (
	// Real ids have 44 characters, and older ones at least 25. The lower bound
	// keeps a mistyped word from being taken for one, and blocked in every tab.
	documentID = lazy.MustCompile(`^[\w-]{16,128}$`)
	// After any account or domain prefix: the editor, any document id and resource key, and the rest of the path.
	documentPath = lazy.MustCompile(`^(?:/a/[^/]+)?(?:/u/\d+)?/(document|presentation|spreadsheets)(?:/u/\d+)?(?:/d/([^/]+)(?:/r/\d-[\w-]+)?)?(/.*)?$`)
	drivePath    = lazy.MustCompile(`^/file(?:/u/\d+)?/d/([^/]+)`)
)

// Locate implements editor.Editor. A bare id or an address in Drive does not say which editor it is for, so each takes it.
func (a *App) Locate(address string) (string, bool) {
	address = strings.Trim(address, " \t\r\n\u00a0<>\"'“”‘’().,")
	if documentID.MatchString(address) {
		return address, true
	}
	if !strings.Contains(address, "://") {
		address = "https://" + address
	}
	u, err := url.Parse(address)
	if err != nil {
		return "", false
	}
	// The offline editor names its document after the #.
	fragment, _ := url.ParseQuery(u.Fragment)
	id := cmp.Or(u.Query().Get("id"), fragment.Get("id"))
	switch host := strings.ToLower(u.Hostname()); host {
	case "www.google.com":
		if target := u.Query().Get("q"); u.Path == "/url" && !strings.Contains(target, host) {
			return a.Locate(target)
		}
		return "", false
	case "docs.google.com", "drive.google.com":
	default:
		return "", false
	}
	if match := documentPath.FindStringSubmatch(u.Path); match != nil {
		if match[1] != a.Path {
			return "", false
		}
		id = cmp.Or(match[2], id)
	} else if match := drivePath.FindStringSubmatch(u.Path); match != nil {
		id = match[1]
	} else if !strings.HasSuffix(u.Path, "/open") {
		return "", false
	}
	return id, documentID.MatchString(id)
}

// isForAnother reports whether an address is a page of one of Google's other editors.
func (a *App) isForAnother(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	match := documentPath.FindStringSubmatch(u.Path)
	return match != nil && match[1] != a.Path
}

// Address implements editor.Editor.
func (a *App) Address(id string) string { return site + "/" + a.Path + "/d/" + id + "/edit" }

// account finds which of several signed-in accounts a page uses.
var account = lazy.MustCompile(`^https://docs\.google\.com(?:/[a-z]+)?(/u/\d{1,2})/`)

// documentsOf returns where the documents of an address's account are.
func (a *App) documentsOf(address string) string {
	if match := account.FindStringSubmatch(address); match != nil {
		return site + "/" + a.Path + match[1]
	}
	return site + "/" + a.Path
}

// tabParameter names a spreadsheet's open tab. The one after the # is the newer.
var tabParameter = lazy.MustCompile(`[?#&]gid=(\d{1,10})\b`)

// Provider implements editor.Editor.
func (a *App) Provider(id, address string) editor.Provider {
	documents := a.documentsOf(address)
	export := documents + "/d/" + id + "/export?format=" + a.ExportFormat
	if tabs := tabParameter.FindAllStringSubmatch(address, -1); tabs != nil && a.ExportFormat == "csv" {
		export += "&gid=" + tabs[len(tabs)-1][1]
	}
	return editor.Provider{Name: "Google", Site: site, Export: export, Create: documents + "/create", Assigns: true}
}
