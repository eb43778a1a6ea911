package host

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"inkveil/cipher"
	"inkveil/editor"
	"inkveil/editor/editors"
	"inkveil/internal/keyops"
	"inkveil/keystore"
)

// unsavedMark is on from a key's creation until the user has saved its invite or a backup.
const unsavedMark = "unsaved key"

// A strength is a scheme in plain words.
type strength struct {
	Scheme cipher.Scheme `json:"scheme"`
	Label  string        `json:"label"`
	Text   string        `json:"text"`
	// Weak schemes are offered apart from the others.
	Weak          bool `json:"weak"`
	NeedsLanguage bool `json:"needsLanguage"`
}

func strengthOf(scheme cipher.Scheme) strength {
	s := strength{Scheme: scheme, NeedsLanguage: scheme.NeedsLanguage()}
	switch scheme {
	case cipher.Fresh:
		s.Label = "Standard"
		s.Text = "For any length and language. After the first pages, or sooner in another language, text takes four times the room."
	case cipher.Sealed:
		s.Label = "Strongest (sealed)"
		s.Text = "Text takes four times the room from its first letter, so its safety does not rest on keeping count of what was written."
	default:
		s.Label, s.Text, s.Weak = "Weak ("+string(scheme)+")", scheme.Weakness(), true
	}
	return s
}

// strengths lists the default first, and then the others from the strongest down.
func strengths() []strength {
	list := []strength{strengthOf(cipher.Default.Scheme)}
	for _, scheme := range slices.Backward(cipher.Schemes()) {
		if scheme != cipher.Default.Scheme {
			list = append(list, strengthOf(scheme))
		}
	}
	return list
}

type languageChoice struct {
	Code string `json:"code"`
	Name string `json:"name"`
}

var languageNames = map[string]string{"en": "English", "de": "German", "fr": "French", "ru": "Russian"}

func languageName(code string) string { return cmp.Or(languageNames[code], code) }

func describeParams(p cipher.Params) string {
	if p.Scheme == "" {
		return "Unknown until the keychain is unlocked"
	}
	if p.Lang == "" {
		return strengthOf(p.Scheme).Label
	}
	return strengthOf(p.Scheme).Label + ", " + languageName(p.Lang)
}

// params reads the user's choice. The popup sends a language even where the scheme needs none.
func (m *management) params() (cipher.Params, error) {
	lang := cmp.Or(m.Lang, keyops.LanguageFor(m.Locale, m.Passphrase != ""))
	if p, _ := keyops.Params(m.Scheme, ""); !p.Scheme.NeedsLanguage() {
		lang = ""
	}
	p, err := keyops.Params(m.Scheme, lang)
	if err != nil {
		return p, fault(codeBadRequest, err.Error())
	}
	return p, nil
}

// A keyStatus describes a document's key, and holds no secret.
type keyStatus struct {
	Strength    string      `json:"strength"`
	Fingerprint string      `json:"fingerprint"`
	Passphrase  bool        `json:"passphrase"`
	Unsaved     bool        `json:"unsaved"`
	Wear        cipher.Wear `json:"wear"`
	// Allowed names what the user lets pass in clear.
	Allowed []string `json:"allowed"`
	// Room is how many characters can still be typed. It is given only when they are running out.
	Room *int `json:"room,omitempty"`
}

// A tabStatus is all that the popup shows of an address.
type tabStatus struct {
	Strengths []strength       `json:"strengths"`
	Languages []languageChoice `json:"languages"`
	// Provider is nil where the address is not a document's.
	Provider *editor.Provider `json:"provider,omitempty"`
	Caveat   *keyops.Caveat   `json:"caveat,omitempty"`
	Key      *keyStatus       `json:"key,omitempty"`
	// Problem says why a protected document's key cannot be read.
	Problem *protocolError `json:"problem,omitempty"`
}

func (s *server) status(ctx context.Context, r *request) (reply, error) {
	status := &tabStatus{Strengths: strengths()}
	for _, code := range cipher.Languages() {
		status.Languages = append(status.Languages, languageChoice{code, languageName(code)})
	}
	doc, p, err := s.locateKey(ctx, r)
	if err != nil {
		return reply{fields: status}, nil
	}
	status.Provider, status.Caveat = &p, keyops.CaveatFor(doc)
	s.rebuildList(ctx)
	if protected, err := s.Keys.Protected(ctx, doc); err != nil || !protected {
		return reply{fields: status}, err
	}
	if record, err := s.Keys.Load(ctx, doc); err != nil {
		status.Problem = s.forBrowser(err)
	} else {
		status.Key = s.describeKey(record)
	}
	return reply{fields: status}, nil
}

func (s *server) describeKey(record *keystore.Record) *keyStatus {
	key := &keyStatus{
		Strength: describeParams(record.Params), Passphrase: record.Passphrase,
		Fingerprint: s.open.stretched(record).fingerprint, Allowed: []string{},
	}
	// Without its database a document reads as unworn, and is no less protected.
	name := record.Document.String()
	counts, _ := s.state.Counts(name)
	marks, _ := s.state.Marks(name)
	key.Wear = cipher.MeasureWear(record.Params, counts)
	// An open document is ahead of the disk.
	for _, d := range s.open.named(record.Document) {
		if wear := d.ledger.Wear(); wear.Written > key.Wear.Written && d.fingerprint == key.Fingerprint {
			key.Wear = wear
		}
		key.Room = cmp.Or(roomLeft(d.fill.Load(), record.Params.Scheme), key.Room)
		for mark := range d.marks.Range {
			marks = append(marks, mark.(string))
		}
	}
	slices.Sort(marks)
	for _, mark := range slices.Compact(marks) {
		key.Unsaved = key.Unsaved || mark == unsavedMark
		if allowed, ok := strings.CutPrefix(mark, allowMark); ok {
			key.Allowed = append(key.Allowed, allowed)
		}
	}
	return key
}

// roomLeft is nil until a document is nine tenths full. By then fresh writes wide cells.
func roomLeft(fill *editor.Fill, scheme cipher.Scheme) *int {
	if fill == nil || fill.Used <= fill.Limit*9/10 {
		return nil
	}
	units := max(fill.Limit-fill.Used, 0)
	if scheme == cipher.Fresh || scheme == cipher.Sealed {
		units /= cipher.CellUnits
	}
	return &units
}

// named returns the open documents of a name: more than one if its key was replaced under a page.
func (o *openDocuments) named(name editor.Document) (found []*document) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, d := range o.open {
		if d.name == name {
			found = append(found, d)
		}
	}
	return found
}

// A listedKey is one line of the welcome page's list.
type listedKey struct {
	Address  string `json:"address"`
	Site     string `json:"site"`
	Strength string `json:"strength"`
	Unsaved  bool   `json:"unsaved"`
}

func (s *server) list(ctx context.Context, _ *request) (reply, error) {
	s.rebuildList(ctx)
	entries, err := s.Keys.List(ctx)
	if err != nil {
		return reply{}, err
	}
	list := make([]listedKey, len(entries))
	for i, entry := range entries {
		marks, _ := s.state.Marks(entry.Document.String()) // Only a reminder is lost with them.
		list[i] = listedKey{
			Address: editors.Address(entry.Document), Site: guarded(entry.Document).Guard.Site,
			Strength: describeParams(entry.Params), Unsaved: slices.Contains(marks, unsavedMark),
		}
	}
	encoded, err := json.Marshal(list)
	return reply{texts: []text{{"body", string(encoded)}}}, err
}

// setup is check, with the next step in the browser's terms.
func (s *server) setup(ctx context.Context, _ *request) (reply, error) {
	hello := s.describe()
	if err := s.Keys.Check(ctx); err != nil {
		problem := s.forBrowser(err)
		hello.Keychain, hello.KeychainCode = problem.Message, problem.Code
	}
	return reply{fields: hello}, nil
}
