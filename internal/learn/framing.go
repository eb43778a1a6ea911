package learn

import (
	"slices"
	"strings"

	"inkveil/editor"
	"inkveil/editor/rawjson"
	"inkveil/internal/lazy"
	"inkveil/internal/recipe"
)

// A layer is one of the language's.
type layer struct {
	name, mark string
	// prefixes are those that were seen.
	prefixes []string
	// isGuessed means that lengths could as well count bytes.
	isGuessed bool
}

const maxLayers = 6

var (
	lengthMark = lazy.MustCompile(`^\d{1,9}([^\w\[{"]{1,2})`)
	formBody   = lazy.MustCompile(`^[\w.%\[\]-]+=[^&\s"{]*(&[\w.%\[\]-]+=[^&\s"{]*)*$`)
	prefixText = lazy.MustCompile(`^[ -!#-~]{1,128}$`)
	lastDigits = lazy.MustCompile(`^(\d\d|\d\d.*\D|\D.*\D|\D)\d+(\D?)$`)
)

// peel takes the layer off, and counts the bodies that do not have it.
func (l layer) peel(bodies []string) (packets []string, misfits int) {
	for _, body := range bodies {
		inner, isFramed := recipe.Unframe(l.name, l.mark, body)
		if packets = append(packets, inner...); !isFramed {
			misfits++
		}
	}
	return packets, misfits
}

func isJSON(body string) bool {
	v, err := rawjson.Parse(body)
	return err == nil && v.Kind() >= rawjson.Array
}

// prefixOf returns what precedes a packet's JSON, if that is all the rest.
func prefixOf(body string) (string, bool) {
	at := strings.IndexAny(body, "[{")
	if at < 0 || at > 0 && !prefixText.MatchString(body[:at]) || !isJSON(body[at:]) {
		return "", false
	}
	return body[:at], true
}

func holdsJSON(body string) bool {
	_, holds := prefixOf(body)
	return holds
}

func (c *channel) findLayers() {
	c.send, c.receive = layersOf(c.bodies(editor.Request)), layersOf(c.bodies(editor.Response))
	for _, pair := range [][2][]layer{{c.send, c.receive}, {c.receive, c.send}} {
		if len(pair[0]) > 0 && len(pair[1]) > 0 && pair[0][0].isGuessed && !pair[1][0].isGuessed && pair[0][0].mark == pair[1][0].mark {
			pair[0][0] = pair[1][0]
		}
	}
	// A mark between packets shows only when two go at once.
	if len(c.receive) > 0 && c.receive[0].name == "split" && c.isSocket && (c.send == nil || c.send[0].name == "prefix") {
		c.send = slices.Insert(c.send, 0, c.receive[0])
	}
	if version := c.engineVersion(); version != "" {
		events := layer{name: "prefix", prefixes: []string{"42"}}
		if last := len(c.send) - 1; last >= 0 && c.send[last].name == events.name {
			events = c.send[last]
		}
		c.send = engineLayers(version, c.isSocket, events)
		c.receive = c.send
	}
}

// engineVersion returns the version of Engine.IO, which socket.io runs on, if that is what the channel is.
// It picks its transport anew for each connection, so a recording cannot be relied on to show both.
func (c *channel) engineVersion() string {
	if query := c.query(); query.Has("transport") && (query.Get("EIO") == "3" || query.Get("EIO") == "4") {
		return query.Get("EIO")
	}
	return ""
}

// engineWords open, close, test and upgrade a connection of Engine.IO.
var engineWords = []string{"1", "2", "3", "5", "6", "2probe", "40", "41"}

func engineLayers(version string, isSocket bool, events layer) []layer {
	switch {
	case isSocket:
		return []layer{events}
	case version == "3":
		return []layer{{name: "lengths", mark: ":"}, events}
	}
	return []layer{{name: "split", mark: "\x1e"}, events}
}

func layersOf(bodies []string) (layers []layer) {
	for len(layers) < maxLayers {
		l, isFound := outerLayer(bodies)
		if !isFound {
			break
		}
		layers = append(layers, l)
		bodies, _ = l.peel(bodies)
	}
	return layers
}

func outerLayer(bodies []string) (layer, bool) {
	// The rest are pings, and the "ok" that answers a post.
	rich := filter(bodies, func(body string) bool { return strings.ContainsAny(body, "[{=") })
	for _, find := range []func([]string) (layer, bool){findLengths, findSplit, findForm, findPrefix, findList} {
		if len(rich) == 0 {
			break
		}
		if l, isFound := find(rich); isFound {
			return l, true
		}
	}
	return layer{}, false
}

func findLengths(bodies []string) (layer, bool) {
	found := lengthMark.FindStringSubmatch(bodies[0])
	if found == nil {
		return layer{}, false
	}
	units, bytes := layer{name: "lengths", mark: found[1]}, layer{name: "byte-lengths", mark: found[1]}
	_, notUnits := units.peel(bodies)
	_, notBytes := bytes.peel(bodies)
	if units.isGuessed = notBytes == 0; notUnits == 0 {
		return units, true
	}
	return bytes, notBytes == 0
}

func findSplit(bodies []string) (layer, bool) {
	for _, mark := range []string{"\x1e", "\x00", "\r\n", "\n\n", "\n"} {
		if !slices.ContainsFunc(bodies, func(body string) bool { return strings.Contains(body, mark) }) {
			continue
		}
		l := layer{name: "split", mark: mark}
		packets, _ := l.peel(bodies)
		// JSON that is merely indented falls to pieces.
		if whole := count(packets, holdsJSON); whole >= count(bodies, holdsJSON) && 2*whole > len(packets) {
			return l, true
		}
	}
	return layer{}, false
}

func findForm(bodies []string) (layer, bool) {
	return layer{name: "form"}, every(bodies, formBody.MatchString)
}

func findPrefix(bodies []string) (layer, bool) {
	l := layer{name: "prefix"}
	for _, body := range bodies {
		// A number behind the packet's type counts calls.
		if prefix, holds := prefixOf(body); holds {
			l.prefixes = append(l.prefixes, lastDigits.ReplaceAllString(prefix, "$1#$2"))
		}
	}
	slices.Sort(l.prefixes)
	l.prefixes = slices.Compact(l.prefixes)
	return l, slices.ContainsFunc(l.prefixes, func(prefix string) bool { return prefix != "" })
}

func findList(bodies []string) (layer, bool) {
	lists, others := 0, 0
	for _, body := range bodies {
		v, _ := rawjson.Parse(body)
		isPacket := func(item *rawjson.Value) bool { return item.Kind() >= rawjson.Array || holdsJSON(item.Text()) }
		switch items := v.List(); {
		case len(items) > 0 && every(items, isPacket):
			lists++
		case len(items) > 0:
			others++
		}
	}
	return layer{name: "list"}, lists > 2*others
}
