package learn

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/har"
	"inkveil/internal/screen"
)

// needed returns the channels that the recipe opens: those of the text, and those beside them that
// the page used to start or sent messages on. Other sites, and look-ups that came later, stay blocked.
func (d *draft) needed() []*channel {
	carriesText, sends, hosts, paths := map[*channel]bool{}, map[*channel]bool{}, map[string]bool{"": true}, map[string]bool{}
	for _, p := range d.script.packets {
		if c := p.channel; d.roleOf(p) != "pass" {
			carriesText[c], hosts[c.host], paths[c.path] = true, true, true
		}
		sends[p.channel] = sends[p.channel] || p.isSent && !p.isText()
	}
	return filter(d.channels, func(c *channel) bool {
		isUnfit := slices.ContainsFunc(c.events, func(e *har.Event) bool {
			u, _ := url.Parse(e.URL)
			return e.Kind == editor.Request && (e.Binary || slices.ContainsFunc(strings.Split(u.Path, "/"), func(segment string) bool {
				return d.isTyped(segment) && !strings.Contains(c.path, segment)
			}))
		})
		if carriesText[c] && slices.ContainsFunc(c.events, isBinary) {
			d.refuse(fail(Binary, "some of its messages are binary, which a recipe cannot describe"+needsAdapter))
		} else if carriesText[c] && isUnfit {
			d.refuse(fail(Unproven, "typed text travels in the paths of its requests, where a recipe cannot seal it"+needsAdapter))
		}
		return carriesText[c] || hosts[c.host] && !isUnfit && (paths[c.path] || sends[c] || c.events[0].Time.Before(d.start.Time))
	})
}

// routes returns the setting channels.
func (d *draft) routes(channels []*channel) (routes []*rawjson.Value) {
	add := func(route *rawjson.Value) {
		if !slices.ContainsFunc(routes, func(other *rawjson.Value) bool { return other.String() == route.String() }) {
			routes = append(routes, route)
		}
	}
	for _, c := range channels {
		version := c.engineVersion()
		if version == "" {
			add(d.route(c))
			continue
		}
		both := channel{host: c.host, path: c.path}
		events := layer{name: "prefix"}
		for _, other := range filter(channels, func(other *channel) bool { return other.host == c.host && other.path == c.path }) {
			both.events = append(both.events, other.events...)
			if other.engineVersion() != "" {
				events.prefixes = append(events.prefixes, other.send[len(other.send)-1].prefixes...)
			}
		}
		slices.Sort(events.prefixes)
		events.prefixes = slices.Compact(events.prefixes)
		for _, both.isSocket = range []bool{true, false} {
			both.send = engineLayers(version, both.isSocket, events)
			both.receive = both.send
			route := d.route(&both)
			route.Get("query").Set("EIO", hole(version)).Set("sid", hole("$given"))
			if route.Get("query").Set("transport", hole("websocket")); !both.isSocket {
				route.Set("via", hole("http")).Get("query").Set("transport", hole("polling")).Set("t", wrap("$form", hole(`[\w-]{1,12}(\.\d+)?`)))
			} else {
				route.Get("query").Delete("t")
			}
			add(route)
		}
	}
	return routes
}

func (d *draft) route(c *channel) *rawjson.Value {
	var query, headers grouping[string, value]
	var methods []string
	for _, e := range c.events {
		if e.Kind != editor.Request || e.Method == editor.Socket {
			continue
		}
		methods = append(methods, e.Method)
		u, _ := url.Parse(e.URL)
		for field := range strings.SplitSeq(u.RawQuery, "&") {
			if name, _, _ := strings.Cut(field, "="); name != "" {
				query.add(name, value{u.Query().Get(name), e})
			}
		}
		for _, header := range e.Headers {
			if name := strings.ToLower(header[0]); screen.UsualHeaders[name] == nil {
				headers.add(name, value{header[1], e})
			}
		}
	}
	via := "http"
	if slices.Sort(methods); c.isSocket {
		via = "websocket"
	} else if methods = slices.Compact(methods); len(methods) == 1 && slices.Contains([]string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch}, methods[0]) {
		via = methods[0]
	}
	route := rawjson.NewObject().Set("via", hole(via))
	if c.host != "" {
		route.Set("host", hole(c.host))
	}
	route.Set("path", hole(d.secrets.starred(c.path)))
	for i, fields := range []*grouping[string, value]{&query, &headers} {
		forms := rawjson.NewObject()
		for name, values := range fields.all {
			if isMemberName(name) && !looksRandom(name) && !hasMarker(name) && (!d.secrets.named[name] || values[0].text != "") {
				forms.Set(escape(name), d.stringForm(name, values))
			}
		}
		if forms.Keys != nil {
			route.Set([]string{"query", "headers"}[i], forms)
		}
	}
	send, receive := d.layers(c.send, true), d.layers(c.receive, false)
	if d.pollsSingly(c) {
		// The usual mark between packets shows only when two come at once. No JSON holds it, so it can do no harm.
		receive.Items = slices.Insert(receive.Items, 0, wrap("split", hole("\x1e")))
	}
	if send.Items != nil && d.layers(c.send, false).String() == receive.String() {
		return route.Set("layers", send)
	}
	for i, layers := range []*rawjson.Value{send, receive} {
		if layers.Items != nil {
			route.Set([]string{"send", "receive"}[i], layers)
		}
	}
	return route
}

// pollsSingly reports whether the others' edits answer a channel's requests, and never more than one packet did.
func (d *draft) pollsSingly(c *channel) bool {
	return !c.isSocket && every(c.receive, func(l layer) bool { return l.name == "prefix" }) &&
		slices.ContainsFunc(d.editsGoing(false), func(e *edit) bool { return e.packet().channel == c })
}

func (d *draft) layers(layers []layer, isSent bool) *rawjson.Value {
	list := rawjson.NewArray()
	for _, l := range layers {
		spelt := hole(l.name)
		switch {
		case l.name == "prefix" && !isSent:
			// Any prefix may be received.
			spelt = wrap(l.name, rawjson.NewArray())
		case l.name == "prefix":
			spelt = wrap(l.name, texts(l.prefixes))
			if !every(l.prefixes, func(prefix string) bool { return d.secrets.allows(prefix) && !d.isTyped(prefix) }) {
				d.refuse(fail(Secret, "its messages start with an id, which a recipe may not hold"+needsAdapter))
			}
		case l.mark != "":
			spelt = wrap(l.name, hole(l.mark))
		}
		if l.isGuessed && d.carriesEdits(layers) {
			d.refuse(leftOut(3, "nothing shows whether the lengths of its packets count bytes, as no emoji was sent or received in one"))
		}
		list.Items = append(list.Items, spelt)
	}
	return list
}

func (d *draft) carriesEdits(layers []layer) bool {
	return slices.ContainsFunc(d.script.packets, func(p *packet) bool {
		own := either(p.isSent, p.channel.send, p.channel.receive)
		return len(own) > 0 && &own[0] == &layers[0] && (d.in[p] != nil || d.isLoad(p))
	})
}
