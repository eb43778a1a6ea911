package standin

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"inkveil/standin/ot"
)

type bundleID struct {
	Session string `json:"sid"`
	Request int64  `json:"reqId"`
}

type bundle struct {
	bundleID
	List     json.RawMessage `json:"commands"`
	commands []ot.Command
}

// A save is a list of bundles, the first made on a revision and each later one on the one before.
type save struct {
	revision  int
	bundles   []bundle
	selection []ot.Command // none, or the cursor after the bundles
}

func (d *Document) parseSave(form url.Values) (save, error) {
	var s save
	var err error
	if s.revision, err = strconv.Atoi(form.Get("rev")); err != nil {
		return s, errors.New("rev must be a revision number")
	}
	if form.Has("bundles") {
		if err := json.Unmarshal([]byte(form.Get("bundles")), &s.bundles); err != nil {
			return s, fmt.Errorf("bad bundles: %w", err)
		}
	}
	for i, b := range s.bundles {
		if b.Session == "" {
			return s, errors.New("a bundle has no sid")
		}
		if s.bundles[i].commands, err = d.content.read(b.List); err != nil && b.List != nil {
			return s, fmt.Errorf("bad bundles: %w", err)
		}
	}
	if form.Has("blobIdMap") && json.Unmarshal([]byte(form.Get("blobIdMap")), new(map[string]string)) != nil {
		return s, errors.New("blobIdMap must be an object of strings")
	}
	if form.Has("selection") {
		selection, err := d.content.readCursor(form.Get("selection"))
		s.selection = []ot.Command{selection}
		return s, err
	}
	return s, nil
}

// readForm reads a multipart body, or else an urlencoded one.
func readForm(r *http.Request) (url.Values, error) {
	if parts, err := r.MultipartReader(); err == nil {
		form, err := parts.ReadForm(maxBodyBytes)
		if err != nil {
			return nil, err
		}
		return form.Value, nil
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return nil, err
	}
	return url.ParseQuery(string(body))
}

func (d *Document) serveSave(w http.ResponseWriter, r *http.Request) error {
	form, err := readForm(r)
	if err != nil {
		return err
	}
	return d.save(w, r, r.URL.Query(), form)
}

func (d *Document) save(w http.ResponseWriter, r *http.Request, query, form url.Values) error {
	user, err := d.userOf(query.Get("token"))
	if err != nil {
		return err
	}
	s, err := d.parseSave(form)
	if err != nil {
		return err
	}
	var next fate
	// A save that has arrived is applied even if its sender has gone, as by a real server.
	stopped := serverStopped(r)
	if !d.await(stopped, func() bool {
		if d.faults.saveHolds == 0 {
			next = d.faults.nextSave()
		}
		return d.faults.saveHolds == 0
	}) {
		breakConnection()
	}
	pause(stopped, next.delay)
	if next.status != 0 {
		http.Error(w, "this save was made to fail", next.status)
		return nil
	}
	rows, err := d.accept(s, user)
	if next.dropReply {
		breakConnection()
	}
	if err != nil {
		return err
	}
	return d.acknowledge(w, rows)
}

// accept turns each bundle into one row, or finds the row that it already became.
func (d *Document) accept(s save, user string) ([]Row, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if s.revision < 0 || s.revision > len(d.rows) {
		return nil, fmt.Errorf("%w: there is no revision %d", ot.ErrOutOfRange, s.revision)
	}
	// unseen[i] is revision s.revision+1+i, as it applies after the bundles so far.
	var unseen [][]ot.Command
	for _, row := range d.rows[s.revision:] {
		unseen = append(unseen, []ot.Command{row.Command})
	}
	rows, isNew := []Row{}, false
	for _, b := range s.bundles {
		revision, isResent := d.accepted[b.bundleID]
		for i := range unseen {
			if isResent && s.revision+1+i >= revision {
				if s.revision+1+i == revision {
					unseen[i] = nil
				}
				break
			}
			unseen[i], b.commands = d.content.transform(unseen[i], b.commands)
		}
		if !isResent {
			if err := d.content.Validate(b.commands...); err != nil {
				return nil, err
			}
			row, err := d.commit(Row{Command: d.content.group(b.commands), User: user, Session: b.Session, Request: b.Request})
			if err != nil {
				return nil, err
			}
			revision, d.accepted[b.bundleID] = row.Revision, row.Revision
			isNew = true
		}
		rows = append(rows, d.rows[revision-1])
	}
	if _, moved := d.content.transform(slices.Concat(unseen...), s.selection); len(moved) > 0 && isNew {
		d.broadcastCursor(Row{Command: moved[0], User: user, Revision: len(d.rows), Session: s.bundles[0].Session})
	}
	return rows, nil
}

func (d *Document) acknowledge(w http.ResponseWriter, rows []Row) error {
	ranges, changes := [][2]int{}, []any{}
	for _, row := range rows {
		ranges, changes = append(ranges, [2]int{row.Revision, row.Revision}), append(changes, d.change(row))
	}
	return reply(w, map[string]any{
		"revisionRanges": ranges,
		"metadata":       map[string]any{"needsTransformOnClient": false, "serverRevision": d.Revision()},
		"ackMessages":    changes,
	})
}

func (d *Document) serveChrome(w http.ResponseWriter, r *http.Request) error {
	title := r.PostFormValue("title")
	if title == "" { // The request is about the description, which is not kept.
		return reply(w, struct{}{})
	}
	d.mu.Lock()
	d.title = title
	d.stored()
	d.mu.Unlock()
	return reply(w, map[string]string{"title": title})
}
