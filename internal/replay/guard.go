package replay

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/internal/har"
)

// rules are the exceptions of an editor.Guard, as the browser applies them in a protected tab.
type rules []rule

type rule struct {
	editor.Route
	pattern *regexp.Regexp
}

func newRules(guard *editor.Guard) (all rules) {
	if guard == nil {
		return nil
	}
	routes := slices.Clone(guard.Open)
	for _, pattern := range guard.Frames {
		routes = append(routes, editor.Route{Pattern: pattern, Types: []string{"sub_frame"}, Method: "get"})
	}
	for _, route := range routes {
		if pattern, err := regexp.Compile(route.Pattern); err == nil {
			all = append(all, rule{route, pattern})
		}
	}
	return all
}

// ruleTypes holds the types that declarativeNetRequest names otherwise than the developer tools.
var ruleTypes = map[string]string{har.Frame: "sub_frame", "eventsource": "xmlhttprequest", "manifest": "other", "prefetch": "other"}

func (all rules) allow(e *har.Event) bool {
	u, err := url.Parse(e.URL)
	return err == nil && slices.ContainsFunc(all, func(r rule) bool {
		return strings.EqualFold(r.Method, e.Method) && slices.Contains(r.Types, cmp.Or(ruleTypes[e.Type], e.Type)) &&
			(r.Host == "" || strings.HasSuffix("."+u.Hostname(), "."+r.Host)) && r.pattern.MatchString(e.URL)
	})
}

// elements holds the tag that makes each type of request.
var elements = map[string]string{"script": "script", "stylesheet": "link", "image": "img", har.Frame: "iframe"}

// guard judges a request that no hook sees.
func (p *page) guard(e *har.Event) {
	switch {
	case strings.HasSuffix(e.URL, "/favicon.ico"):
		// The browser asks for it, and not the page.
	case !p.rules.allow(e):
		blocked := editor.Traffic{Kind: editor.Blocked, Method: e.Method, URL: e.URL, Element: elements[e.Type]}
		if _, err := p.Plain.Handle(blocked); err != nil {
			p.refused(blocked, err)
		}
	case e.Type != "ping":
		// A beacon is stripped of all that has not passed before.
		p.sent = append(p.sent, sentRequest{Traffic: e.Traffic, at: p.now})
	}
}
