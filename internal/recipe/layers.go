package recipe

import (
	"errors"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"inkveil/editor/rawjson"
	"inkveil/internal/lengths"
	"inkveil/internal/screen"
)

// A layer is one step of framing between a body and its messages.
type layer struct {
	name string
	// mark is what follows a length, or parts two packets.
	mark string
	// isPrefix recognises the prefixes that may be sent.
	isPrefix func(string) bool
}

const (
	lengthsLayer     = "lengths"
	byteLengthsLayer = "byte-lengths"
	splitLayer       = "split"
	prefixLayer      = "prefix"
	listLayer        = "list"
	formLayer        = "form"

	maxLayers = 6
	// maxPrefixBytes keeps a packet of plain text, with a bracket in it, from being taken for JSON.
	maxPrefixBytes = 128
)

var errFraming = errors.New("the body is not framed as the recipe says")

func (r *reader) layers(list *yaml.Node) (layers []layer) {
	for i, n := range r.list(list) {
		if i == maxLayers {
			r.fail(n, "a channel may have %d layers", maxLayers)
		}
		if n.Kind == yaml.ScalarNode {
			layers = append(layers, layer{name: r.choice(n, listLayer, formLayer)})
			continue
		}
		set := r.settings(n, "lengths byte-lengths split prefix")
		if len(set) != 1 {
			r.fail(n, "a layer is one of list, form, {lengths: MARK}, {byte-lengths: MARK}, {split: MARK} and {prefix: [PREFIX, ...]}")
		}
		for name, value := range set {
			layers = append(layers, r.layer(name, value))
		}
	}
	return layers
}

func (r *reader) layer(name string, value *yaml.Node) layer {
	if name != prefixLayer {
		l := layer{name: name, mark: r.scalar(value)}
		if l.mark == "" || strings.ContainsAny(l.mark, "0123456789") {
			r.fail(value, "%s needs a mark that has no digit, as in \":\"", name)
		}
		return l
	}
	var patterns []string
	for _, prefix := range r.list(value) {
		patterns = append(patterns, strings.ReplaceAll(regexp.QuoteMeta(r.scalar(prefix)), "#", `\d{0,10}`))
	}
	return layer{name: name, isPrefix: screen.Whole(strings.Join(patterns, "|"))}
}

// holdsSeveral reports whether the layer can frame any number of packets.
func (l layer) holdsSeveral() bool { return l.name != prefixLayer && l.name != formLayer }

// A rewriter returns the packets that take the place of one.
type rewriter func(packet string) ([]string, error)

// through returns a rewriter that takes the layer off for next, and puts it back on. A packet
// that goes out with a prefix that is not listed is handed on whole, and so matches nothing.
func (l layer) through(next rewriter, isSent bool) rewriter {
	return func(body string) ([]string, error) {
		packets, join := l.split(body, isSent)
		if join == nil {
			return nil, errFraming
		}
		var rewritten []string
		for _, packet := range packets {
			outcome, err := next(packet)
			if err != nil {
				return nil, err
			}
			rewritten = append(rewritten, outcome...)
		}
		if l.holdsSeveral() && (len(rewritten) > 0 || len(packets) == 0) {
			return []string{join(rewritten...)}, nil
		}
		for i, packet := range rewritten {
			rewritten[i] = join(packet)
		}
		return rewritten, nil
	}
}

type joiner func(packets ...string) string

func asItIs(packets ...string) string { return strings.Join(packets, "") }

// split returns a body's packets and the way to frame them again, which is nil if the body is not so framed.
func (l layer) split(body string, isSent bool) ([]string, joiner) {
	switch l.name {
	case splitLayer:
		rest, isEnded := strings.CutSuffix(body, l.mark)
		return strings.Split(rest, l.mark), func(packets ...string) string {
			if isEnded {
				packets = append(packets, "")
			}
			return strings.Join(packets, l.mark)
		}
	case prefixLayer:
		at := strings.IndexAny(body[:min(len(body), maxPrefixBytes)], "[{")
		if at < 0 || isSent && !l.isPrefix(body[:at]) {
			return []string{body}, asItIs
		}
		return []string{body[at:]}, func(packets ...string) string { return body[:at] + packets[0] }
	case listLayer:
		return splitList(body)
	case formLayer:
		return splitForm(body)
	default:
		framing := lengths.Framing{Mark: l.mark, InBytes: l.name == byteLengthsLayer}
		if packets, ok := framing.Split(body); ok {
			return packets, framing.Join
		}
		return nil, nil
	}
}

// splitList reads a JSON list of packets, which are all strings or all JSON. Anything else is a packet of its own.
func splitList(body string) (packets []string, join joiner) {
	list, err := rawjson.Parse(body)
	if err != nil || list.Kind() != rawjson.Array {
		return []string{body}, asItIs
	}
	areStrings := list.At(0).Kind() == rawjson.String
	for _, item := range list.Items {
		if packets = append(packets, item.String()); areStrings {
			packets[len(packets)-1] = item.Text()
		}
	}
	return packets, func(packets ...string) string {
		for i := 0; areStrings && i < len(packets); i++ {
			packets[i] = rawjson.NewText(packets[i]).String()
		}
		return "[" + strings.Join(packets, ",") + "]"
	}
}

// splitForm makes an object of a form's fields.
func splitForm(body string) ([]string, joiner) {
	fields, ok := screen.ParseFields(body)
	if !ok {
		return nil, nil
	}
	object := rawjson.NewObject()
	for _, field := range fields {
		object.Set(field[0], rawjson.NewText(field[1]))
	}
	return []string{object.String()}, func(packets ...string) string {
		object, err := rawjson.Parse(packets[0])
		var fields screen.Fields
		for i := 0; err == nil && i < len(object.Keys); i++ {
			text, _ := scalarText(object.Items[i])
			fields = append(fields, [2]string{object.Keys[i], text})
		}
		return fields.Encode()
	}
}

// readPacket returns a packet's JSON. Any other packet, such as a ping, is a string.
func readPacket(packet string) (*rawjson.Value, error) {
	v, err := rawjson.Parse(packet)
	if errors.Is(err, rawjson.ErrLimit) {
		return nil, err
	}
	if v.Kind() < rawjson.Array {
		return rawjson.NewText(packet), nil
	}
	return v, nil
}

func spellPacket(v *rawjson.Value) string {
	if v.Kind() == rawjson.String {
		return v.Text()
	}
	return v.String()
}
