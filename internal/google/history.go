package google

import (
	"net/url"
	"strconv"

	"inkveil/editor"
	"inkveil/editor/rawjson"
)

// decodeHistory decodes a snapshot and the revisions after it. They stand
// apart from the live document, so nothing here can stop a save.
func (s *session) decodeHistory(envelope *rawjson.Value, r route) error {
	c, d := s.contentsOf(envelope), s.decoderAt(nil)
	for _, snapshot := range c.snapshots {
		s.decodeSnapshot(d, snapshot)
	}
	for _, row := range c.rows {
		s.model.Decode(d, row.command())
	}
	s.model.Decode(d, rawjson.NewArray(c.strays...))
	if d.Lost && d.wide {
		return &editor.Refusal{Name: r.name, Notice: &historyNotice}
	}
	return nil
}

// historyAddress returns where the page can fetch some revisions, with the tokens of one of its requests.
func (s *session) historyAddress(t editor.Traffic, first, last int) string {
	query := url.Values{"id": {s.id}, "start": {strconv.Itoa(first)}, "end": {strconv.Itoa(last)}}
	if asked, err := url.Parse(t.URL); err == nil {
		for _, name := range []string{"token", "ouid", "resourcekey"} {
			if value := asked.Query().Get(name); s.Given.Has(value) && value != "" {
				query.Set(name, value)
			}
		}
	}
	return s.app.documentsOf(t.URL) + "/d/" + s.id + "/revisions/load?" + query.Encode()
}

// countHistory counts the revisions that were fetched.
func (s *session) countHistory(body string) {
	_, envelope, err := parseEnvelope(body)
	if err != nil {
		return
	}
	c := s.contentsOf(envelope)
	// The text before the first may be what the document was made with, which no revision inserted.
	for _, snapshot := range c.snapshots {
		s.Reserve(s.model.Written(snapshot))
	}
	inserted := map[int][]uint16{}
	for _, r := range c.rows {
		inserted[r.revision] = s.model.Written(r.command())
	}
	s.Count(inserted)
}
