package editor

import "inkveil/cipher"

// Kind says what a piece of Traffic is.
type Kind string

const (
	// Load is the document as the page carried it, with facts about the page.
	Load Kind = "load"
	// Request is something that the page wants to send.
	Request Kind = "request"
	// Response is something that the server sent.
	Response Kind = "response"
	// Fetched is something of the provider's that needs no verdict: the page's settings, or the answer to Result.Fetch.
	Fetched Kind = "fetched"
	// Blocked is a request that the browser has already stopped, to be named for the user.
	Blocked Kind = "blocked"
	// Memo replays a Result.Memo.
	Memo Kind = "memo"
)

const (
	// Socket is the Method of a WebSocket message. Opening the socket is a GET.
	Socket = "SOCKET"
	// MessageSeparator parts the messages in a Result.Body that stands for a WebSocket message.
	MessageSeparator = "\x1e"
)

// Traffic is one request or response, as the page saw it.
type Traffic struct {
	Kind Kind `json:"kind"`
	// Method is the HTTP method, or Socket.
	Method  string      `json:"method"`
	URL     string      `json:"url"`
	Headers [][2]string `json:"headers"`
	// Body is WTF-8. FormData arrives URL-encoded.
	Body string `json:"-"`
	// Binary means that there is a body, but it is not text and was left out.
	Binary bool `json:"binary"`
	// Stream means that Body is what earlier results left unconsumed of a growing response.
	Stream bool `json:"stream"`
	// Retried means that the fetch that this traffic asked for has been answered.
	Retried bool `json:"retried"`
	// Consent means that the user said yes to a Refusal with Ask.
	Consent bool `json:"consent"`
	// Replay means that this is an entry of the journal. Only its effect on the session matters.
	Replay bool `json:"replay"`
	// Status is that of a response. Zero stands for 200.
	Status int `json:"status"`
	// Element is the tag of the element whose request was Blocked, such as "script".
	Element string `json:"element"`
	// Abilities lists the members of a verdict, beyond those of the first release, that the page acts on.
	Abilities []string `json:"abilities"`
}

// Watch says whether the response to a request must come to the host.
type Watch string

// The zero Watch lets the response go straight to the page.
const (
	WatchWhole  Watch = "whole"
	WatchStream Watch = "stream"
)

// Keep says what the page adds to its journal, which it replays to a new host
// when the last one died. The journal may hold ciphertext only.
type Keep string

const (
	// KeepReceived journals the traffic as it came.
	KeepReceived Keep = "received"
	// KeepRewritten journals the traffic with Result.Body as its body.
	KeepRewritten Keep = "rewritten"
)

// A Result lets traffic through. The zero Result passes it unchanged.
type Result struct {
	Rewritten bool   `json:"-"`
	Body      string `json:"-"`
	// Form asks the page to percent-encode what is not ASCII in Body. Doing so
	// here would triple the size of ciphertext on its way there.
	Form  bool  `json:"form,omitempty"`
	Watch Watch `json:"watch,omitempty"`
	// Whole means that Body is one WebSocket message, whatever MessageSeparator it holds.
	Whole bool `json:"whole,omitempty"`
	// URL and Headers, if set, replace those of a request. For a response,
	// Headers are added to those that the editor sees.
	URL     string      `json:"url,omitempty"`
	Headers [][2]string `json:"headers,omitzero"`
	// Saved means that a save is on its way, so earlier ones are no longer stuck.
	Saved bool `json:"saved,omitempty"`
	// Acknowledged means that the server has taken a save, or a piece of one.
	Acknowledged bool `json:"acknowledged,omitempty"`
	// Settled means that it has taken every save.
	Settled bool `json:"settled,omitempty"`
	// Ready means that the page has its document, and is not waiting to rejoin or catch up.
	Ready bool `json:"ready"`
	// Nudge asks the page to send an empty message after that many milliseconds,
	// since the session has one of its own to send.
	Nudge int `json:"nudge,omitempty"`

	// LeftOut names the parts of a request that do not go with it, and Dropped is the first.
	LeftOut []Dropped `json:"leftOut,omitempty"`
	Dropped *Dropped  `json:"dropped,omitempty"`
	// Unsaved is text that one of Notices offers for copying.
	Unsaved string `json:"-"`

	// Consumed counts the UTF-16 units of a stream that Body stands for. The
	// page asks again when at least Need further units have arrived.
	Consumed int `json:"consumed,omitempty"`
	Need     int `json:"need,omitempty"`

	// Fetch withholds the verdict: the page must GET this address, hand over
	// the answer as Fetched, and ask again with Retried.
	Fetch string `json:"fetch,omitempty"`

	Keep Keep `json:"keep,omitempty"`
	// Memo is added to the journal. With Restart it replaces all of it.
	Memo    string `json:"-"`
	Restart bool   `json:"restart,omitempty"`

	Notices []Notice `json:"notices,omitempty"`
	// Clear counts the characters, new to this page, that someone wrote in clear.
	Clear int `json:"-"`
	// ClearRuns quotes them.
	ClearRuns []string `json:"-"`
	// Loaded is the stored text of a document that just opened, to check the key against.
	Loaded []uint16 `json:"-"`
	// WrongKey means that the document has sealed values, and that none of them opens.
	WrongKey bool `json:"-"`
	// Fill is set if the provider limits a document's size.
	Fill Fill `json:"-"`
	// Alias is the id under which that document can also be opened, such as a read-only one.
	Alias string `json:"-"`
}

// Fill is how many stored units a document has, and how many it may have.
type Fill struct{ Used, Limit int }

// Dropped is listed to the user as a Refusal is.
type Dropped struct {
	Name      string `json:"name"`
	Allowable bool   `json:"allowable"`
}

// Unseal returns the text of a field that Key.Seal made. Any other field comes
// back as it is, with the number of characters that it holds in clear.
func Unseal(key *cipher.Key, field string) (text string, inClear int) {
	if text, ok := key.Unseal(field); ok {
		return text, 0
	}
	return field, len([]rune(field))
}
