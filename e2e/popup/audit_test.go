package popup

import (
	"os"
	"slices"
	"strings"

	"inkveil/e2e/browser"
	"inkveil/e2e/rig"
)

// An axNode is what Chromium tells a screen reader of one element.
type axNode struct {
	Ignored    bool
	Role, Name struct{ Value string }
	Properties []struct {
		Name  string
		Value struct{ Value any }
	}
}

func (n axNode) has(property string, value any) bool {
	for _, p := range n.Properties {
		if p.Name == property && p.Value.Value == value {
			return true
		}
	}
	return false
}

func (u ui) tree() []axNode {
	var tree struct{ Nodes []axNode }
	u.devTools("Accessibility.getFullAXTree", nil, &tree)
	return slices.DeleteFunc(tree.Nodes, func(n axNode) bool { return n.Ignored })
}

// tabTo reaches a control with the Tab key alone.
func (u ui) tabTo(label string) {
	u.t.Helper()
	u.Wait(idle)
	for range 20 {
		if u.Press("Tab"); rig.Get[bool](u.Page, "document.activeElement === "+control, label) {
			return
		}
	}
	u.t.Fatalf("the Tab key does not reach %q", label)
}

// lowContrast lists the texts on show that fall below WCAG's ratio of 4.5.
const lowContrast = `(() => {
	const luminance = (colour) => colour.match(/[\d.]+/g).slice(0, 3)
		.map((c) => (c /= 255) <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
		.reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
	const behind = (each) => ((colour) => colour.endsWith(", 0)") ? behind(each.parentElement) : colour)(getComputedStyle(each).backgroundColor);
	return [...document.body.querySelectorAll(":not(option, :disabled)")]
		.filter((each) => each.checkVisibility() && [...each.childNodes].some((node) => node.nodeValue?.trim()))
		.filter((each) => Math.abs(Math.log(luminance(getComputedStyle(each).color) / luminance(behind(each)))) < Math.log(4.5))
		.map((each) => each.textContent);
})()`

// audit checks a view as a screen reader gets it, in light and dark, and that a popup fits its frame.
func (u ui) audit(name string) {
	u.t.Helper()
	if u.Person.Browser.Kind() == browser.Firefox {
		u.Snapshot("firefox-" + name)
		return
	}
	headings, announced := 0, false
	for _, n := range u.tree() {
		if n.has("focusable", true) && strings.TrimSpace(n.Name.Value) == "" && n.Role.Value != "MenuListPopup" {
			u.t.Errorf("%s: a %s has no name", name, n.Role.Value)
		}
		if n.Role.Value == "heading" && n.has("level", 1.0) {
			headings++
		}
		announced = announced || n.has("live", "polite") || n.Role.Value == "alertdialog"
	}
	if headings != 1 || !announced {
		u.t.Errorf("%s: %d main headings; a live region or a dialog: %v", name, headings, announced)
	}

	size := rig.Get[[2]int](u.Page, `document.body.matches(".popup") ? [document.body.offsetWidth, document.body.offsetHeight] : [900, document.body.offsetHeight]`)
	if size[0] < 900 && size[1] > 600 && !rig.Get[bool](u.Page, `!!document.querySelector("#blocked[open]")`) {
		u.t.Errorf("%s: the popup is %d pixels high, and would scroll", name, size[1])
	}
	if os.Getenv("INKVEIL_SCREENSHOTS") != "" {
		u.devTools("Emulation.setDeviceMetricsOverride", map[string]any{"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": false}, nil)
		defer u.devTools("Emulation.clearDeviceMetricsOverride", nil, nil)
	}
	var backgrounds []string
	for _, scheme := range []string{"dark", "light"} {
		u.devTools("Emulation.setEmulatedMedia", map[string]any{"features": []map[string]string{{"name": "prefers-color-scheme", "value": scheme}}}, nil)
		if faint := rig.Get[[]string](u.Page, lowContrast); len(faint) > 0 {
			u.t.Errorf("%s, %s: too faint: %q", name, scheme, faint)
		}
		backgrounds = append(backgrounds, rig.Get[string](u.Page, "getComputedStyle(document.body).backgroundColor"))
		u.Snapshot(name + "-" + scheme)
	}
	if backgrounds[0] == backgrounds[1] {
		u.t.Errorf("%s has no dark mode", name)
	}
}
