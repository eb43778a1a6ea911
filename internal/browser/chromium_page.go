package browser

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// A chromiumPage is a DevTools session with one target.
type chromiumPage struct {
	browser *Browser
	target  string
	session string
}

func (p *chromiumPage) call(method string, params object, result any) error {
	return p.browser.conn.call(p.session, method, params, result)
}

func (p *chromiumPage) navigate(url string) error {
	var reply struct{ ErrorText string }
	if err := p.call("Page.navigate", object{"url": url}, &reply); err != nil {
		return err
	}
	if reply.ErrorText != "" {
		return fmt.Errorf("cannot open %s: %s", url, reply.ErrorText)
	}
	return p.awaitLoad("")
}

func (p *chromiumPage) reload() error {
	old, err := p.evaluate("String(performance.timeOrigin)")
	if err == nil {
		err = p.call("Page.reload", nil, nil)
	}
	if err != nil {
		return err
	}
	return p.awaitLoad(old)
}

// awaitLoad waits for a loaded page that began at another time than old.
func (p *chromiumPage) awaitLoad(old string) error {
	return p.browser.poll(func() error {
		began, err := p.evaluate(`document.readyState === "complete" ? String(performance.timeOrigin) : ""`)
		if err == nil && (began == "" || began == old) {
			err = errors.New("the page does not finish loading")
		}
		return err
	})
}

func (p *chromiumPage) evaluate(expression string) (string, error) {
	var reply struct {
		Result           struct{ Value any }
		ExceptionDetails *struct {
			Text      string
			Exception struct{ Description string }
		}
	}
	params := object{"expression": expression, "awaitPromise": true, "returnByValue": true}
	if err := p.call("Runtime.evaluate", params, &reply); err != nil {
		return "", err
	}
	if thrown := reply.ExceptionDetails; thrown != nil {
		return "", errors.New(cmp.Or(thrown.Exception.Description, thrown.Text))
	}
	return fmt.Sprint(reply.Result.Value), nil
}

func (p *chromiumPage) press(keys, modifiers []string) error {
	held := 0
	for _, name := range modifiers {
		held |= namedKeys[name].modifier
	}
	for _, key := range keys {
		event := keyDown(key, held)
		if err := p.call("Input.dispatchKeyEvent", event, nil); err != nil {
			return err
		}
		event["type"] = "keyUp"
		if err := p.call("Input.dispatchKeyEvent", event, nil); err != nil {
			return err
		}
	}
	return nil
}

func keyDown(key string, held int) object {
	event := object{"type": "keyDown", "key": key, "modifiers": held}
	text := key
	if named, ok := namedKeys[key]; ok {
		event["code"], event["windowsVirtualKeyCode"], text = key, named.code, ""
	} else if c := strings.ToUpper(key)[0]; len(key) == 1 && (c == ' ' || '0' <= c && c <= '9' || 'A' <= c && c <= 'Z') {
		event["windowsVirtualKeyCode"] = int(c)
	}
	if key == "Enter" {
		text = "\r"
	}
	if held&^namedKeys["Shift"].modifier == 0 {
		event["text"] = text
	}
	return event
}

func (p *chromiumPage) click(x, y int) error {
	if err := p.call("Page.bringToFront", nil, nil); err != nil {
		return err
	}
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		event := object{"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}
		if err := p.call("Input.dispatchMouseEvent", event, nil); err != nil {
			return err
		}
	}
	return nil
}

func (p *chromiumPage) screenshot() ([]byte, error) {
	var reply struct{ Data []byte }
	err := errors.Join(p.call("Page.bringToFront", nil, nil), p.call("Page.captureScreenshot", nil, &reply))
	return reply.Data, err
}

func (p *chromiumPage) setOffline(offline bool) error {
	conditions := object{"offline": offline, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}
	return errors.Join(p.call("Network.enable", nil, nil), p.call("Network.emulateNetworkConditions", conditions, nil))
}

func (p *chromiumPage) close() error {
	return p.browser.conn.call("", "Target.closeTarget", object{"targetId": p.target}, nil)
}

// DevTools sends the tab any command of the DevTools protocol. It needs Chromium.
func (t *Tab) DevTools(method string, params map[string]any, result any) error {
	p, ok := t.page.(*chromiumPage)
	if !ok {
		return errors.New("only Chromium speaks the DevTools protocol")
	}
	return p.call(method, params, result)
}

// Place moves the tab's window. It needs Chromium.
func (t *Tab) Place(w Window) error {
	var reply struct{ WindowID int }
	if err := t.DevTools("Browser.getWindowForTarget", nil, &reply); err != nil {
		return err
	}
	return t.DevTools("Browser.setWindowBounds", object{"windowId": reply.WindowID, "bounds": w}, nil)
}
