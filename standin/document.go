package standin

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"inkveil/standin/ot"
	"net/url"
	"regexp"
	"slices"
	"sync"
	"time"
)

const (
	docsHost     = "docs.google.com"
	providerHost = "provider.test"
	// otherUser makes the edits that come from Go and not from a page.
	otherUser    = "00000000000000000000"
	otherSession = "0000000000000000"
)

// validID is compiled on first use: its long repeat would slow the start of a program.
var validID = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\w-]{1,200}$`) })

// Options describe a new document. The zero value is an empty one.
type Options struct {
	ID       string       // random if empty
	Title    string       // "Untitled document" if empty
	Text     string       // the first tab's text
	Commands []ot.Command // applied after Text
	Page     PageOptions
	// ResourceKey, if set, must be in every request about the document.
	ResourceKey string
	// Editor is Docs by default. The others start from a template, and take no Text.
	Editor Editor
}

// A Document is one stored document. Its methods are safe for concurrent use.
type Document struct {
	id, resourceKey string
	accessPrefix    string
	editor          Editor

	mu       sync.Mutex
	changed  chan struct{} // closed and replaced at each change that someone may wait for
	version  int           // counts the changes to what is stored
	title    string
	page     PageOptions
	content  content
	model    *ot.Document // the content in Docs, and otherwise empty
	rows     []Row
	accepted map[bundleID]int // the revision that each bundle became
	people   int              // counts the page loads
	tokens   map[string]grant
	sequence int64 // of the newest message
	threads  []*thread
	channels map[string]*channel
	streams  int
	faults   faults
}

// A Row is one revision.
type Row struct {
	Command  ot.Command
	Time     int64 // Unix milliseconds
	User     string
	Revision int
	Session  string
	Request  int64
}

// MarshalJSON writes the row as the wire protocol has it.
func (r Row) MarshalJSON() ([]byte, error) {
	return json.Marshal([]any{r.Command, r.Time, r.User, r.Revision, r.Session, r.Request, nil, nil, false})
}

// Create stores a document, with its content as revision 1.
func (s *Server) Create(options Options) (*Document, error) {
	if options.Editor < Docs || options.Editor > Sheets {
		return nil, fmt.Errorf("there is no editor %d: use Docs, Slides or Sheets", options.Editor)
	}
	d := &Document{
		id:           cmp.Or(options.ID, ("1" + rand.Text() + rand.Text())[:44]),
		changed:      make(chan struct{}),
		title:        cmp.Or(options.Title, "Untitled document"),
		page:         options.Page,
		editor:       options.Editor,
		content:      editors[options.Editor].blank(),
		model:        ot.NewDocument(),
		accepted:     map[bundleID]int{},
		tokens:       map[string]grant{},
		resourceKey:  options.ResourceKey,
		accessPrefix: rand.Text()[:8],
		channels:     map[string]*channel{},
	}
	if !validID().MatchString(d.id) {
		return nil, fmt.Errorf("bad document id %q: use letters, digits, - and _", d.id)
	}
	if docs, ok := d.content.(docsContent); ok {
		d.model = docs.Document
	}
	content, err := d.content.read([]byte(editors[d.editor].template))
	if err != nil {
		return nil, err
	}
	if options.Text != "" {
		content = append(content, ot.Insert(1, options.Text))
	}
	if err := d.Edit(append(content, options.Commands...)...); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.documents[d.id] != nil {
		return nil, fmt.Errorf("document %s already exists: choose another id", d.id)
	}
	s.documents[d.id] = d
	return d, nil
}

// ID returns the document's id.
func (d *Document) ID() string { return d.id }

// URL returns the address of the editor.
func (d *Document) URL() string {
	address := "https://" + docsHost + "/" + editors[d.editor].path + "/d/" + d.id + "/edit"
	if d.resourceKey != "" {
		address += "?resourcekey=" + url.QueryEscape(d.resourceKey)
	}
	return address
}

// OfflineURL returns the address at which the offline store would open the editor.
func (d *Document) OfflineURL() string {
	return "https://" + docsHost + "/document/offline/edit?id=" + d.id
}

// StoredURL returns the address of a read-only page that shows what is stored.
func (d *Document) StoredURL() string { return "https://" + providerHost + "/stored/" + d.id }

// Text returns a tab's stored text. The first tab is "".
func (d *Document) Text(tab string) string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.model.Text(tab)
}

// Export returns what a download would hold: all the text, or a spreadsheet's first tab as CSV.
func (d *Document) Export() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.content.Export()
}

// Model returns a copy of the stored document.
func (d *Document) Model() *ot.Document {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.model.Clone()
}

// Title returns the document's name.
func (d *Document) Title() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.title
}

// Revision returns the number of the newest row.
func (d *Document) Revision() int { return len(d.history()) }

// Rows returns every revision, from 1.
func (d *Document) Rows() []Row { return slices.Clone(d.history()) }

// history can be read without the lock, because rows are only ever appended.
func (d *Document) history() []Row {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clip(d.rows)
}

// Edit applies commands to the newest revision, as another person would.
// They must fit, but unlike a save they need not pass ot.Document.Validate.
func (d *Document) Edit(commands ...ot.Command) error {
	_, err := d.editAs(otherUser, commands...)
	return err
}

func (d *Document) editAs(user string, commands ...ot.Command) (Row, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.commit(Row{Command: d.content.group(commands), User: user, Session: otherSession, Request: int64(len(d.rows))})
}

// commit makes a row the next revision and sends it to every editor. The caller holds the lock.
func (d *Document) commit(row Row) (Row, error) {
	if err := d.content.Apply(row.Command); err != nil {
		return Row{}, err
	}
	row.Time, row.Revision = time.Now().UnixMilli(), len(d.rows)+1
	d.rows = append(d.rows, row)
	d.broadcastRow(row)
	d.stored()
	return row, nil
}

// stored notes a change to what is stored. The caller holds the lock.
func (d *Document) stored() {
	d.version++
	d.wake()
}

// wake makes all who wait on the document look again. The caller holds the lock.
func (d *Document) wake() {
	close(d.changed)
	d.changed = make(chan struct{})
}

// await blocks until ready, which runs under the lock, holds. It returns false if done closes first.
func (d *Document) await(done <-chan struct{}, ready func() bool) bool {
	for {
		d.mu.Lock()
		ok, changed := ready(), d.changed
		d.mu.Unlock()
		if ok {
			return true
		}
		select {
		case <-changed:
		case <-done:
			return false
		}
	}
}
