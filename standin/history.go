package standin

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"inkveil/standin/ot"
)

// contentAt replays the document up to a revision. Revision 0 is empty.
func (d *Document) contentAt(revision int) (content, error) {
	rows := d.history()
	if revision < 0 || revision > len(rows) {
		return nil, fmt.Errorf("there is no revision %d: the newest is %d", revision, len(rows))
	}
	then := editors[d.editor].blank()
	for _, row := range rows[:revision] {
		if err := then.Apply(row.Command); err != nil {
			return nil, err
		}
	}
	return then, nil
}

func (d *Document) chunksAt(revision int) ([][]ot.Command, error) {
	then, err := d.contentAt(revision)
	if err != nil {
		return nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return then.chunks(d.page.ChunkUnits), nil
}

// Restore brings back an earlier revision as a new one, as another person would.
func (d *Document) Restore(revision int) error {
	_, err := d.restoreAs(otherUser, revision)
	return err
}

func (d *Document) restoreAs(user string, revision int) (Row, error) {
	then, err := d.contentAt(revision)
	if err != nil {
		return Row{}, err
	}
	docs, isDocs := then.(docsContent)
	if !isDocs {
		return Row{}, errors.New("the stand-in restores versions only in Docs")
	}
	return d.editAs(user, ot.Revert(docs.Snapshot()))
}

func (d *Document) serveRestore(w http.ResponseWriter, r *http.Request) error {
	revision, err := number(r, "rev")
	if err != nil {
		return err
	}
	user, err := d.userOf(r.URL.Query().Get("token"))
	if err != nil {
		return err
	}
	row, err := d.restoreAs(user, revision)
	if err != nil {
		return err
	}
	return reply(w, map[string]int{"revision": row.Revision})
}

// serveDelta answers a POST with the rows from startRev, and a GET with the metadata alone.
func (d *Document) serveDelta(w http.ResponseWriter, r *http.Request) error {
	rows := d.history()
	answer := map[string]any{"me": map[string]string{"TITLE": d.Title()}}
	if r.Method == http.MethodPost {
		start, err := number(r, "startRev")
		if err := errors.Join(err, d.checkAccessToken(r.PostFormValue("mac"))); err != nil {
			return err
		}
		answer["mu"], answer["a"], answer["ts"] = rows[min(max(start-1, 0), len(rows)):], d.accessToken(len(rows)), time.Now().UnixMilli()
		answer["mv"], answer["fv"], answer["mb"] = modelVersion, 0, nil
	}
	return reply(w, answer)
}

func (d *Document) serveChangelog(w http.ResponseWriter, r *http.Request) error {
	d.mu.Lock()
	isOff := d.faults.NoChangelog
	d.mu.Unlock()
	if isOff {
		return errors.New("this route was made to fail")
	}
	start, startErr := number(r, "start")
	end, endErr := number(r, "end")
	if err := errors.Join(startErr, endErr); err != nil {
		return err
	}
	rows := d.history()
	if start < 1 || start > end || end > len(rows) {
		return fmt.Errorf("start and end must be revisions from 1 to %d, in order", len(rows))
	}
	chunks, err := d.chunksAt(start - 1)
	if err != nil {
		return err
	}
	return reply(w, map[string]any{"chunkedSnapshot": chunks, "changelog": rows[start-1 : end]})
}

func (d *Document) serveRevision(w http.ResponseWriter, r *http.Request) error {
	revision, err := number(r, "end")
	if err != nil {
		return err
	}
	chunks, err := d.chunksAt(revision)
	if err != nil {
		return err
	}
	return reply(w, map[string]any{"chunkedSnapshot": chunks})
}

// A tile is one entry of the version list: revisions that one person made without a pause.
type tile struct {
	Start int      `json:"start"`
	End   int      `json:"end"`
	Time  int64    `json:"endMillis"`
	Users []string `json:"users"`
}

func (d *Document) serveTiles(w http.ResponseWriter, _ *http.Request) error {
	const pauseMillis = 5000
	var tiles []tile
	for _, row := range d.history() {
		last := len(tiles) - 1
		if last >= 0 && tiles[last].Users[0] == row.User && row.Time-tiles[last].Time < pauseMillis && row.Command.Type() != "rvrt" {
			tiles[last].End, tiles[last].Time = row.Revision, row.Time
		} else {
			tiles = append(tiles, tile{row.Revision, row.Revision, row.Time, []string{row.User}})
		}
	}
	return reply(w, map[string]any{"tileInfo": tiles, "firstRev": 1})
}
