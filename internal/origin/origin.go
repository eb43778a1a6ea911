// Package origin spells the site of an address as browsers do.
package origin

import (
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/idna"

	"inkveil/internal/lazy"
)

var (
	// hostNames maps as browsers do, which accept an underscore.
	hostNames    = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))
	plainHost    = lazy.MustCompile(`^[a-z0-9_.-]+$`)
	defaultPorts = map[string]int{"http": 80, "https": 443, "ws": 80, "wss": 443}
)

// Wrapping is what may surround a pasted address. A name may end in a full stop or a bracket, so those do not count.
const Wrapping = " \t\r\n\u00a0<>\"“”"

// Parse reads a web address as a person would paste it. One without a scheme is
// taken for https, or for http if it is on this computer.
func Parse(address string) (*url.URL, bool) {
	address = strings.Trim(address, Wrapping)
	hasScheme := strings.Contains(address, "://")
	if !hasScheme {
		address = "https://" + address
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" {
		return nil, false
	}
	if !hasScheme && isLoopback(u.Hostname()) {
		u.Scheme = "http"
	}
	return u, true
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// isSettled is false of what bytes that are no UTF-8 are spelt as: that name would not be read again.
func isSettled(host string) bool {
	again, err := hostNames.ToASCII(host)
	return err == nil && again == host
}

// Host returns the host, with a port that is not the scheme's own.
func Host(u *url.URL) (string, bool) {
	host, err := hostNames.ToASCII(u.Hostname())
	if ip, ipErr := netip.ParseAddr(u.Hostname()); ipErr == nil && ip.Zone() == "" {
		host = ip.String()
	} else if err != nil || !plainHost.MatchString(host) || !isSettled(host) {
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
