package learn

import (
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/internal/har"
	"inkveil/internal/recipe"
)

// maxValues bounds the memory and the time of a search. The steps make about 10,000.
const maxValues = 1 << 20

// A packet is one message, with its framing taken off.
type packet struct {
	*node
	// index is its place in the recording, and page the load of the page that met it.
	index, page int
	isSent      bool
	channel     *channel
	event       *har.Event
	// kind is the same for the packets that one template could be for. Tags are the fixed words that say so.
	kind string
	tags []path
}

// A channel is the traffic of one address.
type channel struct {
	isSocket bool
	// host is "" for the page's own. The path has stars in the place of ids.
	host, path string
	events     []*har.Event
	// send and receive are the layers.
	send, receive []layer
}

// traffic is a recording, taken apart.
type traffic struct {
	channels []*channel
	packets  []*packet
	secrets  *secrets
	// size counts the packets' values, and effort the work that has been done on them.
	size, effort int
}

func takeApart(rec *har.Recording) (*traffic, error) {
	t := &traffic{secrets: secretsOf(rec)}
	type address struct {
		isSocket   bool
		host, path string
	}
	found, channelOf := map[address]*channel{}, map[*har.Event]*channel{}
	for i := range rec.Events {
		e := &rec.Events[i]
		u, err := url.Parse(e.URL)
		page, pageErr := url.Parse(e.Page)
		if err != nil || pageErr != nil || !e.IsHooked() || u.Host == "" || isStatic(e, u) {
			continue
		}
		at := address{strings.HasPrefix(u.Scheme, "ws"), strings.ToLower(u.Host), t.secrets.starred(u.EscapedPath())}
		if strings.EqualFold(u.Host, page.Host) {
			at.host = ""
		}
		if found[at] == nil {
			found[at] = &channel{isSocket: at.isSocket, host: at.host, path: at.path}
			t.channels = append(t.channels, found[at])
		}
		found[at].events, channelOf[e] = append(found[at].events, e), found[at]
	}
	for _, c := range t.channels {
		c.findLayers()
	}
	left := maxValues
	for i := range rec.Events {
		if e := &rec.Events[i]; channelOf[e] != nil && hasBody(e) {
			t.addPackets(e, channelOf[e], &left)
		}
	}
	if left < 0 {
		return nil, fail(TooLarge, "its messages have over %d values; record only the steps of `inkveil recipe steps`", maxValues)
	}
	t.size = maxValues - left
	t.findKinds()
	t.secrets.addValues(t.packets)
	return t, nil
}

// isStatic recognises the site's code, styles and the like, which need no channel.
func isStatic(e *har.Event, u *url.URL) bool {
	return e.Method == http.MethodGet && slices.Contains([]string{".js", ".mjs", ".css", ".wasm", ".woff", ".woff2", ".svg", ".png", ".map"}, filepath.Ext(u.Path))
}

func hasBody(e *har.Event) bool { return e.Body != "" && e.Status < http.StatusMultipleChoices }

func (t *traffic) addPackets(e *har.Event, c *channel, left *int) {
	isSent, layers := e.Kind == editor.Request, c.receive
	if isSent {
		layers = c.send
	}
	bodies := []string{e.Body}
	for _, l := range layers {
		bodies, _ = l.peel(bodies)
	}
	for _, body := range bodies {
		if v, err := recipe.ReadPacket(body); err == nil && *left >= 0 {
			p := &packet{index: len(t.packets), page: e.Load, isSent: isSent, channel: c, event: e}
			p.node = grow(v, p, nil, "", left)
			t.packets = append(t.packets, p)
		}
	}
}

func (t *traffic) going(isSent bool) []*packet {
	return filter(t.packets, func(p *packet) bool { return p.isSent == isSent })
}

func (c *channel) bodies(kind editor.Kind) (bodies []string) {
	for _, e := range c.events {
		if e.Kind == kind && hasBody(e) {
			bodies = append(bodies, e.Body)
		}
	}
	return bodies
}

func (c *channel) query() url.Values {
	u, _ := url.Parse(c.events[0].URL)
	return u.Query()
}

func isBinary(e *har.Event) bool { return e.Binary }
