package recipe

import (
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/origin"
	"inkveil/internal/screen"
)

// A channel is one way for messages to travel.
type channel struct {
	via string
	// host is "" for the page's own.
	host, path     string
	isPath         func(string) bool
	query, headers *template
	send, receive  []layer
}

const (
	viaSocket = "websocket"
	// viaHTTP is any of the methods.
	viaHTTP = "http"
)

var (
	methods = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch}
	isHost  = screen.Whole(`[a-z0-9][a-z0-9.-]*(:\d{1,5})?`)
)

func (r *reader) channel(n *yaml.Node) *channel {
	set := r.settings(n, "via! path! host query headers layers send receive")
	c := &channel{via: r.choice(set["via"], append([]string{viaSocket, viaHTTP}, methods...)...), host: r.scalar(set["host"]), path: r.prose(set["path"])}
	if c.host != "" && !isHost(c.host) {
		r.fail(set["host"], "a host is a name in small letters, with its port if it has one")
	}
	if !strings.HasPrefix(c.path, "/") && !strings.HasPrefix(c.path, "*") {
		r.fail(set["path"], "a path starts with / or *")
	}
	c.isPath = screen.Whole(strings.ReplaceAll(regexp.QuoteMeta(c.path), `\*`, `[\w./~%:-]*`))
	c.query, c.headers = r.fields(set["query"]), r.fields(set["headers"])
	for i, name := range c.headers.keys {
		c.headers.keys[i] = strings.ToLower(name)
	}
	if set["layers"] != nil && (set["send"] != nil || set["receive"] != nil) {
		r.fail(n, "give layers for both ways, or send and receive for each")
	}
	c.send, c.receive = r.layers(set["send"]), r.layers(set["receive"])
	if set["layers"] != nil {
		c.send = r.layers(set["layers"])
		c.receive = c.send
	}
	return c
}

// fields reads the template of a query or of headers.
func (r *reader) fields(n *yaml.Node) *template {
	if n == nil {
		return &template{kind: objectKind}
	}
	t := r.template(n, "")
	if t.kind != objectKind || slices.ContainsFunc(t.items, func(item *template) bool { return item.kind > holeKind }) {
		r.fail(n, "expected names, each with a fixed value or a form, as in {t: $id}")
	}
	return t
}

func isSocket(u *url.URL) bool { return u.Scheme == "ws" || u.Scheme == "wss" }

func sameHost(u, page *url.URL) bool {
	web := *u
	web.Scheme = strings.Replace(u.Scheme, "ws", "http", 1)
	host, _ := origin.Host(&web)
	return host == page.Host && web.Scheme == page.Scheme
}

func (c *channel) carries(method string, u, page *url.URL) bool {
	// A page that came securely must not talk to another host otherwise.
	isOtherHost := strings.EqualFold(u.Host, c.host) && (page.Scheme == "http" || u.Scheme == "https" || u.Scheme == "wss")
	if c.host == "" && !sameHost(u, page) || c.host != "" && !isOtherHost || !c.isPath(u.EscapedPath()) {
		return false
	}
	if isSocket(u) != (c.via == viaSocket) || !isSocket(u) && c.via != method && (c.via != viaHTTP || !slices.Contains(methods, method)) {
		return false
	}
	query := rawjson.NewObject()
	for name, values := range u.Query() {
		query.Set(name, rawjson.NewText(values[0]))
	}
	return c.query.matches(query, false)
}

// holdsSeveral reports whether a reply on the channel can be any number of messages.
func (c *channel) holdsSeveral() bool {
	return c.via == viaSocket || slices.ContainsFunc(c.receive, layer.holdsSeveral)
}

func framed(layers []layer, isSent bool, innermost rewriter) rewriter {
	for _, l := range slices.Backward(layers) {
		innermost = l.through(innermost, isSent)
	}
	return innermost
}

var usualHeaders = screen.UsualHeaders.With(screen.Table{
	"sec-websocket-protocol": screen.Form(`v\d[\w.-]{0,30}|[\w.-]{0,30}(json|-ws|\.v\d|-v\d)[\w.-]{0,30}`),
})

func (c *channel) headerTable() screen.Table {
	table := maps.Clone(usualHeaders)
	for _, name := range c.headers.keys {
		table[name] = c.headers.member(name)
	}
	return table
}

// parameter also passes a part of the page's own address under any name, as sites name their documents so.
func (c *channel) parameter(page *url.URL) func(name string) screen.Rule {
	return func(name string) screen.Rule {
		if rule := c.query.member(name); rule != nil || !editor.IsKeyword(name) {
			return rule
		}
		return func(_ *screen.Screen, _ screen.Name, v *rawjson.Value) bool {
			return slices.Contains(addressParts(page), v.Text())
		}
	}
}

func addressParts(page *url.URL) []string {
	parts := append(strings.Split(page.Path, "/"), page.Path)
	for _, values := range page.Query() {
		parts = append(parts, values...)
	}
	return append(parts, strings.FieldsFunc(page.Fragment, func(r rune) bool { return strings.ContainsRune("/?&=!", r) })...)
}
