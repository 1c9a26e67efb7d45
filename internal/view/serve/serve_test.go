package serve

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"go.uber.org/goleak"
	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
	"github.com/gossiplab/gossiplab/metrics"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAnAddressWithNoHostIsLoopback(t *testing.T) {
	for addr, want := range map[string]string{
		"9464": "127.0.0.1:9464", ":9464": "127.0.0.1:9464", "0": "127.0.0.1:0", "0.0.0.0:80": "0.0.0.0:80", "[::1]:1": "[::1]:1",
		"": "", ":": "", "localhost": "", ":65536": "", ":-1": "", "http://localhost:9464": "",
	} {
		if got, err := complete(addr); got != want || usage.Is(err) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", addr, got, err, want)
		}
	}
}

func TestATakenPortIsTheUsersToFix(t *testing.T) {
	first, err := Listen(":0")
	if err != nil {
		t.Fatal(err)
	}
	addr := strings.TrimPrefix(first.URL(), "http://")
	if _, err := Listen(addr); !usage.Is(err) || !strings.Contains(err.Error(), addr) {
		t.Errorf("got %v, want a usage error that names %s", err, addr)
	}
	first.Close()
	second, err := Listen(addr)
	if err != nil {
		t.Fatalf("after Close: %v", err)
	}
	second.Close()
}

func TestServesReadOnlyUntilTheContextEnds(t *testing.T) {
	s, err := Listen("0")
	if err != nil {
		t.Fatal(err)
	}
	collector := metrics.NewCollector(0)
	collector.Watch(&tally.Run{Method: "a\"\n"})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var group errgroup.Group
	group.Go(func() error {
		return s.Serve(ctx, collector, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "the page") }))
	})
	// A client that connects and says nothing must not hold up the end.
	idle, err := net.Dial("tcp", strings.TrimPrefix(s.URL(), "http://"))
	if err != nil {
		t.Fatal(err)
	}
	defer idle.Close()

	for _, c := range []struct {
		verb, path string
		status     int
		holds      string
	}{
		{"GET", "/", 200, "the page"},
		{"GET", "/metrics", 200, `gossiplab_iterations_total{method="a\"\n"} 0`},
		{"GET", "/metrics", 200, `gossiplab_build_info{version="`},
		{"GET", "/metrics", 200, "go_goroutines "},
		{"POST", "/", 405, ""},
		{"DELETE", "/metrics", 405, ""},
	} {
		request, _ := http.NewRequest(c.verb, s.URL()+c.path, nil)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if response.StatusCode != c.status || !strings.Contains(string(body), c.holds) {
			t.Errorf("%s %s: status %d, want %d with %s", c.verb, c.path, response.StatusCode, c.status, c.holds)
		}
	}
	stop()
	if err := group.Wait(); err != nil {
		t.Error(err)
	}
	if _, err := idle.Read(make([]byte, 1)); err == nil {
		t.Error("the silent connection is still open")
	}
}
