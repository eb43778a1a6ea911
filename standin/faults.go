package standin

import (
	"net/http"
	"sync"
	"time"
)

// Faults are the ways in which a document keeps misbehaving. The zero value has none.
type Faults struct {
	PieceBytes    int           // bind frames go out in pieces of this size, cut anywhere
	DuplicateRows bool          // each row is broadcast twice
	SaveDelay     time.Duration // before a save is applied
	BindDelay     time.Duration // before a frame is sent
	NoChangelog   bool          // /revisions/load answers 400, as it is reported to
}

type faults struct {
	Faults
	saveHolds, bindHolds, pageHolds int
	drops, midFrameDrops            int // a stream breaks when one of these has grown since it opened
	failures, failedStatus          int
	droppedReplies                  int
}

func (d *Document) changeFaults(change func(*faults)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change(&d.faults)
	d.wake()
}

// SetFaults replaces the lasting faults.
func (d *Document) SetFaults(lasting Faults) { d.changeFaults(func(f *faults) { f.Faults = lasting }) }

// DropStreams breaks every open bind stream.
func (d *Document) DropStreams() { d.changeFaults(func(f *faults) { f.drops++ }) }

// DropStreamsMidFrame makes every open bind stream send half a frame and break.
// The frame holds whatever is waiting, so use HoldBind first to cut an edit.
func (d *Document) DropStreamsMidFrame() { d.changeFaults(func(f *faults) { f.midFrameDrops++ }) }

// CloseChannels forgets every channel, with the messages that it has not delivered.
func (d *Document) CloseChannels() {
	d.changeFaults(func(f *faults) {
		clear(d.channels)
		f.drops++
	})
}

// Send puts a message of any type and payload on every channel, sensible or not.
func (d *Document) Send(messageType int, payload any) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.broadcast(messageType, payload)
}

// FailSaves answers the next n saves with an HTTP status and does not apply them.
func (d *Document) FailSaves(n, status int) {
	if status < http.StatusBadRequest || status > 599 {
		status = http.StatusInternalServerError
	}
	d.changeFaults(func(f *faults) { f.failures, f.failedStatus = n, status })
}

// DropSaveReplies applies the next n saves and breaks their connections.
func (d *Document) DropSaveReplies(n int) { d.changeFaults(func(f *faults) { f.droppedReplies = n }) }

// HoldSaves makes saves wait, recorded but not applied, until release is called.
func (d *Document) HoldSaves() (release func()) { return d.hold(&d.faults.saveHolds) }

// HoldBind stops delivery on the bind streams until release is called.
func (d *Document) HoldBind() (release func()) { return d.hold(&d.faults.bindHolds) }

// HoldPage makes the editor's page stop short of its last script, which ends the load, until release is called.
func (d *Document) HoldPage() (release func()) { return d.hold(&d.faults.pageHolds) }

func (d *Document) hold(holds *int) (release func()) {
	d.changeFaults(func(*faults) { *holds++ })
	return sync.OnceFunc(func() { d.changeFaults(func(*faults) { *holds-- }) })
}

// A fate is what the faults have in store for one save.
type fate struct {
	delay     time.Duration
	status    int // 0 unless it fails
	dropReply bool
}

func (f *faults) nextSave() fate {
	next := fate{delay: f.SaveDelay}
	switch {
	case f.failures > 0:
		f.failures--
		next.status = f.failedStatus
	case f.droppedReplies > 0:
		f.droppedReplies--
		next.dropReply = true
	}
	return next
}

// breakConnection ends a response so that the client sees a network error.
func breakConnection() { panic(http.ErrAbortHandler) }

func pause(done <-chan struct{}, duration time.Duration) {
	if duration > 0 {
		select {
		case <-time.After(duration):
		case <-done:
		}
	}
}
