package browser

import (
	"encoding/json"
	"fmt"
	"strings"
)

// A page is what a driver does to one tab.
type page interface {
	navigate(url string) error
	reload() error
	// evaluate awaits an expression whose value is a string.
	evaluate(expression string) (string, error)
	press(keys []string, modifiers []string) error
	click(x, y int) error
	screenshot() ([]byte, error)
	setOffline(offline bool) error
	close() error
}

// A Tab is one tab of a browser. It accepts any dialog that its page opens.
type Tab struct {
	// URL is the tab's address at the time that Browser.Tabs listed it.
	URL string

	browser *Browser
	page    page
}

// Navigate goes to an address and waits for the page to load.
func (t *Tab) Navigate(url string) error { return t.page.navigate(url) }

// Reload reloads the page and waits for it to load.
func (t *Tab) Reload() error { return t.page.reload() }

// Eval evaluates a JavaScript expression in the page, awaits it, and decodes its
// JSON into result, which may be nil. The expression may use await, and knows
// the args as $1, $2 and so on.
func (t *Tab) Eval(result any, expression string, args ...any) error {
	return evaluate(t.page.evaluate, result, expression, args)
}

func evaluate(run func(string) (string, error), result any, expression string, args []any) error {
	names := make([]string, len(args))
	for i := range args {
		names[i] = fmt.Sprintf("$%d", i+1)
	}
	values, err := json.Marshal(append([]any{}, args...))
	if err != nil {
		return err
	}
	finish := `(value) => JSON.stringify(value) ?? "null"`
	if result == nil {
		finish = `() => ""`
	}
	encoded, err := run(fmt.Sprintf("(async (%s) => (%s\n))(...%s).then(%s)", strings.Join(names, ", "), expression, values, finish))
	if err != nil || result == nil {
		return err
	}
	return json.Unmarshal([]byte(encoded), result)
}

// Wait evaluates an expression until it is truthy, through errors and navigations.
func (t *Tab) Wait(expression string, args ...any) error {
	return t.browser.poll(func() error {
		var holds bool
		if err := t.Eval(&holds, "Boolean(await ("+expression+"))", args...); err != nil || holds {
			return err
		}
		return fmt.Errorf("still false: %s", expression)
	})
}

// Type presses a key for each character, in the element that has the focus.
func (t *Tab) Type(text string) error {
	keys := strings.Split(text, "")
	for i, key := range keys {
		if key == "\n" {
			keys[i] = "Enter"
		}
	}
	return t.page.press(keys, nil)
}

// Press presses one key while holding modifiers, as in Press("b", "Control").
// Both go by the names of KeyboardEvent.key.
func (t *Tab) Press(key string, modifiers ...string) error {
	for _, name := range append([]string{key}, modifiers...) {
		if _, known := namedKeys[name]; !known && len([]rune(name)) != 1 {
			return fmt.Errorf("there is no key called %q", name)
		}
	}
	return t.page.press([]string{key}, modifiers)
}

// Click waits until an expression gives a visible element of the top frame, and clicks it with the mouse.
func (t *Tab) Click(element string, args ...any) error {
	var centre [2]int
	err := t.browser.poll(func() error {
		return t.Eval(&centre, `((element) => {
			element.scrollIntoView({block: "nearest"});
			const {x, y, width, height} = element.getClientRects()[0];
			return [x + width / 2, y + height / 2].map(Math.round);
		})(await (`+element+`))`, args...)
	})
	if err != nil {
		return err
	}
	return t.ClickAt(centre[0], centre[1])
}

// ClickAt clicks a point of the viewport.
func (t *Tab) ClickAt(x, y int) error { return t.page.click(x, y) }

// Screenshot returns the viewport as a PNG.
func (t *Tab) Screenshot() ([]byte, error) { return t.page.screenshot() }

// SetOffline makes the tab's new requests fail, or lets them through again.
// Connections that are already open may live on.
func (t *Tab) SetOffline(offline bool) error { return t.page.setOffline(offline) }

// Close closes the tab, whatever its page may ask.
func (t *Tab) Close() error { return t.page.close() }

// namedKeys has each key's Windows key code, its WebDriver code point and its DevTools modifier bit.
var namedKeys = map[string]struct {
	code     int
	point    string
	modifier int
}{
	"Backspace":  {8, "\ue003", 0},
	"Tab":        {9, "\ue004", 0},
	"Enter":      {13, "\ue006", 0},
	"Shift":      {16, "\ue008", 8},
	"Control":    {17, "\ue009", 2},
	"Alt":        {18, "\ue00a", 1},
	"Escape":     {27, "\ue00c", 0},
	"End":        {35, "\ue010", 0},
	"Home":       {36, "\ue011", 0},
	"ArrowLeft":  {37, "\ue012", 0},
	"ArrowUp":    {38, "\ue013", 0},
	"ArrowRight": {39, "\ue014", 0},
	"ArrowDown":  {40, "\ue015", 0},
	"Delete":     {46, "\ue017", 0},
}
