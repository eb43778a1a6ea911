package har_test

import (
	"bytes"
	"reflect"
	"testing"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/har/hartest"
)

const site = "https://notes.example"

func event(load int, kind editor.Kind, method, address, body string) har.Event {
	e := har.Event{Traffic: editor.Traffic{Kind: kind, Method: method, URL: address, Body: body}, Load: load, Page: site + "/n/1"}
	if kind == editor.Response && method != editor.Socket {
		e.Status = 200
	}
	return e
}

func sample() []har.Event {
	const socket = "wss://notes.example/live"
	binary := event(1, editor.Response, editor.Socket, socket, "")
	binary.Binary = true
	save := event(0, editor.Request, "POST", site+"/save", "half=\xed\xa0\xbd")
	save.Headers = [][2]string{{"Content-Type", "text/plain"}}
	return []har.Event{
		event(0, editor.Request, "GET", socket, ""),
		event(0, editor.Request, "GET", site+"/poll", ""),
		event(0, editor.Request, editor.Socket, socket, "hello"),
		save,
		event(0, editor.Response, "POST", site+"/save", "ok"),
		event(0, editor.Response, editor.Socket, socket, "é"),
		event(0, editor.Response, "GET", site+"/poll", "😀"),
		event(1, editor.Request, "GET", socket, ""),
		binary,
	}
}

func TestEventsComeAsThePageMetThem(t *testing.T) {
	want := sample()
	file := hartest.File(want)
	var read int64
	got, err := har.Read(bytes.NewReader(file), func(n int64) { read = n })
	if err != nil || len(got.Events) != len(want) || len(got.Notes) > 0 || read != int64(len(file)) {
		t.Fatalf("%+v, %v, after %d bytes", got, err, read)
	}
	for i, e := range got.Events {
		if !reflect.DeepEqual(e.Traffic, want[i].Traffic) || e.Load != want[i].Load || e.Page != want[i].Page || !e.IsHooked() {
			t.Errorf("event %d is %+v, want %+v", i, e, want[i])
		}
	}
}
