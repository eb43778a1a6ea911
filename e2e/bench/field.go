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

// An entry describes a contender.
type entry struct {
	name string
	// host is the program behind the browser's extension. Without one there is no extension.
	host string
	// scheme is what the stored text is written in. A host that only echoes shows it as it is.
	scheme cipher.Scheme
	// head brings in the paper's script.
	head string
	// floor names the contender that this one is compared with.
	floor string
}

const (
	noExtension = "no extension"
	floor       = "floor"
	narrowFloor = "floor, `weighted`'s size"
	wideFloor   = "floor, `sealed`'s size"
	relay       = "extension, echoing host"
	weighted    = "Inkveil `weighted`"
	greedy      = "Inkveil `greedy`"
	sealed      = "Inkveil `sealed`"
)

// The default is not among them: it costs what weighted does until it turns wide, and then what sealed does.
var entries = []entry{
	{name: noExtension},
	{name: "paper, random block", head: `<script src="/static/page/paper.js"></script>`, floor: floor},
	{name: "paper, greedy", head: `<script src="/static/page/paper.js" data-greedy></script>`, floor: floor},
	{name: floor, host: "echo"},
	{name: narrowFloor, host: "echo", scheme: cipher.Weighted},
	{name: wideFloor, host: "echo", scheme: cipher.Sealed},
	{name: relay, host: "relay", floor: floor},
	{name: weighted, host: "inkveil", scheme: cipher.Weighted, floor: narrowFloor},
	{name: greedy, host: "inkveil", scheme: cipher.Greedy, floor: narrowFloor},
	{name: sealed, host: "inkveil", scheme: cipher.Sealed, floor: wideFloor},
}

// A field is all the contenders, each in a tab of its own. Those with the same host share a browser.
type field struct {
	contenders []*contender
	server     *server
	browsers   map[string]*browser.Browser
}

func (f *field) start(w *workshop) error {
	f.server, f.browsers = startServer(), map[string]*browser.Browser{}
	probe, err := files.ReadFile("page/probe.js")
	if err != nil {
		return err
	}
	for _, e := range entries {
		id := documentID(e.name)
		c := &contender{
			entry: e, url: documentURL(id) + "/edit", document: f.server.add(id, e.head),
			program: installer.HostPath(w.home(e.host)), texts: map[int]text{},
		}
		if e.scheme != "" {
			if c.key, err = w.protect(id, e.scheme); err != nil {
				return err
			}
		}
		f.contenders = append(f.contenders, c)
	}
	for _, c := range f.contenders {
		if f.browsers[c.host] == nil {
			b, err := f.launch(w, c.host)
			if err != nil {
				return err
			}
			f.browsers[c.host] = b
		}
		if c.tab, err = f.browsers[c.host].NewTab(); err != nil {
			return err
		}
		if err := c.tab.DevTools("Page.addScriptToEvaluateOnNewDocument", map[string]any{"source": string(probe)}, nil); err != nil {
			return err
		}
	}
	return nil
}

func (f *field) launch(w *workshop, host string) (*browser.Browser, error) {
	o := browser.Options{Dir: filepath.Join(w.dir, host, "browser"), Server: f.server.Listener.Addr().String(), Env: w.env()}
	if host == "" {
		return browser.Launch(o)
	}
	if err := os.MkdirAll(browser.Profile(o.Dir), 0o700); err != nil {
		return nil, err
	}
	install := installer.Options{Home: w.home(host), Binary: w.program(host), UserDataDir: browser.Profile(o.Dir), UserHome: o.Dir}
	for _, e := range entries {
		if e.host == host && e.scheme != "" {
			install.Protected = append(install.Protected, editor.Document{Editor: "gdocs", ID: documentID(e.name)})
		}
	}
	if _, err := installer.Install(install); err != nil {
		return nil, err
	}
	o.Extension = installer.ExtensionDir(w.home(host), installer.Chrome)
	if host == "echo" {
		o.Extension = filepath.Join(w.dir, "floor")
		if err := unpackFloor(o.Extension); err != nil {
			return nil, err
		}
	}
	return browser.Launch(o)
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
	if f.server != nil {
		f.server.CloseClientConnections()
		f.server.Close()
	}
	*f = field{}
}

// only returns the contenders of these names.
func (f *field) only(names ...string) (some []*contender) {
	for _, name := range names {
		for _, c := range f.contenders {
			if c.name == name {
				some = append(some, c)
			}
		}
	}
	return some
}
