package standin

import (
	"bufio"
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"net"
	"time"
)

// selfSignedCertificate makes a certificate whose key lives in memory only.
func selfSignedCertificate() (tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "Docs stand-in"},
		DNSNames:    []string{docsHost, providerHost},
		NotBefore:   time.Now().Add(-time.Hour),
		NotAfter:    time.Now().AddDate(0, 1, 0),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}, err
}

// A bothListener accepts TLS and plain HTTP on one port. A browser that maps
// every name here maps port 80 too, and those requests must be recorded as well.
type bothListener struct {
	net.Listener
	ctx    context.Context
	config *tls.Config
	sorted chan net.Conn
}

func listenForBoth(ctx context.Context, port net.Listener, config *tls.Config) net.Listener {
	l := &bothListener{port, ctx, config, make(chan net.Conn)}
	go func() {
		for {
			conn, err := port.Accept()
			if err != nil {
				return
			}
			go l.sort(conn) // Browsers open connections ahead of need and send nothing.
		}
	}()
	return l
}

func (l *bothListener) sort(conn net.Conn) {
	const tlsHandshake = 0x16
	defer context.AfterFunc(l.ctx, func() { conn.Close() })()
	reader := bufio.NewReader(conn)
	first, err := reader.Peek(1)
	if err != nil {
		conn.Close()
		return
	}
	var sorted net.Conn = peekedConn{conn, reader}
	if first[0] == tlsHandshake {
		sorted = tls.Server(sorted, l.config)
	}
	select {
	case l.sorted <- sorted:
	case <-l.ctx.Done():
		conn.Close()
	}
}

func (l *bothListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.sorted:
		return conn, nil
	case <-l.ctx.Done():
		return nil, net.ErrClosed
	}
}

type peekedConn struct {
	net.Conn
	reader *bufio.Reader
}

func (c peekedConn) Read(p []byte) (int, error) { return c.reader.Read(p) }
