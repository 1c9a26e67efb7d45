// Package serve is the read-only HTTP server of --metrics-addr.
package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/version"
	"github.com/gossiplab/gossiplab/metrics"
)

// shutdownTimeout is how long a request that is under way may delay the end of the process.
const shutdownTimeout = 200 * time.Millisecond

// A Server holds its port from Listen until Serve returns or Close is called.
type Server struct {
	// Planned has the labels of methods that will run one after another, so that each keeps its colour
	// as later ones begin. Set it before Serve.
	Planned []string

	listener net.Listener
	scrapes  scrapes
}

// Listen takes the port at once, so that a run never starts without it. An address with no
// host means loopback, and port 0 means any free one.
func Listen(addr string) (*Server, error) {
	full, err := completeAddress(addr)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", full)
	if err != nil {
		var call *os.SyscallError
		if errors.As(err, &call) {
			err = call.Err
		}
		return nil, usage.Errorf("--metrics-addr: cannot listen on %s: %w; give another address, or :0 for any free port", full, err)
	}
	return &Server{listener: listener}, nil
}

func completeAddress(addr string) (string, error) {
	full := addr
	if !strings.Contains(addr, ":") {
		full = ":" + addr
	}
	host, port, err := net.SplitHostPort(full)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", usage.Errorf("--metrics-addr %q is not an address: give :PORT or HOST:PORT with a port from 0 to 65535, such as :9464", addr)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

// URL returns where a browser on this machine finds the page, with no final slash.
func (s *Server) URL() string {
	addr := *s.listener.Addr().(*net.TCPAddr)
	if addr.IP.IsUnspecified() {
		addr.IP = net.IPv4(127, 0, 0, 1)
	}
	return (&url.URL{Scheme: "http", Host: addr.String()}).String()
}

// Close gives up the port, for a run that fails before Serve. After Serve it does nothing.
func (s *Server) Close() { s.listener.Close() }

// Serve answers /metrics, and every other path with page, until ctx ends. With a nil page,
// / leads to /metrics.
func (s *Server) Serve(ctx context.Context, collector *metrics.Collector, page http.Handler) error {
	server := &http.Server{
		Handler:           s.routes(collector, page),
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       10 * time.Second,
		WriteTimeout:      60 * time.Second,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          log.New(io.Discard, "", 0), // standard error belongs to the run
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		if err := server.Serve(s.listener); err != http.ErrServerClosed {
			return fmt.Errorf("serving %s: %w", s.URL(), err)
		}
		return nil
	})
	group.Go(func() error {
		<-ctx.Done()
		shutdownCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
		defer cancel()
		if server.Shutdown(shutdownCtx) != nil {
			server.Close()
		}
		return nil
	})
	return group.Wait()
}

func (s *Server) routes(collector *metrics.Collector, page http.Handler) http.Handler {
	build := prometheus.NewGauge(prometheus.GaugeOpts{
		Name:        "gossiplab_build_info",
		Help:        "Always 1; the label names the build.",
		ConstLabels: prometheus.Labels{"version": version.String()},
	})
	build.Set(1)
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector, colours{collector, s.Planned}, build, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))

	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.scrapes.track(promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 8})))
	if page == nil {
		mux.Handle("GET /{$}", http.RedirectHandler("/metrics", http.StatusFound))
	} else {
		mux.Handle("GET /", page)
	}
	return mux
}
