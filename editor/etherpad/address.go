package etherpad

import (
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/idna"

	"inkveil/editor/rawjson"
	"inkveil/internal/lazy"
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
	// hostNames maps as browsers do, which accept an underscore.
	hostNames    = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))
	plainHost    = lazy.MustCompile(`^[a-z0-9_.-]+$`)
	defaultPorts = map[string]int{"http": 80, "https": 443, "ws": 80, "wss": 443}
)

func parseAddress(address string) (p pad, ok bool) {
	// A name may end in a full stop or a bracket, so those are not trimmed.
	address = strings.Trim(address, " \t\r\n\u00a0<>\"“”")
	hasScheme := strings.Contains(address, "://")
	if !hasScheme {
		address = "https://" + address
	}
	u, err := url.Parse(address)
	if err != nil || len(address) > maxAddressBytes || u.Scheme != "http" && u.Scheme != "https" {
		return pad{}, false
	}
	if !hasScheme && isLoopback(u.Hostname()) {
		u.Scheme = "http"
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
	if p.host, ok = canonicalHost(u); !ok {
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

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// canonicalHost spells a host and port as a browser's address bar does.
func canonicalHost(u *url.URL) (string, bool) {
	host, err := hostNames.ToASCII(u.Hostname())
	if ip, ipErr := netip.ParseAddr(u.Hostname()); ipErr == nil && ip.Zone() == "" {
		host = ip.String()
	} else if err != nil || !plainHost.MatchString(host) {
		return "", false
	}
	port := defaultPorts[u.Scheme]
	if u.Port() != "" {
		given, err := strconv.ParseUint(u.Port(), 10, 16)
		if err != nil {
			return "", false
		}
		port = int(given)
	}
	return strings.TrimSuffix(net.JoinHostPort(host, strconv.Itoa(port)), ":"+strconv.Itoa(defaultPorts[u.Scheme])), true
}

// normalise returns the name to which Etherpad redirects.
func normalise(name string) string { return replacedInNames.ReplaceAllString(name, "_") }

var asJavaScript = strings.NewReplacer("+", "%20", "%21", "!", "%27", "'", "%28", "(", "%29", ")", "%2A", "*")

// escape is JavaScript's encodeURIComponent.
func escape(name string) string { return asJavaScript.Replace(url.QueryEscape(name)) }
