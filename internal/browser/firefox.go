package browser

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net"
	"os"
	"path/filepath"

	"inkveil/extension"
)

// Firefox would otherwise give the extension's pages a random origin.
const firefoxUUID = "6f1c5d0a-7b52-4c1e-9d3a-1e2f3a4b5c6d"

var firefoxPreferences = object{
	"network.dns.forceResolve":                   "127.0.0.1",
	"network.dns.native_https_query":             false,
	"network.prefetch-next":                      true,
	"network.trr.mode":                           5, // no DNS over HTTPS
	"network.proxy.type":                         0,
	"network.http.http3.enable":                  false,
	"extensions.webextensions.uuids":             fmt.Sprintf(`{%q:%q}`, extension.FirefoxID, firefoxUUID),
	"browser.backup.enabled":                     false,
	"browser.ml.enable":                          false,
	"browser.newtabpage.enabled":                 false,
	"browser.preonboarding.enabled":              false,
	"browser.translations.enable":                false,
	"toolkit.cosmeticAnimations.enabled":         false,
	"ui.prefersReducedMotion":                    1,
	"layout.frame_rate":                          20,
	"devtools.console.stdout.content":            true,
	"dom.disable_open_during_load":               false,
	"dom.ipc.processPrelaunch.enabled":           false,
	"browser.newtab.preload":                     false,
	"dom.min_background_timeout_value":           4,
	"dom.timeout.enable_budget_timer_throttling": false,

	// Work that Firefox would do for every page, and that no page can see.
	"browser.pagethumbnails.capturing_disabled":        true,
	"browser.chrome.site_icons":                        false,
	"browser.sessionstore.max_tabs_undo":               0,
	"browser.sessionstore.interval":                    3_600_000,
	"browser.startup.homepage.abouthome_cache.enabled": false,
	"browser.urlbar.formatting.enabled":                false,
	"browser.urlbar.quicksuggest.enabled":              false,
	"browser.urlbar.trustPanel.featureGate":            false,
	"extensions.formautofill.addresses.supported":      "off",
	"extensions.formautofill.creditCards.supported":    "off",
	"extensions.webcompat.enable_interventions":        false,
	"extensions.webcompat.enable_shims":                false,
	"layout.spellcheckDefault":                         0,
	"places.history.enabled":                           false,
	"reader.parse-on-load.enabled":                     false,
	"sidebar.revamp":                                   false,
	"ui.caretBlinkTime":                                0,
}

var oneRendererPreferences = object{
	"fission.webContentIsolationStrategy":                  0,
	"dom.ipc.processCount":                                 1,
	"dom.ipc.keepProcessesAlive.web":                       1,
	"browser.tabs.remote.separatePrivilegedContentProcess": false,
	"javascript.options.asyncstack":                        false,
	"javascript.options.compact_on_user_inactive":          false,
	"javascript.options.gc_delay":                          30_000,
	"javascript.options.gc_delay.first":                    30_000,
	"javascript.options.mem.gc_allocation_threshold_mb":    100,
	"javascript.options.mem.gc_compacting":                 false,
}

type firefox struct{ *Browser }

func (b *Browser) startFirefox() error {
	o := b.options
	if err := writePreferences(o); err != nil {
		return err
	}
	args := []string{"--headless", "--no-remote", "--profile", Profile(o.Dir), "--remote-debugging-port=0", "--remote-allow-system-access"}
	if o.StartURL != "" {
		args = append(args, o.StartURL)
	}
	var server struct {
		Port int `json:"ws_port"`
	}
	_, err := b.start(args, "WebDriverBiDiServer.json", func(content []byte) bool { return json.Unmarshal(content, &server) == nil })
	if err != nil {
		return err
	}
	if b.conn, err = dial(fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port), nil); err != nil {
		return err
	}
	capabilities := object{"acceptInsecureCerts": true, "unhandledPromptBehavior": object{"default": "accept"}}
	if err := b.conn.call("", "session.new", object{"capabilities": object{"alwaysMatch": capabilities}}, nil); err != nil {
		return err
	}
	b.driver = firefox{b}
	if o.Extension == "" {
		return nil
	}
	return b.conn.call("", "webExtension.install", object{"extensionData": object{"type": "path", "path": o.Extension}}, nil)
}

func writePreferences(o Options) error {
	_, port, err := net.SplitHostPort(o.Server)
	if err != nil {
		return err
	}
	preferences := maps.Clone(firefoxPreferences)
	preferences["network.socket.forcePort"] = fmt.Sprintf("80=%s;443=%[1]s", port)
	if o.OneRenderer {
		maps.Copy(preferences, oneRendererPreferences)
	}
	var script []byte
	for name, value := range preferences {
		script = fmt.Appendf(script, "user_pref(%q, %#v);\n", name, value)
	}
	return os.WriteFile(filepath.Join(Profile(o.Dir), "user.js"), script, 0o600)
}

func (f firefox) extensionOrigin() string { return "moz-extension://" + firefoxUUID }

func (f firefox) quit() { _ = f.conn.call("", "browser.close", nil, nil) } // It may end before it answers.

func (f firefox) newTab() (*Tab, error) {
	var reply struct{ Context string }
	err := f.conn.call("", "browsingContext.create", object{"type": "tab"}, &reply)
	return &Tab{"", f.Browser, firefoxPage{f.conn, reply.Context}}, err
}

func (f firefox) tabs() (tabs []*Tab, err error) {
	var reply struct {
		Contexts []struct{ Context, URL string }
	}
	err = f.conn.call("", "browsingContext.getTree", object{"maxDepth": 0}, &reply)
	for _, c := range reply.Contexts {
		tabs = append(tabs, &Tab{c.URL, f.Browser, firefoxPage{f.conn, c.Context}})
	}
	return tabs, err
}

// A firefoxPage is a top-level browsing context.
type firefoxPage struct {
	conn    *conn
	context string
}

func (p firefoxPage) call(method string, params object, result any) error {
	params["context"] = p.context
	return p.conn.call("", method, params, result)
}

func (p firefoxPage) navigate(url string) error {
	return p.call("browsingContext.navigate", object{"url": url, "wait": "complete"}, nil)
}

func (p firefoxPage) reload() error {
	return p.call("browsingContext.reload", object{"wait": "complete"}, nil)
}

func (p firefoxPage) evaluate(expression string) (string, error) {
	var reply struct {
		Result           struct{ Value string }
		ExceptionDetails *struct{ Text string }
	}
	params := object{"expression": expression, "awaitPromise": true, "target": object{"context": p.context}}
	if err := p.conn.call("", "script.evaluate", params, &reply); err != nil {
		return "", err
	}
	if reply.ExceptionDetails != nil {
		return "", errors.New(reply.ExceptionDetails.Text)
	}
	return reply.Result.Value, nil
}

func (p firefoxPage) perform(device string, actions []object) error {
	return p.call("input.performActions", object{"actions": []object{{"type": device, "id": device, "actions": actions}}}, nil)
}

func (p firefoxPage) press(keys, modifiers []string) error {
	var actions []object
	add := func(kind string, keys ...string) {
		for _, key := range keys {
			if named, ok := namedKeys[key]; ok {
				key = named.point
			}
			actions = append(actions, object{"type": kind, "value": key})
		}
	}
	add("keyDown", modifiers...)
	for _, key := range keys {
		add("keyDown", key)
		add("keyUp", key)
	}
	add("keyUp", modifiers...)
	return p.perform("key", actions)
}

func (p firefoxPage) activate() error { return p.call("browsingContext.activate", object{}, nil) }

func (p firefoxPage) click(x, y int) error {
	return errors.Join(p.activate(), p.perform("pointer", []object{
		{"type": "pointerMove", "x": x, "y": y},
		{"type": "pointerDown", "button": 0},
		{"type": "pointerUp", "button": 0},
	}))
}

func (p firefoxPage) screenshot() ([]byte, error) {
	var reply struct{ Data []byte }
	err := errors.Join(p.activate(), p.call("browsingContext.captureScreenshot", object{}, &reply))
	return reply.Data, err
}

func (p firefoxPage) setOffline(offline bool) error {
	params := object{"contexts": []string{p.context}, "networkConditions": nil}
	if offline {
		params["networkConditions"] = object{"type": "offline"}
	}
	return p.conn.call("", "emulation.setNetworkConditions", params, nil)
}

func (p firefoxPage) close() error { return p.call("browsingContext.close", object{}, nil) }
