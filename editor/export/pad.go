package export

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"inkveil/cipher"
	"inkveil/editor/etherpad"
	"inkveil/editor/rawjson"
)

// pad decrypts Etherpad's own export: a JSON object of database records, named
// pad:ID, pad:ID:revs:N and pad:ID:chat:N. Any others are copied.
func (d *decrypter) pad(source string) (string, error) {
	file, err := rawjson.Parse(source)
	if err != nil {
		return "", unreadablePad(err)
	}
	name, revisions, err := padRecords(file)
	if err != nil {
		return "", unreadablePad(err)
	}
	d.stored, d.tally, err = etherpad.DecryptExport(d.key, file.Get(name), revisions, d.padAttribute)
	if err != nil {
		return "", unreadablePad(err)
	}
	for i, record := range file.Items {
		if text := record.Get("text"); strings.HasPrefix(file.Keys[i], name+":chat:") && text.Kind() == rawjson.String {
			record.Set("text", rawjson.NewText(d.chat(text.Text())))
		}
	}
	return file.String(), nil
}

// padRecords returns the name of the pad's own record, and its revisions in order.
func padRecords(file *rawjson.Value) (name string, revisions []*rawjson.Value, err error) {
	records := make(map[string]*rawjson.Value)
	for i, key := range file.Keys {
		records[key] = file.Items[i]
		if strings.HasPrefix(key, "pad:") && file.Items[i].Get("atext") != nil {
			if name != "" {
				return "", nil, errors.New("it holds more than one pad")
			}
			name = key
		}
	}
	head, numbered := records[name].Get("head").Int()
	if name == "" || !numbered {
		return "", nil, errors.New("it holds no pad")
	}
	for number := range head + 1 {
		record := records[name+":revs:"+strconv.Itoa(number)]
		if record.Kind() != rawjson.Object {
			return "", nil, fmt.Errorf("revision %d is missing", number)
		}
		revisions = append(revisions, record)
	}
	return name, revisions, nil
}

// padAttribute takes every sealed value for a link's target, since a plugin may make a link of any.
func (d *decrypter) padAttribute(stored string) string {
	if target, ok := d.link(stored); ok {
		return target
	}
	return stored
}

func (d *decrypter) chat(stored string) string {
	if text, ok := d.unseal(stored); ok {
		return text
	}
	if _, _, sealed := cipher.FindSealed(stored); !sealed {
		d.tally.Clear += utf8.RuneCountInString(stored)
	}
	return stored
}

func unreadablePad(cause error) error {
	return fmt.Errorf("cannot read this Etherpad export: %w; export the pad again, or export it as HTML or plain text and decrypt that", cause)
}
