// Package standin is a local stand-in for the Google Docs server and editor.
// Start a Server, Create a document, and open its URL in a browser that
// resolves every name to the server. The server records all that it receives,
// and a Document can be told to misbehave. docs/testing.md says what it rests on.
//
// It is no copy of the service. Docs' own saving module has not been seen, so the
// network code follows that of Sheets. The paths for restoring and for most side
// channels, the upload of images, the keys of blobIdMap and tileInfo are our own.
// Unknown commands and properties pass validation, though Google's client rejects
// them, and tasks, votes and threads are stored unchecked. There is no sign-in, no
// undo and no child tab; the first tab cannot be deleted, and deleting a segment
// while someone types in it does not merge. Offline mode is only its two signs.
// Search does not undo base64 or compression.
//
// In Slides, concurrent changes to one table's rows or to one property do not merge,
// and there are no groups or cursors. In Sheets nothing is computed, rows never
// move, and the later change to a cell stays.
package standin

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"
)

// A Server answers every host name on one loopback port. Its methods are safe
// for concurrent use.
type Server struct {
	listener net.Listener
	http     *http.Server
	client   *http.Client
	stop     context.CancelFunc
	stopped  <-chan struct{}
	routes   *http.ServeMux

	mu        sync.Mutex
	documents map[string]*Document
	images    map[string][]byte
	uploads   map[string]upload
	records   []*record
}

// Start serves on a free loopback port until Close.
func Start() (*Server, error) {
	certificate, err := selfSignedCertificate()
	if err != nil {
		return nil, fmt.Errorf("cannot make the stand-in's certificate: %w", err)
	}
	port, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("cannot start the stand-in: %w", err)
	}
	config := &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"h2", "http/1.1"}}
	ctx, stop := context.WithCancel(context.Background())
	s := &Server{
		listener:  listenForBoth(ctx, port, config),
		client:    clientFor(port.Addr().String(), certificate.Leaf),
		stop:      stop,
		stopped:   ctx.Done(),
		documents: map[string]*Document{},
		uploads:   map[string]upload{},
		images:    map[string][]byte{},
	}
	s.routes = s.newRoutes()
	s.http = &http.Server{
		Handler:           http.HandlerFunc(s.serve),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: time.Minute,
		ErrorLog:          quietLog(),
	}
	go s.http.Serve(s.listener) //nolint:errcheck // It returns only when Close is called.
	return s, nil
}

// Browsers abandon connections all the time, and the faults do so on purpose.
func quietLog() *log.Logger { return slog.NewLogLogger(slog.DiscardHandler, slog.LevelError) }

// Close breaks all connections. What was stored and recorded can still be read.
func (s *Server) Close() error {
	s.stop()
	s.client.CloseIdleConnections()
	err := s.http.Close()
	s.listener.Close() // Serve may not have taken it over yet.
	return err
}

// Addr returns the address that the server listens on.
func (s *Server) Addr() string { return s.listener.Addr().String() }

// Client returns a client that reaches this server, whatever host a URL names.
func (s *Server) Client() *http.Client { return s.client }

func clientFor(addr string, certificate *x509.Certificate) *http.Client {
	roots := x509.NewCertPool()
	roots.AddCert(certificate)
	return &http.Client{Transport: &http.Transport{
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, addr)
		},
		TLSClientConfig: &tls.Config{RootCAs: roots, ServerName: docsHost},
	}}
}
