package editor

import (
	"strings"

	"inkveil/internal/lazy"
)

// Level says how a Notice is shown.
type Level string

const (
	// Warning is a banner that can be dismissed.
	Warning Level = "warning"
	// Confirm covers the editor until the user has answered.
	Confirm Level = "confirm"
	// Ask is a question on which one request waits.
	Ask Level = "ask"
	// Stopped means that text is not saved. It goes when a save passes.
	Stopped Level = "stopped"
	// Fatal means that the document does not open.
	Fatal Level = "fatal"
)

// A Notice is shown to the user in the page. One replaces another of its Code.
type Notice struct {
	Code  string `json:"code"`
	Level Level  `json:"level"`
	Title string `json:"title"`
	Text  string `json:"text"`
	// Details holds names that mean something only to a programmer.
	Details string `json:"details,omitempty"`
}

// A Refusal stops traffic.
type Refusal struct {
	// Name is listed to the user, as in "route:/jserror" or "field:eo_x". It never holds text.
	Name string
	// Allowable means that the traffic would pass if Env.Allowed accepted Name.
	Allowable bool
	// Notice is nil for a routine block.
	Notice *Notice
	// Unsaved is the text that a stopped save held, for the user to copy.
	Unsaved string
	// Answer, if set, is what the editor gets in place of a network error.
	Answer *Answer
}

// An Answer is a response that the page makes up, so that the editor does not take itself for offline.
type Answer struct {
	Status int
	// Body is JSON, behind any prefix that the editor expects.
	Body string
}

func (r *Refusal) Error() string { return "refused " + r.Name }

// Unnamed replaces a name that could itself be text. It cannot be allowed.
const Unnamed = "(unnamed)"

// keyword matches a name that a programmer chose.
var keyword = lazy.MustCompile(`^/?[A-Za-z][\w-]{0,31}$`)

// IsKeyword reports whether a name has the form of one that a programmer chose.
func IsKeyword(name string) bool { return keyword.MatchString(name) }

// BlockName makes a Refusal.Name.
func BlockName(kind, name string) string {
	if !keyword.MatchString(name) {
		name = Unnamed
	}
	return kind + ":" + name
}

// Allowable reports whether a Refusal.Name says enough for the user to allow it.
func Allowable(name string) bool { return !strings.HasSuffix(name, Unnamed) }

// NotSaved is the advice in a notice of level Stopped.
const NotSaved = "Your latest edits are not saved. Copy them before you close or reload this page."

// UnmappableNotice says that a session can no longer map positions.
var UnmappableNotice = Notice{
	Code: "unmappable", Level: Stopped,
	Title: "Inkveil stopped saving",
	Text: "It can no longer tell where an edit belongs in the stored text, and it will not guess. " +
		"What was saved is safe. " + NotSaved + " Then reload.",
}

// StopSave refuses a save that holds something unknown.
func StopSave(name, unsaved string) *Refusal {
	return &Refusal{
		Name: name, Allowable: Allowable(name), Unsaved: unsaved,
		Notice: &Notice{
			Code: "unknown", Level: Stopped,
			Title: "Inkveil stopped a save",
			Text: "It holds something that Inkveil does not know how to encrypt. " + NotSaved +
				" Then undo the change, or reload and leave out the feature that you last used.",
			Details: name,
		},
	}
}

// Block refuses traffic that no text depends on, and tells the user.
func Block(name string) *Refusal {
	return &Refusal{
		Name: name, Allowable: Allowable(name),
		Notice: &Notice{
			Code: "blocked", Level: Warning,
			Title:   "Inkveil blocked a request",
			Text:    "It could have carried text to the server. The feature that you last used may not work.",
			Details: name,
		},
	}
}
