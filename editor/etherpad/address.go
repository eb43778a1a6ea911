package etherpad

import (
	"net/url"
	"strings"

	"inkveil/editor/rawjson"
	"inkveil/internal/lazy"
	"inkveil/internal/origin"
)

const (
	maxAddressBytes = 2048
	// maxNameUnits is Etherpad's limit.
	maxNameUnits = 50
)

// A pad is a pad's address in canonical form.
type pad struct {
	scheme string
	// host includes a port that is not the scheme's own.
	host string
	// base is the escaped path under which Etherpad is served.
	base string
	name string
}

func (p pad) id() string { return p.scheme + "://" + p.host + p.base + "/p/" + escape(p.name) }

var (
	padPath = lazy.MustCompile(`^((?:/[^/]+)*?)/p/([^/]+)(?:/timeslider|/import|(?:/\d+)?/export(?:/\w+)?)?/?$`)
	// A pad of a group has the group's id before its name.
	padName = lazy.MustCompile(`^(?:g\.[a-zA-Z0-9]{16}\$)?([^$]+)$`)
	// What JavaScript takes for white space, or colons.
	replacedInNames = lazy.MustCompile(`[\s\v\pZ\x{feff}]+|:+`)
)

func parseAddress(address string) (p pad, ok bool) {
	u, ok := origin.Parse(address)
	if !ok || len(strings.Trim(address, origin.Wrapping)) > maxAddressBytes {
		return pad{}, false
	}
	path := u.RawPath
	if path == "" {
		path = u.EscapedPath()
	}
	match := padPath.FindStringSubmatch(path)
	if match == nil {
		return pad{}, false
	}
	p.scheme = u.Scheme
	if p.host, ok = origin.Host(u); !ok {
		return pad{}, false
	}
	base, _ := url.PathUnescape(match[1])
	name, _ := url.PathUnescape(match[2])
	p.base, p.name = (&url.URL{Path: base}).EscapedPath(), normalise(name)
	own := padName.FindStringSubmatch(p.name)
	if own == nil || rawjson.CountUnits(own[1]) > maxNameUnits || name == "." || name == ".." {
		return pad{}, false
	}
	// An id must lead back to itself, which escaped slashes in the base can prevent.
	again := padPath.FindStringSubmatch(p.base + "/p/" + escape(p.name))
	return p, again != nil && again[1] == p.base && len(p.id()) <= maxAddressBytes
}

// normalise returns the name to which Etherpad redirects.
func normalise(name string) string { return replacedInNames.ReplaceAllString(name, "_") }

var asJavaScript = strings.NewReplacer("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*")

// escape is JavaScript's encodeURIComponent.
func escape(name string) string { return asJavaScript.Replace(url.QueryEscape(name)) }
