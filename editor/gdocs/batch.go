package gdocs

import (
	"strconv"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/screen"
)

// A batch is the body of a save, in whichever form it came.
type batch struct {
	fields screen.Fields
	// bundles is nil for a save that has only a cursor.
	bundles *rawjson.Value
	base    int
	// upload is nil for a URL-encoded form.
	upload *upload
}

// parseBatch returns what it could read even if that is not all, for the sake of the text.
func parseBatch(body string) (b batch, ok bool) {
	if b.upload, b.fields, ok = parseUpload(body); b.upload == nil {
		b.fields, ok = screen.ParseFields(body)
	}
	base, baseErr := strconv.Atoi(b.fields.Get("rev"))
	if b.base = base; !ok || !b.fields.Has("bundles") {
		return b, ok && b.upload == nil
	}
	var err error
	if b.bundles, err = rawjson.Parse(b.fields.Get("bundles")); err != nil || b.bundles.Kind() != rawjson.Array {
		return b, false
	}
	for _, bundle := range b.bundles.Items {
		if bundle.Get("commands").Kind() != rawjson.Array {
			return b, false
		}
	}
	return b, baseErr == nil && !b.fields.Repeats("bundles")
}

func (b batch) encode() string {
	if b.bundles != nil {
		b.fields.Set("bundles", b.bundles.String())
	}
	if b.upload != nil {
		return b.upload.encode(b.fields)
	}
	return b.fields.Encode()
}

func (b batch) steps() (steps []step) {
	for _, bundle := range b.bundles.List() {
		steps = append(steps, flatten(bundle.Get("commands"))...)
	}
	return steps
}

// text returns what the batch inserts.
func (b batch) text() string {
	return insertedText(b.steps(), func(plain []uint16) []uint16 { return plain })
}

// insertedUnits returns all that some commands insert.
func insertedUnits(steps []step) (units []uint16) {
	for _, s := range steps {
		if s.role == inserts {
			units = append(units, s.Get("s").Units()...)
		}
	}
	return units
}

// writtenUnits adds to insertedUnits whatever an unknown command may have inserted.
func writtenUnits(steps []step) []uint16 {
	units := insertedUnits(steps)
	for _, s := range steps {
		if s.mayHideEdit() {
			units = append(units, rawjson.ToUnits(strings.Join(screen.Strings(s.Value), "\n"))...)
		}
	}
	return units
}

// insertedText has a line break wherever the insertions jump.
func insertedText(steps []step, read func([]uint16) []uint16) string {
	var text strings.Builder
	next := 0
	for _, s := range steps {
		inserted := s.Get("s").Units()
		if len(inserted) == 0 {
			continue
		}
		position, _ := s.Get("ibi").Int()
		if text.Len() > 0 && position != next {
			text.WriteByte('\n')
		}
		next = position + len(inserted)
		text.WriteString(rawjson.FromUnits(read(inserted)))
	}
	return text.String()
}
