// Package har reads the recordings that browsers' developer tools save, and
// gives their traffic as the extension's hooks would have handed it over.
//
// Start with Read. A recording holds cookies and text, so no error and no note quotes it.
package har

import (
	"time"

	"inkveil/editor"
)

// A Recording is what one or more loads of a page sent and received.
type Recording struct {
	// Events are in the order in which the page met them: a request at its
	// start, a response at its end, and a socket's messages at their own times.
	Events []Event
	// Notes say what the file lacks, and what to do about it.
	Notes []string
	// Browser is Chromium, Firefox or empty.
	Browser string
	// LacksFrames means that a WebSocket was opened, and its messages were not saved.
	LacksFrames bool
	// Secrets are the cookies and credentials that the file holds, for keeping them out of what is made from it.
	Secrets []string
}

// The browsers whose files are told apart.
const (
	Chromium = "Chromium"
	Firefox  = "Firefox"
)

// An Event is a request, a response or a socket's message. A socket is opened
// by a GET that has no response, as has a request that failed.
type Event struct {
	editor.Traffic
	// Load counts the loads of the page from 0. A reload starts the next.
	Load int
	// Page is that load's address.
	Page string
	// Type is Chromium's name for what was requested: Document, XHR, Fetch, WebSocket, "script", "image" and so on.
	Type string
	// Exchange is shared by a request and its response, or by a socket and its messages. It counts from 1.
	Exchange int
	// Time is when the page met the event, and Began when a response's first byte came.
	Time, Began time.Time
	// Missing means that there was a body, and the file lacks all or some of it.
	Missing bool
}

// Some types of Event.
const (
	// Document is the page itself, and Frame a page inside it.
	Document  = "document"
	Frame     = "frame"
	XHR       = "xhr"
	Fetch     = "fetch"
	WebSocket = "websocket"
)

// IsHooked reports whether the extension hands such traffic to the host. All else is left to the browser's rules.
func (e *Event) IsHooked() bool { return e.Type == XHR || e.Type == Fetch || e.Type == WebSocket }

// Loads returns the events of each load of the page.
func (r *Recording) Loads() [][]Event {
	var loads [][]Event
	for _, e := range r.Events {
		for len(loads) <= e.Load {
			loads = append(loads, nil)
		}
		loads[e.Load] = append(loads[e.Load], e)
	}
	return loads
}
