package main

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"inkveil/cipher"
	"inkveil/e2e/browser"
	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/extension"
	"inkveil/installer"
)

// A field is all the contenders, each in a tab of its own. Inkveil's share one browser, and the floors another.
type field struct {
	// narrow and wide have the default scheme, before and after it turns to wide cells.
	narrow, wide *contender
	// floor carries plain text, and wideFloor wide cells.
	floor, wideFloor *contender

	isMetered bool
	server    *server
	browsers  []*browser.Browser
}

func (f *field) start(w *workshop) error {
	f.server = startServer()
	f.narrow, f.wide = &contender{name: "narrow"}, &contender{name: "wide"}
	f.floor, f.wideFloor = &contender{name: "floor", isFloor: true}, &contender{name: "floor at that size", isFloor: true}
	var protected []editor.Document
	for _, c := range []*contender{f.narrow, f.wide} {
		document := editor.Document{Editor: "gdocs", ID: documentID(c.name)}
		record, err := w.protect(document)
		if err != nil {
			return err
		}
		key, err := cipher.New(record.Master(), record.Params)
		if err != nil {
			return err
		}
		c.writer, c.invite, protected = key.NewWriter(nil), record.Invite(), append(protected, document)
	}
	f.wide.writer.Widen()
	f.wideFloor.writer = f.wide.writer
	if err := f.launch(w, "inkveil", protected, f.narrow, f.wide); err != nil {
		return err
	}
	return f.launch(w, "echo", nil, f.floor, f.wideFloor)
}

// launch starts a browser for a host, with a tab for each contender.
func (f *field) launch(w *workshop, host string, protected []editor.Document, contenders ...*contender) error {
	o := browser.Options{Dir: filepath.Join(w.dir, host, "browser"), Server: f.server.Listener.Addr().String(), Env: w.env()}
	if err := os.MkdirAll(browser.Profile(o.Dir), 0o700); err != nil {
		return err
	}
	install := installer.Options{Home: w.home(host), Binary: w.program(host), UserDataDir: browser.Profile(o.Dir), UserHome: o.Dir, Protected: protected}
	if _, err := installer.Install(install); err != nil {
		return err
	}
	o.Extension = installer.ExtensionDir(w.home(host), installer.Chrome)
	if host == "echo" {
		o.Extension = filepath.Join(w.dir, "floor")
		if err := unpackFloor(o.Extension); err != nil {
			return err
		}
	}
	b, err := browser.Launch(o)
	if err != nil {
		return err
	}
	f.browsers = append(f.browsers, b)
	probe, _ := files.ReadFile("page/probe.js") // It is embedded.
	for _, c := range contenders {
		id := documentID(c.name)
		c.url, c.document, c.program, c.texts = documentURL(id)+"/edit", f.server.add(id), installer.HostPath(w.home(host)), map[int]text{}
		if f.isMetered {
			c.meter = &meter{browserDir: o.Dir, host: c.program}
		}
		if c.tab, err = b.NewTab(); err != nil {
			return err
		}
		if err := c.tab.DevTools("Page.addScriptToEvaluateOnNewDocument", map[string]any{"source": string(probe)}, nil); err != nil {
			return err
		}
	}
	return nil
}

// unpackFloor gives the floor's extension Inkveil's id, so that it is installed and driven in the same way.
func unpackFloor(dir string) error {
	source, _ := fs.Sub(files, "floor") // The name is valid.
	if err := os.CopyFS(dir, source); err != nil {
		return err
	}
	inkveil, err := extension.Files(installer.Chrome)
	if err != nil {
		return err
	}
	var identity struct{ Key string }
	path := filepath.Join(dir, "manifest.json")
	content, err := os.ReadFile(path)
	if err := errors.Join(err, json.Unmarshal(inkveil["manifest.json"], &identity)); err != nil {
		return err
	}
	manifest, err := rawjson.Parse(string(content))
	if err != nil {
		return err
	}
	return os.WriteFile(path, manifest.Set("key", rawjson.NewText(identity.Key)).Append(nil), 0o600)
}

func (f *field) stop() {
	for _, b := range f.browsers {
		b.Kill()
	}
	f.server.CloseClientConnections()
	f.server.Close()
}

// leave has every tab leave its document.
func (f *field) leave() error {
	return errors.Join(f.narrow.leave(), f.wide.leave(), f.floor.leave(), f.wideFloor.leave())
}
