package google

import (
	"strconv"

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

// commands returns the lists of all the bundles.
func (b batch) commands() *rawjson.Value {
	lists := rawjson.NewArray()
	for _, bundle := range b.bundles.List() {
		if list := bundle.Get("commands"); list != nil {
			lists.Items = append(lists.Items, list)
		}
	}
	return lists
}
