package standin

import (
	"net/http"
	"time"
)

// broadcastCursor sends a cursor as a row, though it makes no revision. The caller holds the lock.
func (d *Document) broadcastCursor(row Row) {
	row.Time = time.Now().UnixMilli()
	d.broadcast(cursorMessage, map[string]Row{"selection": row})
}

func (d *Document) serveSelection(w http.ResponseWriter, r *http.Request) error {
	row := Row{Session: r.URL.Query().Get("sid")}
	var err error
	if row.User, err = d.userOf(r.URL.Query().Get("token")); err != nil {
		return err
	}
	if row.Revision, err = number(r, "rev"); err != nil {
		return err
	}
	if row.Command, err = d.content.readCursor(r.PostFormValue("selection")); err != nil {
		return err
	}
	d.mu.Lock()
	d.broadcastCursor(row)
	d.mu.Unlock()
	return reply(w, struct{}{})
}
