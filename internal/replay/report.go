package replay

import (
	"slices"

	"inkveil/editor"
)

// A Report says how a recorded page would have fared under protection.
//
// Its names come from the traffic, and one could be a typed word or an id: call Redact before showing them.
type Report struct {
	// Loads counts the times that the document was loaded, Sent the page's own edits, and Received the revisions that followed a load.
	Loads    int `json:"loads"`
	Sent     int `json:"editsSent"`
	Received int `json:"revisionsReceived"`
	// Proved counts the sent edits that were encrypted, read back from the request, and found to make the same text.
	Proved int `json:"editsProved"`
	// Confirmed counts the loads whose text was found to be what the edits before them had made.
	Confirmed int `json:"loadsConfirmed"`
	// Missing counts the bodies that the adapter would have read and the recording lacks, and Binary the socket's messages that are no text.
	Missing int `json:"bodiesMissing"`
	Binary  int `json:"binaryReceived"`

	// Stopped is what would keep the document from opening or an edit from being saved.
	Stopped Findings `json:"stopped"`
	// LeftOut are the parts that would not go with their requests, and the messages that would not go at all.
	LeftOut Findings `json:"leftOut"`
	// Blocked are the requests that would not be made.
	Blocked Findings `json:"blocked"`
	// Leaks are the places where typed text would reach the server.
	Leaks Findings `json:"leaks"`
	// Positions are the ways in which edits and text failed to fit each other. Their names are the constants below.
	Positions Findings `json:"positions"`

	// IsProtected means that the page's text was ciphertext already. The rest then says nothing.
	IsProtected bool `json:"-"`
	// Text is the document at the end, in WTF-8. It is for callers, and never to be shown.
	Text string `json:"-"`

	typed *typed
}

// What can be wrong with positions.
const (
	// Lost is a received edit that does not fit the text.
	Lost = "lost-track"
	// Unplaced is a sent edit that does not fit the text, or names a revision that was never received.
	Unplaced = "edit-does-not-fit"
	// Unacknowledged is a sent edit that was not seen to become a revision.
	Unacknowledged = "edit-not-acknowledged"
	// Gap is a revision that came without those before it.
	Gap = "revisions-missing"
	// Diverged is a later load whose text is not what the edits had made.
	Diverged = "load-differs"
	// Garbled is an edit that makes another text once it is encrypted.
	Garbled = "encrypted-edit-differs"
)

// Works reports whether the document opens, is edited and saved rightly, and gives no typed text away.
func (r *Report) Works() bool {
	return !r.IsProtected && r.Loads > 0 && r.Proved > 0 && len(r.Stopped)+len(r.Leaks)+len(r.Positions) == 0
}

// A Finding is one name, such as "field:title", and how often it came up.
type Finding struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
	// Noticed means that the user would be told, since something that they did would not work.
	Noticed bool `json:"noticed,omitempty"`
	// Shape describes the first of them, without its values. Redact sets it.
	Shape string `json:"shape,omitempty"`

	first *editor.Traffic
}

// Findings are in the order in which they first came up.
type Findings []Finding

// maxFindings keeps a list short where each request has a name of its own. The rest go by one name.
const maxFindings = 200

// Add counts a finding.
func (list *Findings) Add(f Finding) {
	if len(*list) >= maxFindings && list.index(f.Name) < 0 {
		f.Name = "(others)"
	}
	if i := list.index(f.Name); i >= 0 {
		(*list)[i].Count += f.Count
		(*list)[i].Noticed = (*list)[i].Noticed || f.Noticed
	} else {
		*list = append(*list, f)
	}
}

func (list *Findings) add(name string) { list.Add(Finding{Name: name, Count: 1}) }

func (list *Findings) addOf(t editor.Traffic, name string, isNoticed bool) {
	list.Add(Finding{Name: name, Count: 1, Noticed: isNoticed, first: &t})
}

func (list *Findings) index(name string) int {
	return slices.IndexFunc(*list, func(f Finding) bool { return f.Name == name })
}
